//! STL: loose triangles, as text or in binary.
//!
//! `stl_io` is not used, since it takes a binary file that starts with `solid` for text, and stops after one solid.

mod binary;
mod text;
mod write;

use std::path::Path;

pub(super) use self::write::MESH;
use super::mesh_builder::MeshBuilder;
use super::resolver::Resolver;
use super::statements::statements;
use super::{encoding, signature};
use crate::error::{Result, Warnings, bail};
use crate::scene::{Looks, Scene};

/// A facet's normal is not read. Its winding says the same, and is right far more often.
pub(super) fn read(bytes: &[u8], _: &Path, _: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    let (mut mesh, mut looks) = (MeshBuilder::default(), Looks::default());
    if is_text(bytes) {
        looks.subsets = text::read(&encoding::decode(bytes)?.0, &mut mesh, warnings)?;
    } else {
        binary::read(bytes, &mut mesh, warnings)?;
    }
    let mut scene = Scene::of_shapes(mesh.finish(warnings)?);
    if scene.shapes().is_empty() {
        bail!("the file holds no triangles");
    }
    scene.looks = looks.into();
    signature::apply(&String::from_utf8_lossy(&bytes[..bytes.len().min(binary::TITLE_BYTES)]), &mut scene);
    Ok(scene)
}

/// A binary file may start with `solid` too. But it has the length that its count gives, or if damaged, zeros in that.
fn is_text(bytes: &[u8]) -> bool {
    let Ok((start, _)) = encoding::decode(&bytes[..bytes.len().min(1024)]) else { return false };
    let has_keyword = statements(&start).any(|statement| text::Keyword::of(statement.keyword).is_some());
    has_keyword && !start.trim_end_matches('\0').contains('\0') && !binary::has_its_length(bytes)
}
