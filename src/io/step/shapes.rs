//! Builds the bodies, on every core, and colours them.

use std::collections::hash_map::Entry;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::styles::Styles;
use super::topology::{Origin, ReadBody, left_out};
use super::tree::Coat;
use crate::error::{Error, Result, Warnings};
use crate::geometry::Splines;
use crate::geometry::free_form::{FreeForm, Spline};
use crate::scene::Scene;

/// A body that has been built.
struct Faces<'a> {
    splines: Splines,
    /// One for each spline.
    origins: Vec<Origin<'a>>,
    /// Why each face or shell that is not among them could not be read or built.
    failures: Vec<Error>,
}

/// Adds a shape for each body, in each set of colours that it is shown in. Returns that of each coat, which has none
/// if no face could be made. `report` hears the share of the faces that have been started.
pub(super) fn add(
    scene: &mut Scene,
    mut bodies: Vec<ReadBody>,
    coats: &[Coat],
    styles: &Styles,
    report: &(dyn Fn(f64) -> Result<()> + Sync),
    warnings: &mut Warnings,
) -> Result<Vec<Option<usize>>> {
    // A body is built in its first coat, which is usually its only one.
    let mut is_coated = vec![false; bodies.len()];
    for coat in coats {
        if !std::mem::replace(&mut is_coated[coat.body], true) {
            let ReadBody { body, origins, .. } = &mut bodies[coat.body];
            body.faces.iter_mut().zip(origins).for_each(|(face, origin)| face.subset = coat.subset_of(*origin, styles));
        }
    }
    let (started, count) = (AtomicUsize::new(0), bodies.iter().map(|body| body.origins.len()).sum::<usize>());
    let proceed = || report(started.fetch_add(1, Ordering::Relaxed).min(count) as f64 / count as f64);
    let bodies: Vec<Faces> = bodies.into_par_iter().map(|body| build(body, &proceed)).collect::<Result<_>>()?;

    let (mut shapes, mut shape_of_variant) = (Vec::new(), FxHashMap::default());
    for coat in coats {
        let Faces { splines, origins, .. } = &bodies[coat.body];
        let subsets: Vec<u32> = origins.iter().map(|&origin| coat.subset_of(origin, styles)).collect();
        shapes.push(match shape_of_variant.entry((coat.body, subsets)) {
            _ if origins.is_empty() => None,
            Entry::Occupied(known) => Some(*known.get()),
            Entry::Vacant(new) => {
                proceed()?;
                let shape = scene.add_shape(recoloured(splines, &new.key().1)?);
                Some(*new.insert(shape))
            }
        });
    }

    let mut failures = bodies.into_iter().flat_map(|body| body.failures);
    if scene.shapes().is_empty() {
        return Err(failures.next().unwrap_or_else(|| Error::new("the file has no faces")));
    }
    failures.for_each(|failure| warnings.add("face", || failure));
    Ok(shapes)
}

fn build<'a>(read: ReadBody<'a>, proceed: &(dyn Fn() -> Result<()> + Sync)) -> Result<Faces<'a>> {
    let ReadBody { body, origins, mut failures } = read;
    let built = body.build(proceed)?;
    let mut kept: Vec<Option<Origin>> = origins.iter().copied().map(Some).collect();
    for (face, cause) in built.failures {
        failures.push(left_out("the face", origins[face].face, cause));
        kept[face] = None;
    }
    Ok(Faces { splines: Splines::of_body(built.splines), origins: kept.into_iter().flatten().collect(), failures })
}

/// The copy shares the trims, and the cells that they cut.
fn recoloured(splines: &Splines, subsets: &[u32]) -> Result<Splines> {
    let mut copy = splines.clone();
    for (index, (spline, &subset)) in splines.iter().zip(subsets).enumerate() {
        if spline.form().subset != subset {
            copy.set(index, Spline::new(FreeForm { subset, ..spline.form().clone() })?);
        }
    }
    Ok(copy)
}
