//! A surface cut into cells on its own, before it meets any other.

use std::sync::Arc;

use glam::DVec3;

use super::cells::Cells;
use super::figure::Rulings;
use super::p_curve::{PCurve, SurfaceCurve};
use super::trimming::{Grid, Trimming};
use crate::geometry::free_form::Spline;
use crate::geometry::spline::Bezier;

/// A side is a pole if it stays within this share of the shell's tolerance of its start, which `f32` barely tells apart.
const POLE_SHARE: f64 = 0.2;
/// Where sides are compared.
const PROBES: [f64; 7] = [1.0, 0.5, 0.0, 1.0 / 6.0, 2.0 / 6.0, 4.0 / 6.0, 5.0 / 6.0];

#[derive(Debug, PartialEq)]
pub(crate) struct TrimmedSurface {
    pub surface: Arc<Spline>,
    /// They depend on the knots and the trims, and not on the control points, so surfaces can share them.
    pub cells: Arc<Cells>,
    grid: Grid,
    /// For each piece, whether each side has collapsed to a point.
    poles: Vec<[bool; 4]>,
}

impl TrimmedSurface {
    /// It takes the cells of the first of `others` that has the same, and is otherwise trimmed afresh.
    pub(super) fn new<'a>(surface: &Arc<Spline>, tolerance: f64, others: impl IntoIterator<Item = &'a Self>) -> Self {
        let spans = [0, 1].map(|axis| surface.breaks[axis].len() - 1);
        let grid = Grid::new(spans, |axis, span| is_torn(surface, axis, span, tolerance));
        let regions = &surface.form().regions;
        let rulings = Rulings::of(&surface.pieces[0]);
        let is_alike = |other: &&Self| {
            other.grid == grid
                && other.cells.rulings == rulings
                && other.surface.form().regions == *regions
                && (regions.is_empty() || other.surface.breaks == surface.breaks)
        };
        let cells = match others.into_iter().find(is_alike) {
            Some(other) => other.cells.clone(),
            None => Arc::new(Trimming::new(surface).cells(&grid, rulings)),
        };
        let poles = surface.pieces.iter().map(|piece| poles_of(piece, POLE_SHARE * tolerance)).collect();
        Self { surface: surface.clone(), cells, grid, poles }
    }

    /// The first side of a piece that has collapsed to a point.
    pub fn pole(&self, piece: usize) -> Option<usize> {
        self.poles[piece].iter().position(|&is_pole| is_pole)
    }

    pub(super) fn is_at_pole(&self, p_curve: &PCurve) -> bool {
        self.pole(p_curve.piece).is_some() && p_curve.on_side().is_some_and(|(side, _)| self.poles[p_curve.piece][side])
    }

    /// A side of the boundary, in space.
    pub(super) fn boundary_curve(&self, index: usize) -> SurfaceCurve {
        SurfaceCurve { surface: self.surface.clone(), p_curve: self.cells.boundary[index].p_curve.clone() }
    }
}

fn poles_of(piece: &Bezier, tolerance: f64) -> [bool; 4] {
    let (width, count) = (piece.width, piece.points.len());
    let corners: [DVec3; 4] =
        [0, width - 1, count - 1, count - width].map(|index| piece.points[index].truncate() / piece.points[index].w);
    std::array::from_fn(|side| {
        let is_near = |point: DVec3| point.distance(corners[side]) <= tolerance;
        is_near(corners[(side + 1) % 4]) && PROBES.iter().all(|&t| is_near(piece.side(side).point(t, 0.0)))
    })
}

/// Whether a span parts anywhere from the one before it, as it may at a knot of full multiplicity.
fn is_torn(surface: &Spline, axis: usize, span: usize, tolerance: f64) -> bool {
    let spans = [0, 1].map(|axis| surface.breaks[axis].len() - 1);
    let strides = [1, spans[0]];
    let (end_side, start_side) = if axis == 0 { (1, 3) } else { (2, 0) };
    (0..spans[1 - axis]).any(|across| {
        let piece = span * strides[axis] + across * strides[1 - axis];
        let before = surface.pieces[piece - strides[axis]].side(end_side);
        let after = surface.pieces[piece].side(start_side).reversed();
        before != after && PROBES.iter().any(|&t| before.point(t, 0.0).distance(after.point(t, 0.0)) > tolerance)
    })
}
