//! How smoothly two curves or surfaces join.

use std::cmp::Ordering;

use glam::{DVec3, DVec4};

use super::{Curve, Surface};
use crate::geometry::Bounds;

/// How smooth a join is. The order is that of [`ALL`](Self::ALL), and each promises all that those before it do, except
/// that G2 does not promise C1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Continuity {
    /// The two meet.
    C0,
    /// Their tangents, or tangent planes, agree in direction.
    G1,
    /// Their first derivatives are equal.
    C1,
    /// Their second derivatives are equal too.
    C2,
    /// Their tangent planes and their curvatures agree. Only a [`Census`](crate::Census) has this grade.
    G2,
}

impl Continuity {
    /// Every grade, from the least smooth.
    pub const ALL: &[Self] = &[Self::C0, Self::G1, Self::C1, Self::G2, Self::C2];

    /// Its place in [`ALL`](Self::ALL).
    pub(crate) fn rank(self) -> usize {
        Self::ALL.iter().take_while(|&&grade| grade != self).count()
    }

    /// The most that both promise.
    pub(crate) fn shared_with(self, other: Self) -> Self {
        match (self.min(other), self.max(other)) {
            (Self::C1, Self::G2) => Self::G1,
            (lower, _) => lower,
        }
    }
}

impl Ord for Continuity {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Continuity {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// One side of a surface's domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Where v is least.
    VStart,
    /// Where u is greatest.
    UEnd,
    /// Where v is greatest.
    VEnd,
    /// Where u is least.
    UStart,
}

impl Side {
    /// Counter-clockwise, as a patch numbers them.
    pub(crate) const ALL: [Self; 4] = [Self::VStart, Self::UEnd, Self::VEnd, Self::UStart];
}

/// Differences below this share of the size count as none. Files often carry only six digits.
const TOLERANCE: f64 = 1e-4;

/// A point, and the first two derivatives in the direction that leaves the curve or surface there.
struct Exit {
    point: DVec3,
    first: DVec3,
    second: DVec3,
    /// The direction of the tangent, or one that lies in the tangent plane and across the border.
    across: DVec3,
}

fn classify(a: &Exit, b: &Exit, size: f64) -> Option<Continuity> {
    let speed = a.first.length().max(b.first.length());
    let bend = a.second.length().max(b.second.length()).max(speed * speed / size);
    let holds = [
        a.point.distance(b.point) <= 0.1 * TOLERANCE * size,
        (a.across + b.across).length() <= 10.0 * TOLERANCE,
        (a.first + b.first).length() <= TOLERANCE * speed,
        a.second.distance(b.second) <= 10.0 * TOLERANCE * bend,
    ];
    let grades = [Continuity::C0, Continuity::G1, Continuity::C1, Continuity::C2];
    grades.into_iter().zip(holds).take_while(|(_, holds)| *holds).last().map(|(grade, _)| grade)
}

fn size(a: &[DVec4], b: &[DVec4]) -> f64 {
    Bounds::around(a.iter().chain(b).filter(|point| point.w != 0.0).map(|point| point.truncate() / point.w)).diagonal()
}

impl Curve {
    /// How the end of this curve joins the start of `next`. None if they do not meet.
    pub fn continuity(&self, next: &Self) -> Option<Continuity> {
        let exit = |curve: &Self, end: usize, outwards: f64| {
            let derivatives = curve.derivatives(curve.knots().domain()[end], 2);
            let (first, second) = (outwards * derivatives[1], derivatives[2]);
            Exit {
                point: derivatives[0],
                first,
                second,
                across: first.try_normalize().unwrap_or(-second.normalize_or_zero()),
            }
        };
        classify(&exit(self, 1, 1.0), &exit(next, 0, -1.0), size(self.control_points(), next.control_points()))
    }
}

impl Surface {
    /// How a side of this surface joins a side of `other`, run in either direction. None unless they meet at equal
    /// shares of their ranges. The join is tried at enough places in each span to pin its polynomials down.
    pub fn continuity(&self, side: Side, other: &Self, other_side: Side) -> Option<Continuity> {
        let samples =
            3 * self.knots[side as usize % 2].values().len().max(other.knots[other_side as usize % 2].values().len());
        let size = size(&self.points, &other.points);
        let worst = |is_reversed: bool| {
            let shares = (0..samples).map(|i| (i as f64 + 0.5) / samples as f64);
            shares
                .map(|t| {
                    classify(&self.exit(side, t), &other.exit(other_side, if is_reversed { 1.0 - t } else { t }), size)
                })
                .min()
        };
        worst(false).max(worst(true)).flatten()
    }

    fn exit(&self, side: Side, share: f64) -> Exit {
        let (along, is_end) = (side as usize % 2, matches!(side, Side::UEnd | Side::VEnd));
        let [start, end] = self.knots[along].domain();
        let mut at = [self.knots[1 - along].domain()[usize::from(is_end)]; 2];
        at[along] = start + share * (end - start);
        let d = self.derivatives(at[0], at[1]);
        let (tangent, first, second) = if along == 0 { (d.du, d.dv, d.dvv) } else { (d.dv, d.du, d.duu) };
        let first = if is_end { first } else { -first };
        let across = |vector: DVec3| vector.reject_from_normalized(tangent.normalize_or_zero()).try_normalize();
        Exit { point: d.point, first, second, across: across(first).or(across(-second)).unwrap_or_default() }
    }
}
