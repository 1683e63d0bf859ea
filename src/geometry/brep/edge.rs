//! Edges: the curves along which faces end or meet.

use super::p_curve::{SurfaceCurve, lerp, remap};
use super::warp::Warp;

/// A curve that bounds one face or more.
#[derive(Debug, PartialEq)]
pub(crate) struct Edge {
    pub curve: SurfaceCurve,
    /// Parameters of the curve, ascending, from the edge's start to its end. Between each and the next is a segment.
    pub split_points: Vec<f64>,
    pub uses: Vec<EdgeUse>,
}

/// A stretch of a face's p-curve that traces a stretch of an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EdgeUse {
    pub face: usize,
    /// Its place in the boundary of the face's trimmed surface.
    pub p_curve: usize,
    /// Ascending.
    pub on_p_curve: [f64; 2],
    /// The same two places on the edge's curve. It descends if the p-curve runs against the edge.
    pub on_edge: [f64; 2],
    /// From a share of the second to the same place in the first.
    pub warp: Warp,
}

impl EdgeUse {
    /// Where on the p-curve a parameter of the edge is.
    pub fn p_curve_parameter(&self, on_edge: f64) -> f64 {
        lerp(self.on_p_curve, self.warp.at(self.share_of(on_edge)))
    }

    pub fn share_of(&self, on_edge: f64) -> f64 {
        remap(on_edge, self.on_edge, [0.0, 1.0])
    }
}

impl Edge {
    /// An ascending stretch of a curve, which nothing uses so far.
    pub(super) fn new(curve: SurfaceCurve, range: [f64; 2]) -> Self {
        Self { curve, split_points: range.into(), uses: Vec::with_capacity(2) }
    }

    pub fn range(&self) -> [f64; 2] {
        [self.split_points[0], self.split_points[self.split_points.len() - 1]]
    }

    /// Splits it wherever a use starts or ends.
    pub(super) fn split_between_uses(&mut self, tolerance: f64) {
        let range = self.range();
        let ends = self.uses.iter().flat_map(|it| it.on_edge).filter(|t| !range.contains(t)).collect();
        self.split_at(ends, tolerance);
    }

    /// Adds split points, but none that is too close to another to tell apart.
    pub(super) fn split_at(&mut self, mut wanted: Vec<f64>, tolerance: f64) {
        if wanted.is_empty() {
            return;
        }
        wanted.sort_by(f64::total_cmp);
        let mut wanted = wanted.into_iter().peekable();
        let mut points = vec![self.split_points[0]];
        for &next in &self.split_points[1..] {
            while let Some(t) = wanted.next_if(|&t| t < next) {
                let last = points[points.len() - 1];
                if last < t && [last, next].iter().all(|&other| !self.curve.is_one_place(other, t, tolerance)) {
                    points.push(t);
                }
            }
            points.push(next);
        }
        self.split_points = points;
    }

    /// The split point that stands for a parameter.
    pub fn split_point_near(&self, t: f64) -> usize {
        let points = &self.split_points;
        let next = points.partition_point(|&point| point < t).clamp(1, points.len() - 1);
        if t - points[next - 1] <= points[next] - t { next - 1 } else { next }
    }
}
