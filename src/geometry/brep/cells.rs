//! Cells: the quads and triangles that a face is cut into, in its surface's parameters.

use std::sync::Arc;

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::p_curve::{CORNERS, PCurve, plane_point, straight};
use crate::geometry::free_form::OnEdge;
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

/// What a piece's parameters are multiplied by to judge the shapes of triangles. Along a ruling they may be long, since
/// it is straight. The factor is a power of two, which rounds nothing.
pub(super) fn metric(ruling: Option<usize>) -> DVec2 {
    DVec2::from([0, 1].map(|axis| if ruling == Some(axis) { 1.0 / 16.0 } else { 1.0 }))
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

/// What lies on the other side of a cell's side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Across {
    /// A side of a cell of the same face, which runs the other way.
    Cell { cell: usize, side: usize },
    /// Nothing of this face. This is the side's place in [`Cells::boundary`].
    Boundary(usize),
}

/// What part of its piece a cell is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Figure {
    /// Between its least corner and its greatest.
    Rectangle([DVec2; 2]),
    Triangle(Triangle),
}

impl Figure {
    pub const WHOLE: Self = Self::Rectangle([DVec2::ZERO, DVec2::ONE]);

    pub fn triangle(&self) -> Option<&Triangle> {
        if let Self::Triangle(triangle) = self { Some(triangle) } else { None }
    }
}

/// How far off, in pieces, the corners of two triangles may be for the pair to be a rectangle.
const SQUARENESS: f64 = 2e-6;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    pub piece: usize,
    pub figure: Figure,
    corners: [usize; 4],
    across: [Across; 4],
}

impl Cell {
    const UNLINKED: [Across; 4] = [Across::Boundary(0); 4];

    pub(super) fn whole(piece: usize, corners: [usize; 4]) -> Self {
        Self { piece, figure: Figure::WHOLE, corners, across: Self::UNLINKED }
    }

    pub(super) fn of_triangle(piece: usize, triangle: Triangle, [a, b, c]: [usize; 3]) -> Self {
        Self { piece, figure: Figure::Triangle(triangle), corners: [a, b, c, 0], across: Self::UNLINKED }
    }

    fn is_straight_triangle(&self) -> bool {
        self.figure.triangle().is_some_and(|triangle| !triangle.is_curved())
    }

    /// Makes a straight triangle's base the side that lies most nearly along `axis`. The GPU cuts a triangle parallel to
    /// its base.
    fn lay_base_along(&mut self, axis: usize) {
        if !self.is_straight_triangle() {
            return;
        }
        let places = [0, 1, 2].map(|corner| self.corner_at(corner));
        let drift = |side: usize| (places[side] - places[(side + 1) % 3])[1 - axis].abs();
        let side = (0..3).min_by(|&a, &b| drift(a).total_cmp(&drift(b))).unwrap_or(0);
        let [start, end, apex] = [0, 1, 2].map(|corner| places[(side + corner) % 3]);
        self.figure = Figure::Triangle(Triangle { base: straight([start, end]), apex });
        self.corners[..3].rotate_left(side);
    }

    /// If it is half of a rectangle: its diagonal's ends, and each corner's point and place from the right angle on.
    fn as_half(&self) -> Option<([usize; 2], [(usize, DVec2); 3])> {
        let corners = [0, 1, 2].map(|corner| (self.corners[corner], self.corner_at(corner)));
        (0..3).filter(|_| self.is_straight_triangle()).find_map(|first| {
            let [a, b, c] = [0, 1, 2].map(|step| corners[(first + step) % 3]);
            let [out, back] = [b, c].map(|other| (other.1 - a.1).abs());
            let is_square =
                |axis: usize| out[axis].max(back[1 - axis]) <= SQUARENESS.min(out[1 - axis].min(back[axis]) / 64.0);
            (is_square(0) || is_square(1)).then_some(([b.0, c.0], [a, b, c]))
        })
    }

    pub fn side_count(&self) -> usize {
        if self.figure.triangle().is_some() { 3 } else { 4 }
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
        match &self.figure {
            Figure::Rectangle([low, high]) => DVec2::select(CORNERS[corner].cmpeq(DVec2::ZERO), *low, *high),
            Figure::Triangle(triangle) if corner == 2 => triangle.apex,
            Figure::Triangle(triangle) => plane_point(&triangle.base, corner as f64),
        }
    }

    pub fn p_curve(&self, side: usize) -> PCurve {
        let path = match self.figure.triangle() {
            Some(triangle) if side == 0 => triangle.base.clone(),
            _ => straight([self.corner_at(side), self.corner_at((side + 1) % self.side_count())]),
        };
        PCurve { piece: self.piece, path }
    }
}

/// Makes one cell of each two triangles that are a rectangle, which the GPU can cut across one axis alone.
fn join_halves(list: Vec<Cell>) -> Vec<Cell> {
    let mut joined: Vec<Cell> = Vec::with_capacity(list.len());
    let mut waiting = FxHashMap::default();
    for cell in list {
        if let Some(([from, to], own)) = cell.as_half() {
            let other: Option<(usize, [(usize, DVec2); 3])> = waiting.remove(&(cell.piece, [to, from]));
            if let Some((index, other)) = other {
                let mut corners = [own[0], own[1], other[0], other[1]];
                let height = |corner: usize| corners[corner].1.element_sum();
                let least = (0..4).min_by(|&a, &b| height(a).total_cmp(&height(b))).unwrap_or(0);
                corners.rotate_left(least);
                let places = corners.map(|corner| corner.1);
                let bounds =
                    [places.into_iter().fold(DVec2::MAX, DVec2::min), places.into_iter().fold(DVec2::MIN, DVec2::max)];
                joined[index] =
                    Cell { figure: Figure::Rectangle(bounds), corners: corners.map(|corner| corner.0), ..cell };
                continue;
            }
            waiting.insert((cell.piece, [from, to]), (joined.len(), own));
        }
        joined.push(cell);
    }
    joined
}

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
    pub(super) fn link(list: Vec<Cell>, point_count: usize, ruling: Option<usize>, order: &[[usize; 2]]) -> Self {
        let mut list = join_halves(list);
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
            boundary.push(BoundarySide { cell, side, p_curve: Arc::new(list[cell].p_curve(side)), source: None });
        }
        Self { list, boundary, point_count, ruling }
    }

    /// The points at the start and the end of a side of the boundary.
    pub fn boundary_ends(&self, index: usize) -> [usize; 2] {
        self.list[self.boundary[index].cell].ends(self.boundary[index].side)
    }
}
