//! Ways to smooth a line of points. An open line keeps its ends.

use glam::DVec3;

use crate::Result;
use crate::geometry::spline::{Curve, Knots};

/// How a polyline becomes a curve. An open one keeps its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Smoothing {
    /// Straight segments.
    Linear,
    /// Corner cutting, whose limit is the uniform quadratic B-spline.
    Chaikin,
    /// Cubic B-spline subdivision.
    Cubic,
    /// A cardinal spline through the points.
    Cardinal {
        /// 0 gives the Catmull-Rom spline, and 1 the polyline.
        tension: f64,
    },
    /// The natural cubic spline through the points.
    Natural,
}

impl Smoothing {
    /// Every kind of smoothing.
    pub const ALL: &[Self] =
        &[Self::Linear, Self::Chaikin, Self::Cubic, Self::Cardinal { tension: 0.0 }, Self::Natural];

    /// The name that `--curve` uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Chaikin => "chaikin",
            Self::Cubic => "cubic",
            Self::Cardinal { .. } => "cardinal",
            Self::Natural => "natural",
        }
    }

    pub(crate) fn degree(self) -> usize {
        match self {
            Self::Linear => 1,
            Self::Chaikin => 2,
            _ => 3,
        }
    }

    pub(crate) fn spans(self, points: usize, is_closed: bool) -> usize {
        if is_closed || self == Self::Chaikin { points } else { points - 1 }
    }

    /// `points` are two or more, and a closed line does not repeat its first.
    pub(crate) fn curve(self, points: &[DVec3], is_closed: bool) -> Result<Curve> {
        let n = points.len();
        let uniform = |before: &[DVec3], after: &[DVec3]| {
            let points = [before, points, after].concat();
            Curve::new(Knots::uniform(self.degree(), points.len())?, &points)
        };
        match self {
            Self::Cardinal { tension } => Curve::cardinal(points, tension, is_closed),
            Self::Natural => Curve::natural(points, is_closed),
            _ if is_closed => Curve::closed(self.degree(), points),
            Self::Linear => uniform(&[], &[]),
            Self::Chaikin => uniform(&points[..1], &points[n - 1..]),
            // A neighbour's mirror image holds an end still under the rule 1/8, 6/8, 1/8.
            Self::Cubic => uniform(&[2.0 * points[0] - points[1]], &[2.0 * points[n - 1] - points[n - 2]]),
        }
    }
}
