//! Makes a shell of loose splines, by finding where the boundaries of their surfaces trace one curve.
//!
//! This compares control geometry in f64. No tessellated vertex is ever welded.

mod edges;
mod matching;
mod overlap;

use std::sync::Arc;

use super::shell::Shell;
use super::trimmed_surface::TrimmedSurface;
use super::wire::Wire;
use crate::geometry::free_form::Spline;
use crate::geometry::{Bounds, Normalisation};
use matching::Matching;

/// As a share of the splines' radius. Two curves come from different numbers, which a file may hold in `f32`.
const TOLERANCE: f64 = 1e-6;
/// As a share of that. A curve's pieces come from the same numbers.
const WIRE_SHARE: f64 = 0.1;

/// A shell, and what was found on the way to it.
#[derive(Debug)]
pub(crate) struct Sewing {
    pub shell: Shell,
    matching: Matching,
}

impl Sewing {
    /// The result does not depend on `earlier`. It only saves the work on whatever is the same in both.
    pub fn new(splines: &[Arc<Spline>], earlier: Option<&Self>) -> Self {
        let tolerance = tolerance_for(splines);
        let old = earlier.map(|earlier| &earlier.shell);
        let is_as_it_was = |old_spline: &Arc<Spline>, spline: &Arc<Spline>| {
            Arc::ptr_eq(old_spline, spline) && old.is_some_and(|old| old.tolerance == tolerance)
        };

        let (mut surfaces, mut places) = (Vec::<Arc<TrimmedSurface>>::new(), Vec::new());
        let mut wires = Vec::new();
        for (place, spline) in splines.iter().enumerate() {
            if spline.form().is_surface() {
                let trimmed = match old.and_then(|old| old.faces.get(surfaces.len())).map(|face| &face.trimmed) {
                    Some(old) if is_as_it_was(&old.surface, spline) => old.clone(),
                    old => {
                        let others = old.into_iter().chain(surfaces.last()).map(Arc::as_ref);
                        Arc::new(TrimmedSurface::new(spline, tolerance, others))
                    }
                };
                surfaces.push(trimmed);
                places.push(place);
            } else {
                let wire = match old.and_then(|old| old.wires.get(wires.len())) {
                    Some((_, old)) if is_as_it_was(&old.curve, spline) => old.clone(),
                    _ => Arc::new(Wire::new(spline, WIRE_SHARE * tolerance)),
                };
                wires.push((place, wire));
            }
        }

        let matching = Matching::new(surfaces.clone(), tolerance, earlier.map(|earlier| &earlier.matching));
        let edges = edges::edges_of(&surfaces, &matching.overlaps(), tolerance);
        Self { shell: Shell::new(places.into_iter().zip(surfaces).collect(), edges, wires, tolerance, old), matching }
    }
}

/// The radius is rounded up to a power of two, so that an edit seldom changes the tolerance, and with it every match.
fn tolerance_for(splines: &[Arc<Spline>]) -> f64 {
    let bounds = Bounds::around(splines.iter().flat_map(|spline| spline.hull.iter().copied()));
    TOLERANCE * Normalisation::around(bounds).radius.log2().ceil().exp2()
}
