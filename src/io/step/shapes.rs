//! Reads and builds the bodies, on every core.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::assembly::Assembly;
use super::styles::Styles;
use super::topology::{self, ReadBody, left_out};
use super::tree::Coat;
use crate::error::{Error, Result, Warnings};
use crate::geometry::brep::body::Built;
use crate::scene::Scene;

/// A body, and the subset of each of its faces.
type Variant = (usize, Vec<u32>);

/// Adds a shape for each body, in each set of colours that it is shown in. Returns that of each coat, which has none
/// if no face could be made.
pub(super) fn add(
    scene: &mut Scene,
    assembly: &Assembly,
    coats: &[Coat],
    styles: &Styles,
    warnings: &mut Warnings,
) -> Result<Vec<Option<usize>>> {
    let bodies: Vec<ReadBody> = assembly.bodies.par_iter().map(|&(item, units)| topology::read(item, units)).collect();
    let (variants, variant_of_coat) = variants(&bodies, coats, styles);
    let build = |(body, subsets): &Variant| {
        let mut body = bodies[*body].body.clone();
        body.faces.iter_mut().zip(subsets).for_each(|(face, &subset)| face.subset = subset);
        body.build(&|| Ok(()))
    };
    let built: Vec<Built> = variants.par_iter().map(build).collect::<Result<_>>()?;

    let mut failures: Vec<Error> = bodies.iter().flat_map(|body| body.failures.iter().cloned()).collect();
    let (mut shapes, mut is_reported) = (Vec::new(), vec![false; bodies.len()]);
    for (&(body, _), built) in variants.iter().zip(built) {
        let origins = &bodies[body].origins;
        shapes.push((built.failures.len() < origins.len()).then(|| scene.add_shape(built.splines)));
        if !std::mem::replace(&mut is_reported[body], true) {
            failures
                .extend(built.failures.into_iter().map(|(face, cause)| left_out("face", origins[face].face, cause)));
        }
    }
    if scene.shapes().is_empty() {
        return Err(failures.into_iter().next().unwrap_or_else(|| Error::new("the file has no faces")));
    }
    for failure in failures {
        warnings.add("face", || failure);
    }
    Ok(variant_of_coat.into_iter().map(|variant| shapes[variant]).collect())
}

/// The distinct variants, and which of them each coat comes to.
fn variants(bodies: &[ReadBody], coats: &[Coat], styles: &Styles) -> (Vec<Variant>, Vec<usize>) {
    let (mut variants, mut index_of) = (Vec::new(), FxHashMap::default());
    let index = |coat: &Coat| {
        let subsets = bodies[coat.body].origins.iter().map(|&origin| coat.subset_of(origin, styles)).collect();
        *index_of.entry((coat.body, subsets)).or_insert_with_key(|variant: &Variant| {
            variants.push(variant.clone());
            variants.len() - 1
        })
    };
    let indices = coats.iter().map(index).collect();
    (variants, indices)
}
