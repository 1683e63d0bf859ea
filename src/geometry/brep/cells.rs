//! Cells: the quads and triangles that a face is cut into, in its surface's parameters.

use std::sync::Arc;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::p_curve::{CORNERS, PCurve, plane_point, straight};
use crate::geometry::spline::Bezier;

/// A triangle in a piece's parameters, counter-clockwise: the cone from a base, which may be curved, to an apex.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Triangle {
    /// The side from the first corner to the second. The other two, its legs, are straight.
    pub base: Bezier,
    pub apex: DVec2,
}

impl Triangle {
    pub fn is_curved(&self) -> bool {
        self.base.width > 2
    }
}

/// Where a curve is tried for how it bends.
const SAMPLES: [f64; 7] = [0.0, 0.15, 0.33, 0.5, 0.67, 0.85, 1.0];

/// How far a plane curve strays from its chord, times the chord's length.
pub(super) fn bulge(curve: &Bezier) -> f64 {
    let start = plane_point(curve, 0.0);
    let chord = plane_point(curve, 1.0) - start;
    SAMPLES[1..6].iter().map(|&t| chord.perp_dot(plane_point(curve, t) - start).abs()).fold(0.0, f64::max)
}

/// Whether the cone from `base` to `apex` does not fold: the apex lies to the left, and sees all of the base with room
/// to spare.
pub(super) fn sees(apex: DVec2, base: &Bezier) -> bool {
    let faces_apex =
        |&t: &f64| base.heading(t).truncate().normalize_or_zero().perp_dot(apex - plane_point(base, t)) > -1e-6;
    let [start, end] = [0.0, 1.0].map(|t| plane_point(base, t));
    (end - start).perp_dot(apex - start) > 2.0 * bulge(base) && SAMPLES.iter().all(faces_apex)
}

/// What lies on the other side of a cell's side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Across {
    /// A side of a cell of the same face, which runs the other way.
    Cell { cell: usize, side: usize },
    /// Nothing of this face. This is the side's place in [`Cells::boundary`].
    Boundary(usize),
}

/// A whole Bézier piece, or a triangle in one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    pub piece: usize,
    pub triangle: Option<Triangle>,
    corners: [usize; 4],
    across: [Across; 4],
}

impl Cell {
    const UNLINKED: [Across; 4] = [Across::Boundary(0); 4];

    pub(super) fn whole(piece: usize, corners: [usize; 4]) -> Self {
        Self { piece, triangle: None, corners, across: Self::UNLINKED }
    }

    pub(super) fn of_triangle(piece: usize, triangle: Triangle, [a, b, c]: [usize; 3]) -> Self {
        Self { piece, triangle: Some(triangle), corners: [a, b, c, 0], across: Self::UNLINKED }
    }

    /// Makes a straight triangle's side along `axis` its base, if it has one. The GPU cuts a triangle parallel to its base.
    fn lay_base_along(&mut self, axis: usize) {
        if self.triangle.as_ref().is_none_or(Triangle::is_curved) {
            return;
        }
        let places = [0, 1, 2].map(|corner| self.corner_at(corner));
        let is_along = |&side: &usize| (places[side] - places[(side + 1) % 3])[1 - axis].abs() < 1e-9;
        if let Some(side) = (0..3).find(is_along) {
            let [start, end, apex] = [0, 1, 2].map(|corner| places[(side + corner) % 3]);
            self.triangle = Some(Triangle { base: straight([start, end]), apex });
            self.corners[..3].rotate_left(side);
        }
    }

    pub fn side_count(&self) -> usize {
        if self.triangle.is_some() { 3 } else { 4 }
    }

    /// The face's points at its corners, counter-clockwise.
    pub fn corners(&self) -> &[usize] {
        &self.corners[..self.side_count()]
    }

    /// The face's points at the start and the end of a side.
    pub fn ends(&self, side: usize) -> [usize; 2] {
        [self.corners[side], self.corners[(side + 1) % self.side_count()]]
    }

    pub fn across(&self, side: usize) -> Across {
        self.across[side]
    }

    /// Where a corner lies in the piece.
    pub fn corner_at(&self, corner: usize) -> DVec2 {
        match &self.triangle {
            None => CORNERS[corner],
            Some(triangle) if corner == 2 => triangle.apex,
            Some(triangle) => plane_point(&triangle.base, corner as f64),
        }
    }

    pub fn p_curve(&self, side: usize) -> PCurve {
        let path = match &self.triangle {
            Some(triangle) if side == 0 => triangle.base.clone(),
            _ => straight([self.corner_at(side), self.corner_at((side + 1) % self.side_count())]),
        };
        PCurve { piece: self.piece, path }
    }
}

/// A side of a cell that no other cell of the face has.
#[derive(Debug, PartialEq)]
pub(crate) struct BoundarySide {
    pub cell: usize,
    pub side: usize,
    pub p_curve: Arc<PCurve>,
}

/// A face's cells. They meet side to side, and know nothing of space: a seam is two stretches of boundary.
#[derive(Debug, PartialEq)]
pub(crate) struct Cells {
    /// In the order of their pieces.
    pub list: Vec<Cell>,
    pub boundary: Vec<BoundarySide>,
    /// Points are numbered below this. Some that were trimmed away are no cell's corner.
    pub point_count: usize,
    /// The one axis along which the surface is straight, as a cylinder is. It needs no cuts across that axis.
    pub ruling: Option<usize>,
}

impl Cells {
    /// Links each side to the one between the same two points. The boundary lists first the sides whose ends are in
    /// `order`, in that order.
    pub(super) fn link(mut list: Vec<Cell>, point_count: usize, ruling: Option<usize>, order: &[[usize; 2]]) -> Self {
        if let Some(axis) = ruling {
            list.iter_mut().for_each(|cell| cell.lay_base_along(axis));
        }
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
            boundary.push(BoundarySide { cell, side, p_curve: Arc::new(list[cell].p_curve(side)) });
        }
        Self { list, boundary, point_count, ruling }
    }

    /// The points at the start and the end of a side of the boundary.
    pub fn boundary_ends(&self, index: usize) -> [usize; 2] {
        self.list[self.boundary[index].cell].ends(self.boundary[index].side)
    }
}
