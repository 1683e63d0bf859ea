//! Figures: the shapes that cells have, in the parameters of their pieces.

use glam::DVec2;

use super::p_curve::{CORNERS, plane_point, straight};
use crate::geometry::spline::Bezier;

/// What part of its piece a cell is. Its corners run counter-clockwise.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Figure {
    /// Between its least corner and its greatest.
    Rectangle([DVec2; 2]),
    /// The cone from a base, which is its first side and may be curved, to an apex. Its other sides are its legs.
    Triangle { base: Bezier, apex: DVec2 },
    /// The straight lines from such a base to the far side. The ends of that are in the order of the base's.
    Loft { base: Bezier, far: [DVec2; 2] },
}

impl Figure {
    pub const WHOLE: Self = Self::Rectangle([DVec2::ZERO, DVec2::ONE]);

    pub fn side_count(&self) -> usize {
        if matches!(self, Self::Triangle { .. }) { 3 } else { 4 }
    }

    /// A rectangle has none.
    pub fn base(&self) -> Option<&Bezier> {
        match self {
            Self::Rectangle(_) => None,
            Self::Triangle { base, .. } | Self::Loft { base, .. } => Some(base),
        }
    }

    pub fn curved_base(&self) -> Option<&Bezier> {
        self.base().filter(|base| base.width > 2)
    }

    /// Where a place of the unit square goes. A triangle's apex is all of the side where y is 1.
    pub fn at(&self, place: DVec2) -> DVec2 {
        let between = |from: DVec2, to: DVec2, share: DVec2| from * (1.0 - share) + to * share;
        let (base, far) = match self {
            Self::Rectangle([low, high]) => return between(*low, *high, place),
            Self::Triangle { base, apex } => (base, *apex),
            Self::Loft { base, far } => (base, between(far[0], far[1], DVec2::splat(place.x))),
        };
        if place.y == 1.0 { far } else { between(plane_point(base, place.x), far, DVec2::splat(place.y)) }
    }

    /// By how much [`at`](Self::at) magnifies areas at a place.
    pub fn jacobian(&self, place: DVec2) -> f64 {
        let (base, [start, end]) = match self {
            Self::Rectangle([low, high]) => return (*high - *low).element_product(),
            Self::Triangle { base, apex } => (base, [*apex; 2]),
            Self::Loft { base, far } => (base, *far),
        };
        let [point, slope, _] = base.with_slopes(place.x, 0.0).map(|vector| vector.truncate());
        slope.lerp(end - start, place.y).perp_dot(start.lerp(end, place.x) - point)
    }

    pub fn corner(&self, corner: usize) -> DVec2 {
        self.at(CORNERS[corner])
    }

    pub fn side(&self, side: usize) -> Bezier {
        match self.base() {
            Some(base) if side == 0 => base.clone(),
            _ => straight([self.corner(side), self.corner((side + 1) % self.side_count())]),
        }
    }

    /// For each of its two axes, the most that a line along it changes the piece's parameters.
    pub fn spans(&self) -> [DVec2; 2] {
        let [a, b, c, d] = CORNERS.map(|corner| self.at(corner));
        [(b - a).abs().max((c - d).abs()), (d - a).abs().max((c - b).abs())]
    }
}

/// For each axis, whether a surface is straight along it, as a cylinder is along one. It needs no cuts across that axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rulings([bool; 2]);

impl Rulings {
    pub(super) fn of(piece: &Bezier) -> Self {
        Self(piece.degrees().map(|degree| degree == 1))
    }

    /// What a piece's parameters are multiplied by to judge the shapes of cells, which may be long along a ruling. The
    /// factor is a power of two, which rounds nothing.
    pub(super) fn metric(self) -> DVec2 {
        DVec2::from([0, 1].map(|axis| if self.0[axis] && !self.0[1 - axis] { 1.0 / 16.0 } else { 1.0 }))
    }

    /// Whether a step is mostly along a ruling.
    pub(super) fn is_along(self, step: DVec2) -> bool {
        self.0[(step * self.metric()).abs().max_position()]
    }
}

/// Where a curve is tried for how it bends.
const SAMPLES: [f64; 7] = [0.0, 0.15, 0.33, 0.5, 0.67, 0.85, 1.0];

/// How far a plane curve strays from its chord to the left and to the right, times the chord's length.
pub(super) fn bulges(curve: &Bezier) -> [f64; 2] {
    let start = plane_point(curve, 0.0);
    let chord = plane_point(curve, 1.0) - start;
    let heights = SAMPLES[1..6].iter().map(|&t| chord.perp_dot(plane_point(curve, t) - start));
    heights.fold([0.0; 2], |[left, right], height| [left.max(height), right.max(-height)])
}

/// Whether the cone from `base` to `apex` does not fold: the apex lies to the left, and sees all of the base with room
/// to spare.
pub(super) fn sees(apex: DVec2, base: &Bezier) -> bool {
    let faces_apex =
        |&t: &f64| base.heading(t).truncate().normalize_or_zero().perp_dot(apex - plane_point(base, t)) > -1e-6;
    let [start, end] = [0.0, 1.0].map(|t| plane_point(base, t));
    (end - start).perp_dot(apex - start) > 2.0 * bulges(base)[0] && SAMPLES.iter().all(faces_apex)
}

/// The same for a loft. Either of its diagonals then cuts it into triangles that do not fold.
pub(super) fn is_unfolded(base: &Bezier, [start, end]: [DVec2; 2]) -> bool {
    let is_below = |&t: &f64| (end - start).perp_dot(start - plane_point(base, t)) > 0.0;
    sees(start, base) && sees(end, base) && SAMPLES.iter().all(is_below)
}
