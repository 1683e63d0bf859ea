//! The lines at which a shell's faces end or meet, and their corners.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::p_curve::SurfaceCurve;
use super::shell::Shell;
use crate::geometry::Bounds;

/// The sine of the least turn that makes a corner, which is two degrees. Fitted trims turn by less where they join.
const LEAST_TURN: f64 = 0.035;
/// The share of a rim whose chord stands for its tangent at an end.
const TANGENT_SHARE: f64 = 1e-4;
/// How many chords a rim is first taken as.
const CHORDS: u32 = 8;
/// How far a rim may bulge past those, as a share of their diagonal. A whole circle bulges by 0.03.
const BULGE: f64 = 0.04;
/// How many times the search along a rim halves its step.
const HALVINGS: i32 = 20;

/// A segment of an edge. A seam, where a face meets only itself, has none.
pub(crate) struct Rim {
    curve: SurfaceCurve,
    /// Each of its ends at which the boundary turns, or at which other than two rims meet.
    pub corners: [Option<DVec3>; 2],
    pub bounds: Bounds,
}

impl Shell {
    pub fn rims(&self) -> Vec<Rim> {
        let (mut known, mut curves) = (FxHashSet::default(), Vec::new());
        let mut headings = vec![Vec::new(); self.vertices.len()];
        for (index, face) in self.faces.iter().enumerate() {
            for (side, segment) in face.segments.iter().enumerate() {
                let Some(segment) = segment else { continue };
                let uses = &self.edges[segment.edge].uses;
                let is_seam = uses.len() > 1 && uses.iter().all(|it| it.face == index);
                if is_seam || !known.insert((segment.edge, segment.index)) {
                    continue;
                }
                let p_curve = face.cells.boundary[side].p_curve.clone();
                let curve = SurfaceCurve { surface: face.trimmed.surface.clone(), p_curve };
                let ends = face.cells.boundary_ends(side).map(|point| face.vertices[point]);
                for (vertex, [at, near]) in ends.into_iter().zip([[0.0, TANGENT_SHARE], [1.0, 1.0 - TANGENT_SHARE]]) {
                    headings[vertex].push((curve.point(near) - curve.point(at)).normalize_or_zero());
                }
                curves.push((curve, ends));
            }
        }
        let corner = |vertex: usize| {
            let runs_on = matches!(headings[vertex][..], [a, b] if (a + b).length() < LEAST_TURN);
            (!runs_on).then_some(self.vertices[vertex])
        };
        let rim = |(curve, ends): (SurfaceCurve, [usize; 2])| {
            let bounds = Bounds::around(samples().map(|t| curve.point(t)));
            Rim { curve, corners: ends.map(corner), bounds: bounds.grown(BULGE * bounds.diagonal()) }
        };
        curves.into_iter().map(rim).collect()
    }
}

fn samples() -> impl Iterator<Item = f64> {
    (0..=CHORDS).map(|step| f64::from(step) / f64::from(CHORDS))
}

impl Rim {
    /// Its point at which `measure` is least.
    pub fn least(&self, measure: impl Fn(DVec3) -> f64) -> DVec3 {
        let lesser = |best: (f64, f64), t: f64| {
            let value = measure(self.curve.point(t));
            if value < best.0 { (value, t) } else { best }
        };
        let mut best = samples().fold((f64::INFINITY, 0.0), lesser);
        for halvings in 1..=HALVINGS {
            let step = 0.5f64.powi(halvings) / f64::from(CHORDS);
            best = [(best.1 - step).max(0.0), (best.1 + step).min(1.0)].into_iter().fold(best, lesser);
        }
        self.curve.point(best.1)
    }
}
