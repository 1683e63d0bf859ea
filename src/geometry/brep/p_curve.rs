//! P-curves: curves in a surface's parameters.

use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4};

use crate::geometry::free_form::Spline;
use crate::geometry::spline::Bezier;

/// A piece's corners, counter-clockwise. Side `k` runs from corner `k` to the next.
pub(super) const CORNERS: [DVec2; 4] = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];

/// A curve within one Bézier piece of a surface, over 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PCurve {
    pub piece: usize,
    /// Its x and y are the piece's own u and v, which run from 0 to 1.
    pub path: Bezier,
}

impl PCurve {
    pub fn at(&self, t: f64) -> DVec2 {
        plane_point(&self.path, t)
    }

    /// The side of its piece that it runs along counter-clockwise, and how far along that it starts and ends.
    pub fn on_side(&self) -> Option<(usize, [f64; 2])> {
        let &[start, end] = &self.path.points[..] else { return None };
        let ends = [start, end].map(|point| DVec2::new(point.x, point.y));
        (0..4).find_map(|side| {
            let range = [share_of_side(side, ends[0])?, share_of_side(side, ends[1])?];
            (range[0] < range[1] && start.w == 1.0 && end.w == 1.0).then_some((side, range))
        })
    }

    /// Its point in space. `surface` is the one whose parameters it is in.
    pub fn point(&self, surface: &Spline, t: f64) -> DVec3 {
        let at = self.at(t);
        surface.pieces[self.piece].point(at.x, at.y)
    }

    /// `N` points in space at even steps, from its start to its end.
    pub fn samples<const N: usize>(&self, surface: &Spline) -> [DVec3; N] {
        let share = |step: usize| step as f64 / (N - 1) as f64;
        match self.on_side() {
            Some((side, range)) => {
                let curve = surface.pieces[self.piece].side(side);
                std::array::from_fn(|step| curve.point(lerp(range, share(step)), 0.0))
            }
            None => std::array::from_fn(|step| self.point(surface, share(step))),
        }
    }
}

/// A curve in space: a surface, along a p-curve.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SurfaceCurve {
    pub surface: Arc<Spline>,
    pub p_curve: Arc<PCurve>,
}

impl SurfaceCurve {
    pub fn point(&self, t: f64) -> DVec3 {
        self.p_curve.point(&self.surface, t)
    }

    /// Whether two parameters are too close to tell apart. The two ends of a closed curve are not.
    pub fn is_one_place(&self, s: f64, t: f64, tolerance: f64) -> bool {
        s == t || ((s - t).abs() < 0.5 && self.point(s).distance(self.point(t)) <= 2.0 * tolerance)
    }
}

/// How far along a side of the unit square a point lies, counter-clockwise, if it lies exactly on it.
pub(super) fn share_of_side(side: usize, point: DVec2) -> Option<f64> {
    let (along, offset) = (CORNERS[(side + 1) % 4] - CORNERS[side], point - CORNERS[side]);
    (along.perp_dot(offset) == 0.0).then(|| along.dot(offset))
}

pub(super) fn plane_point(curve: &Bezier, t: f64) -> DVec2 {
    curve.point(t, 0.0).truncate()
}

pub(super) fn straight(ends: [DVec2; 2]) -> Bezier {
    Bezier::curve(ends.map(|end| DVec4::new(end.x, end.y, 0.0, 1.0)).into())
}

/// The parameter that lies `share` of the way through a range. It is exact at both ends.
pub(super) fn lerp([start, end]: [f64; 2], share: f64) -> f64 {
    start * (1.0 - share) + end * share
}

/// Carries a parameter from one range to the same place in another.
pub(super) fn remap(t: f64, from: [f64; 2], to: [f64; 2]) -> f64 {
    lerp(to, (t - from[0]) / (from[1] - from[0]))
}

pub(super) fn ascending([a, b]: [f64; 2]) -> [f64; 2] {
    [a.min(b), a.max(b)]
}

/// Where `is_past` turns true, between a parameter where it is false and one where it is true.
pub(super) fn bisect([mut before, mut after]: [f64; 2], is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..48 {
        let middle = before.midpoint(after);
        if is_past(middle) {
            after = middle;
        } else {
            before = middle;
        }
    }
    after
}

/// Where in a range a curve that bends little comes nearest to a point: where the chord between the last two guesses does.
pub(super) fn nearest(range: [f64; 2], point: DVec3, curve: impl Fn(f64) -> DVec3) -> f64 {
    let [mut earlier, mut latest] = range.map(|t| (t, curve(t)));
    let mut best =
        [earlier, latest].map(|(t, at)| (at.distance_squared(point), t)).into_iter().fold((f64::MAX, range[0]), nearer);
    for _ in 0..12 {
        let chord = latest.1 - earlier.1;
        let t = latest.0 + (latest.0 - earlier.0) * chord.dot(point - latest.1) / chord.length_squared();
        let t = if t.is_finite() { t.clamp(range[0], range[1]) } else { break };
        if (t - latest.0).abs() <= 1e-9 * (range[1] - range[0]) {
            break;
        }
        earlier = std::mem::replace(&mut latest, (t, curve(t)));
        best = nearer(best, (latest.1.distance_squared(point), t));
    }
    best.1
}

fn nearer(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    if b.0 <= a.0 { b } else { a }
}
