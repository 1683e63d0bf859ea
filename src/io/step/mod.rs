//! Reads STEP (ISO 10303-21, in AP203, AP214 and AP242). Each solid or sheet becomes a shape, in millimetres.
//!
//! 1. `syntax` finds the records.
//! 2. `links` and `assembly` find the parts, and `tree` expands them into nodes, coloured by `styles`.
//! 3. `topology` reads each body that is shown, and `shapes` builds it.

mod assembly;
mod geometry;
mod links;
mod representations;
mod shapes;
mod splines;
mod styles;
mod syntax;
mod topology;
mod tree;
mod units;

use std::path::Path;

use glam::{DMat4, DVec3};

use self::assembly::Assembly;
use self::links::Links;
use self::styles::Styles;
use self::syntax::File;
use self::tree::Tree;
use super::encoding;
use super::resolver::Resolver;
use crate::error::{Result, Warnings, bail};
use crate::scene::Scene;

pub(super) fn looks_like_one(text: &str) -> bool {
    syntax::has_first_word(text)
}

pub(super) fn read(bytes: &[u8], _: &Path, _: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    let file = File::index(encoding::decode(bytes)?.0)?;
    let links = Links::gather(&file);
    let assembly = Assembly::read(&file, &links, warnings)?;
    let styles = Styles::read(&file, &links);
    let tree = Tree::expand(&assembly, &styles)?;
    if tree.nodes.is_empty() {
        bail!("the file has no solids or surfaces");
    }

    let mut scene = Scene::default();
    let shape_of_coat = shapes::add(&mut scene, &assembly, &tree.coats, &styles, warnings)?;
    for node in tree.nodes {
        let index = scene.add_node(&*node.name, node.parent, node.coat.and_then(|coat| shape_of_coat[coat]))?;
        scene.set_transform(index, DMat4::from(node.parent_from_node).to_cols_array_2d())?;
    }
    scene.check_is_finite()?;
    scene.looks = styles.looks.into();
    scene.up = Some(DVec3::Z);
    scene.metres_per_unit = Some(0.001);
    Ok(scene)
}
