//! Curves that bound no face.

use std::sync::Arc;

use super::point_grid::PointGrid;
use crate::geometry::free_form::Spline;

/// A curve, and where its pieces meet. It shares points only with itself.
#[derive(Debug, PartialEq)]
pub(crate) struct Wire {
    pub curve: Arc<Spline>,
    /// For each piece, the numbers of the points at its start and its end.
    pub ends: Vec<[usize; 2]>,
    pub point_count: usize,
}

impl Wire {
    /// Ends within `tolerance` of each other are one point.
    pub(super) fn new(curve: &Arc<Spline>, tolerance: f64) -> Self {
        let (mut grid, mut points) = (PointGrid::new(tolerance), Vec::new());
        let mut number_of = |point: glam::DVec3| {
            grid.first_near(point, |known| point.distance(points[known]) <= tolerance).unwrap_or_else(|| {
                grid.insert(point, points.len());
                points.push(point);
                points.len() - 1
            })
        };
        let ends = curve.pieces.iter().map(|piece| [0.0, 1.0].map(|t| number_of(piece.point(t, 0.0)))).collect();
        Self { curve: curve.clone(), ends, point_count: points.len() }
    }
}
