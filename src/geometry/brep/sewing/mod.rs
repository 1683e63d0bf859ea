//! Makes a shell of loose splines, by finding where the boundaries of their surfaces trace one curve.
//!
//! This compares control geometry in f64. No tessellated vertex is ever welded.

mod edges;
mod matching;
mod overlap;

use std::sync::Arc;

use rayon::prelude::*;

use super::shell::Shell;
use super::trimmed_surface::TrimmedSurface;
use super::wire::Wire;
use super::zipping;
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
    /// `bodies` has the first spline of each, ascending. The result does not depend on `earlier`. It only saves the work on whatever is the same in both.
    pub fn new(splines: &[Arc<Spline>], bodies: &[usize], earlier: Option<&Self>) -> Self {
        let tolerance = tolerance_for(splines);
        let old = earlier.map(|earlier| &earlier.shell);
        let is_as_it_was = |old_spline: &Arc<Spline>, spline: &Arc<Spline>| {
            Arc::ptr_eq(old_spline, spline) && old.is_some_and(|old| old.tolerance == tolerance)
        };

        let (places, curves): (Vec<usize>, Vec<usize>) =
            (0..splines.len()).partition(|&it| splines[it].form().is_surface());
        let trim = |last: &mut Option<Arc<TrimmedSurface>>, (face, &place): (usize, &usize)| {
            let trimmed = match old.and_then(|old| old.faces.get(face)).map(|face| &face.trimmed) {
                Some(old) if is_as_it_was(&old.surface, &splines[place]) => old.clone(),
                old => {
                    let others = old.into_iter().chain(&*last).map(Arc::as_ref);
                    Arc::new(TrimmedSurface::new(&splines[place], tolerance, others))
                }
            };
            last.insert(trimmed).clone()
        };
        let surfaces: Vec<_> = places.par_iter().enumerate().map_init(|| None, trim).collect();
        let wire = |(index, place): (usize, usize)| match old.and_then(|old| old.wires.get(index)) {
            Some((_, old)) if is_as_it_was(&old.curve, &splines[place]) => (place, old.clone()),
            _ => (place, Arc::new(Wire::new(&splines[place], WIRE_SHARE * tolerance))),
        };
        let wires = curves.into_iter().enumerate().map(wire).collect();

        let matching = Matching::new(surfaces.clone(), tolerance, earlier.map(|earlier| &earlier.matching));
        let mut edges = edges::edges_of(&surfaces, &matching.overlaps(), tolerance);
        let in_bodies = places.iter().map(|place| bodies.partition_point(|first| first <= place));
        edges
            .extend(zipping::edges_of(&in_bodies.zip(surfaces.iter().map(Arc::as_ref)).collect::<Vec<_>>(), tolerance));
        Self { shell: Shell::new(places.into_iter().zip(surfaces).collect(), edges, wires, tolerance, old), matching }
    }
}

/// The radius is rounded up to a power of two, so that an edit seldom changes the tolerance, and with it every match.
fn tolerance_for(splines: &[Arc<Spline>]) -> f64 {
    let bounds = Bounds::around(splines.iter().flat_map(|spline| spline.hull.iter().copied()));
    TOLERANCE * Normalisation::around(bounds).radius.log2().ceil().exp2()
}
