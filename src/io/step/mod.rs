//! Reads STEP (ISO 10303-21, in AP203, AP214 and AP242). Each solid or sheet becomes a shape, in millimetres.
//!
//! 1. `syntax` finds the records.
//! 2. `links` and `assembly` find the parts, and `tree` expands them into nodes, coloured by `styles`.
//! 3. `topology` reads each body that is shown, and `shapes` builds it.

mod assembly;
mod geometry;
mod links;
mod omissions;
mod representations;
mod shapes;
mod splines;
mod styles;
mod syntax;
#[cfg(test)]
mod tests;
mod topology;
mod tree;
mod units;

use std::path::Path;

use glam::{DMat4, DVec3};
use rayon::prelude::*;

use self::assembly::Assembly;
use self::links::Links;
use self::styles::Styles;
use self::syntax::File;
use self::tree::Tree;
use super::encoding;
use super::resolver::Resolver;
use crate::error::{Result, Warnings};
use crate::scene::Scene;

pub(super) fn looks_like_one(text: &str) -> bool {
    syntax::has_first_word(text)
}

/// About how much of the time has passed once the bodies are read, and have yet to be built.
const SHARE_BEFORE_BUILDING: f64 = 0.1;

pub(super) fn read(bytes: &[u8], _: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    resolver.report(0.0)?;
    let file = File::index(encoding::decode(bytes)?.0)?;
    let links = Links::gather(&file);
    let assembly = Assembly::read(&file, &links, warnings)?;
    let styles = Styles::read(&file, &links);
    file.check_effort()?;
    let tree = Tree::expand(&assembly, &styles)?;
    if tree.nodes.is_empty() {
        return Err(assembly.omissions.into_error());
    }

    let proceed = || resolver.report(SHARE_BEFORE_BUILDING / 2.0).and_then(|()| file.check_effort());
    let read_body = |&(item, units)| proceed().map(|()| topology::read(item, units, &proceed));
    let bodies = assembly.bodies.par_iter().map(read_body).collect::<Result<Vec<_>>>()?;
    proceed()?;

    let mut scene = Scene::default();
    let report = |share| resolver.report(SHARE_BEFORE_BUILDING + (1.0 - SHARE_BEFORE_BUILDING) * share);
    let shape_of_coat = shapes::add(&mut scene, bodies, &tree.coats, &styles, &report, warnings)?;
    for node in tree.nodes {
        let index = scene.add_node(&*node.name, node.parent, node.coat.and_then(|coat| shape_of_coat[coat]))?;
        scene.set_transform(index, DMat4::from(node.parent_from_node).to_cols_array_2d())?;
    }
    scene.check_is_finite()?;
    scene.looks = styles.looks.into();
    scene.up = Some(DVec3::Z);
    scene.metres_per_unit = Some(0.001);
    scene.sources.passed_over = assembly.omissions.warn(&file, warnings).into();
    Ok(scene)
}
