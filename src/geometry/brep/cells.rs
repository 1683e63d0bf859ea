//! Cells: the quads and triangles that a face is cut into, in its surface's parameters.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cell::{Across, Cell};
use super::figure::Rulings;
use super::p_curve::PCurve;
use super::pairing::paired;
use crate::geometry::free_form::OnEdge;

/// Where a side of a boundary lies on a trim that names its edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Source {
    pub on_edge: OnEdge,
    /// It rises along the trim.
    pub along: f64,
    /// Whether the side runs against the trim.
    pub is_backwards: bool,
}

/// A side of a cell that no other cell of the face has.
#[derive(Debug, PartialEq)]
pub(crate) struct BoundarySide {
    pub cell: usize,
    pub side: usize,
    pub p_curve: Arc<PCurve>,
    /// Only until the cells are split.
    pub source: Option<Source>,
}

/// A point inside a side of a face's boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct BoundaryPoint {
    pub p_curve: usize,
    pub t: f64,
}

/// The run of `points`, which ascend, that lies on one p-curve.
pub(super) fn points_on(points: &[BoundaryPoint], p_curve: usize) -> &[BoundaryPoint] {
    &points[points.partition_point(|it| it.p_curve < p_curve)..points.partition_point(|it| it.p_curve <= p_curve)]
}

/// A face's cells. They meet side to side, and know nothing of space: a seam is two stretches of boundary.
#[derive(Debug, PartialEq)]
pub(crate) struct Cells {
    /// In the order of their pieces.
    pub list: Vec<Cell>,
    pub boundary: Vec<BoundarySide>,
    /// Points are numbered below this. Some that were trimmed away are no cell's corner.
    pub point_count: usize,
    pub rulings: Rulings,
}

impl Cells {
    /// Links each side to the one between the same two points. The boundary lists first the sides whose ends are in
    /// `order`, in that order.
    pub(super) fn link(list: Vec<Cell>, point_count: usize, rulings: Rulings, order: &[[usize; 2]]) -> Self {
        let mut list = paired(list, rulings.metric());
        let mut unpaired: FxHashMap<[usize; 2], (usize, usize)> = FxHashMap::default();
        for cell in 0..list.len() {
            for side in 0..list[cell].side_count() {
                let [from, to] = list[cell].ends(side);
                if let Some((other, other_side)) = unpaired.remove(&[to, from]) {
                    list[cell].across[side] = Across::Cell { cell: other, side: other_side };
                    list[other].across[other_side] = Across::Cell { cell, side };
                } else {
                    unpaired.insert([from, to], (cell, side));
                }
            }
        }
        let mut open: Vec<(usize, usize)> = order.iter().filter_map(|ends| unpaired.remove(ends)).collect();
        let ordered = open.len();
        open.extend(unpaired.into_values());
        open[ordered..].sort_unstable();

        let mut boundary = Vec::with_capacity(open.len());
        for (cell, side) in open {
            list[cell].across[side] = Across::Boundary(boundary.len());
            boundary.push(BoundarySide { cell, side, p_curve: Arc::new(list[cell].p_curve(side)), source: None });
        }
        Self { list, boundary, point_count, rulings }
    }

    /// The points at the start and the end of a side of the boundary.
    pub fn boundary_ends(&self, index: usize) -> [usize; 2] {
        self.list[self.boundary[index].cell].ends(self.boundary[index].side)
    }
}
