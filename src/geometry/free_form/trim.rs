//! Trimming loops: curves in a surface's parameters, with u as x and v as y.

use std::sync::Arc;

use glam::DVec2;

use super::Spline;
use crate::geometry::spline::{Bezier, Direction};

/// A stretch of a curve. It runs backwards if `from` is the greater.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TrimCurve {
    pub curve: Arc<Spline>,
    pub from: f64,
    pub to: f64,
    /// If the file says which edge it is part of.
    pub on_edge: Option<OnEdge>,
}

/// A trim's place on an edge of its body.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OnEdge {
    pub edge: u32,
    /// Whether the edge is a seam or a pole, and so is numbered only within its face.
    pub is_seam: bool,
    /// Whether the trim runs against it.
    pub is_reversed: bool,
    /// Among the face's trims on that edge, it rises the way that they run.
    pub order: f64,
}

/// Curves end to end, in either winding. Any gap is closed with a straight line.
pub(crate) type Loop = Vec<TrimCurve>;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Region {
    /// None for the whole surface.
    pub outer: Option<Loop>,
    pub holes: Vec<Loop>,
}

impl TrimCurve {
    pub fn whole(curve: Arc<Spline>) -> Self {
        Self { from: curve.breaks[0][0], to: curve.breaks[0][curve.pieces.len()], curve, on_edge: None }
    }

    /// The stretch as Bézier arcs, in its own direction. An empty stretch means the whole curve.
    pub fn arcs(&self) -> Vec<Bezier> {
        if self.from == self.to {
            return self.curve.pieces.clone();
        }
        let arcs = self.curve.pieces.iter().enumerate().filter_map(|(index, piece)| {
            let [start, end] = self.curve.range_of(index, 0);
            let share =
                [self.from.min(self.to), self.from.max(self.to)].map(|t| ((t - start) / (end - start)).clamp(0.0, 1.0));
            (share[0] < share[1]).then(|| piece.part(Direction::U, share))
        });
        if self.from < self.to { arcs.collect() } else { arcs.rev().map(Bezier::reversed).collect() }
    }
}

/// Whether a polygon encloses a point, by the even-odd rule.
pub(crate) fn encloses(polygon: &[DVec2], point: DVec2) -> bool {
    (0..polygon.len()).filter(|&i| crosses_ray([polygon[i], polygon[(i + 1) % polygon.len()]], point)).count() % 2 == 1
}

/// Whether a segment crosses the ray from `point` towards +x.
pub(crate) fn crosses_ray([a, b]: [DVec2; 2], point: DVec2) -> bool {
    (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
}
