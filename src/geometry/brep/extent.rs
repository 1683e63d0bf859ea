//! How far a shell's faces reach in a direction, which their control points overstate and their samples understate.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::cell::Cell;
use super::shell::Shell;
use crate::geometry::Bounds;
use crate::geometry::spline::Bezier;

/// How far a cell may bulge past its samples, as a share of their diagonal. Half a circle bulges by 0.13.
const BULGE: f64 = 0.15;
/// How many times the search in a cell halves its step. The error falls fourfold with each.
const HALVINGS: usize = 14;

/// A cell, as a map from the unit square.
struct Sampled<'a> {
    piece: &'a Bezier,
    cell: &'a Cell,
    samples: [DVec3; 9],
    bulge: f64,
}

/// A shell's cells, sampled once for any number of directions.
pub(crate) struct Extent<'a> {
    cells: Vec<Sampled<'a>>,
}

impl<'a> Extent<'a> {
    pub fn of(shell: &'a Shell) -> Self {
        let cells = shell.faces.par_iter().flat_map_iter(|face| {
            face.cells.list.iter().map(|cell| Sampled::new(&face.trimmed.surface.pieces[cell.piece], cell))
        });
        Self { cells: cells.collect() }
    }

    /// Points whose box holds every face.
    pub fn outer_points(&self) -> impl Iterator<Item = DVec3> {
        self.cells.iter().flat_map(|cell| {
            let Bounds { min, max } = Bounds::around(cell.samples);
            [min - cell.bulge, max + cell.bulge]
        })
    }

    /// The greatest dot product of a point of a face with `direction`.
    pub fn reach(&self, direction: DVec3) -> f64 {
        let sampled = |cell: &Sampled| cell.samples.iter().map(|it| it.dot(direction)).fold(f64::MIN, f64::max);
        let at_least = self.cells.iter().map(sampled).fold(f64::MIN, f64::max);
        let rivals = self.cells.par_iter().filter(|cell| sampled(cell) + cell.bulge * direction.length() >= at_least);
        rivals.map(|cell| cell.reach(direction)).reduce(|| at_least, f64::max)
    }
}

/// A place in a grid of 3 × 3 over the unit square.
fn grid_place(index: usize) -> DVec2 {
    DVec2::new((index % 3) as f64, (index / 3) as f64) / 2.0
}

impl<'a> Sampled<'a> {
    fn new(piece: &'a Bezier, cell: &'a Cell) -> Self {
        let mut this = Self { piece, cell, samples: [DVec3::ZERO; 9], bulge: 0.0 };
        this.samples = std::array::from_fn(|index| this.point(grid_place(index)));
        let is_straight = piece.degrees() == [1, 1] && cell.figure.curved_base().is_none();
        this.bulge = if is_straight { 0.0 } else { BULGE * Bounds::around(this.samples).diagonal() };
        this
    }

    fn point(&self, place: DVec2) -> DVec3 {
        let at = self.cell.figure.at(place);
        self.piece.point(at.x, at.y)
    }

    /// Moves to the best of a grid round the best place so far, and shrinks the grid.
    fn reach(&self, direction: DVec3) -> f64 {
        let (mut best, mut farthest) = (DVec2::splat(0.5), f64::MIN);
        for halvings in 0..if self.bulge > 0.0 { HALVINGS } else { 1 } {
            let (centre, width) = (best, 0.5f64.powi(halvings as i32));
            for index in 0..9 {
                let place = (centre + width * (grid_place(index) - 0.5)).clamp(DVec2::ZERO, DVec2::ONE);
                let reach = self.point(place).dot(direction);
                if reach > farthest {
                    (best, farthest) = (place, reach);
                }
            }
        }
        farthest
    }
}
