//! The point of a cell that is nearest to a target.
//!
//! A cell is a map from the unit square, and its sides follow the trims. So the Gauss-Newton method, held within that
//! square, never leaves the face.

use glam::{DAffine3, DVec2, DVec3};

use super::figure::Figure;
use super::shell::Shell;
use crate::geometry::spline::{Bezier, Derivatives, Surface};
use crate::geometry::{Bounds, Foot};

/// Each multiplies the error by about the distance times the curvature, so few are ever taken.
const MOST_ITERATIONS: usize = 24;
/// The shares of a step that are tried, until one leads nearer.
const STEP_SHARES: [f64; 4] = [1.0, 0.5, 0.2, 0.05];
/// How far the search stays inside the square, whose side may have collapsed to a point.
const INSET: f64 = 1e-9;
/// The step of the differences that give a figure's slopes.
const DIFFERENCE: f64 = 1e-6;
/// Nearer to a pole than this share of a piece, curvature is lost in rounding, and is taken from that far away.
const POLE_SHARE: f64 = 1e-4;
/// How far a cell may bulge past a grid of 5 × 5 samples, as a share of their diagonal. Half a circle bulges by 0.04.
const BULGE: f64 = 0.05;

/// A cell, by its face and its place there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CellPlace {
    face: usize,
    cell: usize,
}

struct Placed<'a> {
    piece: &'a Bezier,
    figure: &'a Figure,
    transform: DAffine3,
}

impl Shell {
    /// Every cell, with a box that holds it.
    pub fn boxed_cells(&self) -> Vec<(CellPlace, Bounds)> {
        let mut boxed = Vec::new();
        for (face, of_face) in self.faces.iter().enumerate() {
            for place in (0..of_face.cells.list.len()).map(|cell| CellPlace { face, cell }) {
                let cell = self.placed(place, DAffine3::IDENTITY);
                let bounds = Bounds::around(grid([0.0, 0.25, 0.5, 0.75, 1.0]).map(|at| cell.point(at)));
                boxed.push((place, bounds.grown(BULGE * bounds.diagonal())));
            }
        }
        boxed
    }

    /// The foot on a cell, once it is transformed. None if it has no area there.
    pub fn foot(&self, place: CellPlace, transform: DAffine3) -> Option<Foot> {
        let cell = self.placed(place, transform);
        let span = Bounds::around(grid([0.0, 0.5, 1.0]).map(|at| cell.point(at))).diagonal();
        let mut at = cell.nearest_of(grid([0.1, 0.5, 0.9]))?;
        for _ in 0..MOST_ITERATIONS {
            let Some(nearer) = cell.nearer_than(at) else { break };
            at = nearer;
        }
        Foot::new(&cell.derivatives(at)?, span)
    }

    fn placed(&self, place: CellPlace, transform: DAffine3) -> Placed<'_> {
        let face = &self.faces[place.face];
        let cell = &face.cells.list[place.cell];
        Placed { piece: &face.trimmed.surface.pieces[cell.piece], figure: &cell.figure, transform }
    }
}

fn grid<const N: usize>(shares: [f64; N]) -> impl Iterator<Item = DVec2> {
    shares.into_iter().flat_map(move |y| shares.map(|x| DVec2::new(x, y)))
}

impl Placed<'_> {
    fn point(&self, place: DVec2) -> DVec3 {
        let at = self.figure.at(place);
        self.transform.transform_point3(self.piece.point(at.x, at.y))
    }

    fn nearest_of(&self, places: impl IntoIterator<Item = DVec2>) -> Option<DVec2> {
        let measured = places.into_iter().map(|place| (self.point(place).length_squared(), place));
        measured.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, place)| place)
    }

    /// The derivatives along the square's two axes.
    fn slopes(&self, place: DVec2) -> [DVec3; 2] {
        let at = self.figure.at(place);
        let [_, du, dv] = self.piece.with_slopes(at.x, at.y);
        DVec2::AXES.map(|axis| {
            let [before, after] = [-DIFFERENCE, DIFFERENCE].map(|step| self.figure.at(place + step * axis));
            let slope = (after - before) / (2.0 * DIFFERENCE);
            self.transform.transform_vector3(slope.x * du + slope.y * dv)
        })
    }

    /// One iteration. Where a side of the square stops the step along one axis, the other makes up what it can.
    fn nearer_than(&self, place: DVec2) -> Option<DVec2> {
        let (point, slopes) = (self.point(place), self.slopes(place));
        let normal = slopes[0].cross(slopes[1]);
        let free = DVec2::new(slopes[1].cross(point).dot(normal), point.cross(slopes[0]).dot(normal))
            / normal.length_squared();
        let held = |axis: usize, step: f64| {
            if step.is_finite() { (place[axis] + step).clamp(INSET, 1.0 - INSET) - place[axis] } else { 0.0 }
        };
        let steps = [[0, 1], [1, 0]].map(|[first, second]| {
            let mut step = DVec2::ZERO;
            step[first] = held(first, free[first]);
            let left = point + step[first] * slopes[first];
            step[second] = held(second, -left.dot(slopes[second]) / slopes[second].length_squared());
            step
        });
        let mut tries = STEP_SHARES.into_iter().filter_map(|it| self.nearest_of(steps.map(|step| place + it * step)));
        tries.find(|&next| self.point(next).length_squared() < point.length_squared())
    }

    /// With respect to the piece's parameters.
    fn derivatives(&self, place: DVec2) -> Option<Derivatives> {
        let surface = Surface::from_piece(self.piece, [[0.0, 1.0]; 2]).ok()?;
        let at = self.figure.at(place);
        let mut own = surface.derivatives(at.x, at.y);
        if own.du.cross(own.dv).length() < POLE_SHARE * (own.du.length_squared() + own.dv.length_squared()) {
            let inside = at.lerp(DVec2::splat(0.5), 2.0 * POLE_SHARE);
            own = surface.derivatives(inside.x, inside.y);
        }
        let [du, dv, duu, duv, dvv] =
            [own.du, own.dv, own.duu, own.duv, own.dvv].map(|vector| self.transform.transform_vector3(vector));
        Some(Derivatives { point: self.point(place), du, dv, duu, duv, dvv })
    }
}
