//! Makes a shell of loose splines, by finding where the boundaries of their surfaces run side by side.
//!
//! 1. `matching` finds every `overlap` of two sides that are within the tolerance.
//! 2. `claims` makes edges of them, the closest first.
//! 3. `pinholes` closes what that leaves at corners.
//!
//! This compares control geometry in f64. No tessellated vertex is ever welded.

mod claims;
mod gaps;
mod matching;
mod overlap;
mod pinholes;
#[cfg(test)]
mod tests;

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
const POINT_SHARE: f64 = 1e-6;
/// The same for the widest gap, unless one is chosen. CAD programs commonly work to 0.001 or 0.01 mm, which this covers
/// from a radius of 5 or 50 mm. It is a fraction of a pixel when the whole model is in view.
const GAP_SHARE: f64 = 2e-4;
/// As a share of the point tolerance. A curve's pieces come from the same numbers.
const WIRE_SHARE: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tolerances {
    /// Points nearer than this are one.
    pub point: f64,
    /// Boundaries nearer than this may be sewn.
    pub gap: f64,
}

impl Tolerances {
    /// The radius is rounded up to a power of two, so that an edit seldom changes them, and with them every match.
    pub fn new(splines: &[Arc<Spline>], gap: Option<f64>) -> Self {
        let bounds = Bounds::around(splines.iter().flat_map(|spline| spline.hull.iter().copied()));
        let radius = Normalisation::around(bounds).radius.log2().ceil().exp2();
        let point = POINT_SHARE * radius;
        Self { point, gap: gap.unwrap_or(GAP_SHARE * radius).min(2.0 * radius).max(2.0 * point) }
    }
}

/// A shell, and what was found on the way to it.
#[derive(Debug)]
pub(crate) struct Sewing {
    pub shell: Shell,
    matching: Matching,
}

impl Sewing {
    /// `bodies` has the first spline of each, ascending. The result does not depend on `earlier`. It only saves the work on whatever is the same in both.
    pub fn new(splines: &[Arc<Spline>], bodies: &[usize], tolerances: Tolerances, earlier: Option<&Self>) -> Self {
        let tolerance = tolerances.point;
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

        let matching = Matching::new(surfaces.clone(), tolerances, earlier.map(|earlier| &earlier.matching));
        let mut edges = claims::edges_of(&surfaces, matching.overlaps(), tolerances);
        pinholes::close(&surfaces, &mut edges, tolerances.gap);
        let in_bodies = places.iter().map(|place| bodies.partition_point(|first| first <= place));
        edges
            .extend(zipping::edges_of(&in_bodies.zip(surfaces.iter().map(Arc::as_ref)).collect::<Vec<_>>(), tolerance));
        Self { shell: Shell::new(places.into_iter().zip(surfaces).collect(), edges, wires, tolerance, old), matching }
    }
}
