//! The control polygon of a subdivision curve as it converges, for the step view.

use glam::DVec3;

use super::{Basis, FreeForm, Smoothing};

impl FreeForm {
    /// The control polygon after `steps` of Chaikin's or the cubic rule, with a closed one's first point repeated.
    /// None for any other curve.
    pub fn stepped(&self, steps: u8) -> Option<Vec<DVec3>> {
        let Basis::Polyline { is_closed, smoothing: smoothing @ (Smoothing::Chaikin | Smoothing::Cubic), .. } =
            self.axes[0].basis
        else {
            return None;
        };
        let mut points: Vec<DVec3> = self.points.iter().map(|point| point.position).collect();
        for _ in 0..steps {
            let n = points.len();
            let around = |i: usize| {
                let (before, own, after) = (points[(i + n - 1) % n], points[i], points[(i + 1) % n]);
                match (smoothing, is_closed || i > 0, is_closed || i + 1 < n) {
                    (Smoothing::Chaikin, true, true) => vec![own.lerp(before, 0.25), own.lerp(after, 0.25)],
                    (Smoothing::Chaikin, false, _) => vec![own, own.lerp(after, 0.25)],
                    (Smoothing::Chaikin, ..) => vec![own.lerp(before, 0.25), own],
                    (_, true, true) => vec![(before + 6.0 * own + after) / 8.0, own.midpoint(after)],
                    (_, false, _) => vec![own, own.midpoint(after)],
                    _ => vec![own],
                }
            };
            points = (0..n).flat_map(around).collect();
        }
        points.extend_from_within(..usize::from(is_closed));
        Some(points)
    }
}
