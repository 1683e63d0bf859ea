//! Reads glTF 2, as JSON or as GLB. Its meshes become plain ones, and its nodes the scene's.
//!
//! The `gltf` crate is not used. Its validation panics on an accessor that is not there, and it holds transforms in
//! single precision, which moves a model that lies far from the origin.

mod accessor;
mod container;
mod file;
mod materials;
mod mesh;
mod nodes;
mod pose;
mod schema;

use std::path::Path;

use glam::DVec3;

use self::file::File;
use self::schema::Document;
use super::numbers::quoted;
use super::resolver::Resolver;
use crate::error::{Result, Warnings, bail};
use crate::scene::Scene;

const EXTENSIONS_READ: [&str; 4] = [
    "EXT_mesh_gpu_instancing",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

const COMPRESSIONS: [&str; 3] = ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"];

pub(super) fn read(bytes: &[u8], path: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    let (document, binary) = container::read(bytes)?;
    // A file that only uses compression also has the plain data.
    if let Some(name) = document.extensions_required.iter().find(|name| COMPRESSIONS.contains(&name.as_str())) {
        bail!(Unsupported: "the meshes are compressed with {name}, which is not read; export them with no compression");
    }
    let file = File::new(&document, binary, bytes.len(), path.parent().unwrap_or(path), resolver);
    let mut scene = nodes::read(&file, warnings)?;
    if scene.instances().is_empty() {
        bail!("the file shows no faces or lines");
    }
    scene.check_is_finite()?;
    scene.up = Some(DVec3::Y);
    scene.metres_per_unit = Some(1.0);
    scene.sources.passed_over = warn_of_the_rest(&document, warnings).into();
    Ok(scene)
}

/// Returns what it has warned of.
fn warn_of_the_rest(document: &Document, warnings: &mut Warnings) -> Vec<String> {
    let kinds = [
        (!document.animations.is_empty(), "animation"),
        (!document.cameras.is_empty(), "a camera"),
        (document.scenes.len() > 1, "every scene but the default one"),
    ];
    let mut passed_over: Vec<String> = kinds.iter().filter(|(has, _)| *has).map(|&(_, what)| what.into()).collect();
    let extensions = document.extensions_used.iter().filter(|name| !EXTENSIONS_READ.contains(&name.as_str()));
    passed_over.extend(extensions.map(|name| format!("the extension {}", quoted(name))));
    for what in &passed_over {
        warnings.note(what, format_args!("{what} was passed over"));
    }
    passed_over
}
