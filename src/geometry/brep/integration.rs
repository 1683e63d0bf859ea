//! The area and volume of a shell, by Gauss-Legendre quadrature over its cells.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::figure::Figure;
use super::shell::{DisjointSets, Shell};
use crate::geometry::spline::Bezier;
use crate::geometry::{Bounds, Quadrature};

/// The rules of three points and of five: places between 0 and 1, each with its weight.
const COARSE: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
const FINE: [(f64, f64); 5] = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_54),
    (0.230_765_344_947_158_45, 0.239_314_335_249_683_23),
    (0.5, 64.0 / 225.0),
    (0.769_234_655_052_841_5, 0.239_314_335_249_683_23),
    (0.953_089_922_969_332, 0.118_463_442_528_094_54),
];

/// A square is quartered until the rules agree to this share of its area. The fine one is then good to about 1e-7.
const AGREEMENT: f64 = 1e-4;
/// Nor is it quartered for less than this share of the square of the shell's size, which spares slivers.
const NEGLIGIBLE: f64 = 1e-9;
/// The rules never agree where a surface folds, so no square is narrower than this.
const NARROWEST: f64 = 1.0 / 32.0;

/// A cell, as a map from the unit square.
struct Integrand<'a> {
    piece: &'a Bezier,
    figure: &'a Figure,
    origin: DVec3,
    /// It is -1 for a face that must be turned over.
    sign: f64,
    negligible_area: f64,
}

impl Shell {
    /// Its volume is negative if the faces point inwards.
    pub fn quadrature(&self) -> Quadrature {
        let bounds = Bounds::around(self.vertices.iter().copied());
        let (origin, negligible_area) = (bounds.centre(), NEGLIGIBLE * bounds.diagonal().powi(2));
        let of_faces = self.faces.par_iter().zip(self.face_signs()).map(|(face, sign)| {
            let mut sum = Quadrature::default();
            for cell in &face.cells.list {
                let piece = &face.trimmed.surface.pieces[cell.piece];
                let integrand = Integrand { piece, figure: &cell.figure, origin, sign, negligible_area };
                integrand.add_square(DVec2::ZERO, 1.0, &mut sum);
            }
            sum
        });
        let mut sum = Quadrature::default();
        of_faces.collect::<Vec<_>>().into_iter().for_each(|face| sum.add_all(1.0, &face));
        sum
    }

    /// Surfaces are sewn whichever way they face. This is -1 for each that faces against the first that it is joined to.
    fn face_signs(&self) -> Vec<f64> {
        let mut sides = Vec::new();
        for (index, face) in self.faces.iter().enumerate() {
            sides.extend(face.segments.iter().flatten().map(|it| ((it.edge, it.index), index, it.is_reversed)));
        }
        sides.sort_unstable();
        // A face's front is twice its index, and its back is the next.
        let mut sets = DisjointSets::default();
        sets.add(2 * self.faces.len());
        for along_one in sides.chunk_by(|a, b| a.0 == b.0) {
            if let &[(_, a, is_a_reversed), (_, b, is_b_reversed)] = along_one
                && sets.find(2 * a) / 2 != sets.find(2 * b) / 2
            {
                let turn = usize::from(is_a_reversed == is_b_reversed);
                sets.unite(2 * a, 2 * b + turn);
                sets.unite(2 * a + 1, 2 * b + 1 - turn);
            }
        }
        (0..self.faces.len()).map(|face| if sets.find(2 * face).is_multiple_of(2) { 1.0 } else { -1.0 }).collect()
    }
}

impl Integrand<'_> {
    fn add_square(&self, corner: DVec2, width: f64, sum: &mut Quadrature) {
        let [coarse, fine] = [&COARSE[..], &FINE[..]].map(|rule| self.by_rule(rule, corner, width));
        let area = fine.area();
        if width > NARROWEST && (area - coarse.area()).abs() > AGREEMENT * area + self.negligible_area {
            for quarter in [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE] {
                self.add_square(corner + quarter * width / 2.0, width / 2.0, sum);
            }
        } else {
            sum.add_all(1.0, &fine);
        }
    }

    fn by_rule(&self, rule: &[(f64, f64)], corner: DVec2, width: f64) -> Quadrature {
        let mut sum = Quadrature::default();
        for &(x, x_weight) in rule {
            for &(y, y_weight) in rule {
                let place = corner + width * DVec2::new(x, y);
                let at = self.figure.at(place);
                let [point, du, dv] = self.piece.with_slopes(at.x, at.y);
                let weight = x_weight * y_weight * width * width * self.figure.jacobian(place);
                sum.add(weight, point - self.origin, self.sign * du.cross(dv));
            }
        }
        sum
    }
}
