//! A net of control points: its two directions, and blends along them.

use glam::DVec4;

/// One of a surface's two parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// The first, along which control points are listed.
    U,
    /// The second.
    V,
}

/// Weights for a run of control points.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Blend {
    pub first: usize,
    pub weights: Vec<f64>,
}

impl Blend {
    pub fn of(&self, point: impl Fn(usize) -> DVec4) -> DVec4 {
        (self.first..).zip(&self.weights).map(|(index, weight)| point(index) * *weight).sum()
    }
}

/// Blends a net that is `width` points wide along one direction. A curve is a net with one row.
pub(crate) fn blend_net(points: &[DVec4], width: usize, direction: Direction, blends: &[Blend]) -> Vec<DVec4> {
    match direction {
        Direction::U => points.chunks(width).flat_map(|row| blends.iter().map(|blend| blend.of(|i| row[i]))).collect(),
        Direction::V => {
            blends.iter().flat_map(|blend| (0..width).map(move |i| blend.of(|j| points[j * width + i]))).collect()
        }
    }
}
