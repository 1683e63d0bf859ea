//! USD stages, read and written.
//!
//! `layer` reads each file, and `stage` has `openusd` compose them. `walk` reads each `prim` once into a `tree` in which
//! instances share their prototypes, and `expand` turns that into a scene.

mod adjustment;
mod attributes;
mod basis_curves;
mod clips;
mod depth;
mod expand;
mod inherited;
mod instancer;
mod layer;
mod library;
mod materials;
mod mesh;
mod network;
mod nurbs;
mod package;
mod paint;
mod prim;
mod primvar;
mod reading;
mod skeleton;
mod solids;
mod stage;
mod tags;
mod timeline;
mod transform;
mod tree;
mod walk;
mod write;

use std::path::Path;
use std::rc::Rc;

use glam::DVec3;

use self::layer::Value;
use self::prim::Prim;
use self::reading::Reading;
use self::stage::Stage;
use self::timeline::stage_number;
pub(super) use self::write::write;
use super::resolver::Resolver;
use crate::error::{Error, ErrorKind, Result, Warnings};
use crate::limits::IS_IN_BROWSER;
use crate::scene::Scene;

/// What USD takes a stage's unit to be if it does not say.
const CENTIMETRE: f64 = 0.01;

/// Reading and composing recurse as deep as prims nest, which may be [`depth::MAX_DEPTH`].
const STACK_BYTES: usize = 256 << 20;

/// An error of a dependency, with its causes, on one line.
fn failed(error: impl std::fmt::Display) -> Error {
    Error::new(format!("{error:#}").split_whitespace().take(80).collect::<Vec<_>>().join(" "))
}

pub(super) fn read(bytes: &[u8], path: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    if IS_IN_BROWSER {
        return read_stage(bytes, path, resolver, warnings);
    }
    std::thread::scope(|scope| {
        let reader = std::thread::Builder::new().name("usd reader".into()).stack_size(STACK_BYTES);
        let outcome = reader.spawn_scoped(scope, || read_stage(bytes, path, resolver, warnings))?.join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn read_stage(bytes: &[u8], path: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    let stage = Rc::new(Stage::open(bytes, path, resolver)?);
    let root = Prim::root(&stage)?;
    let mut reading = Reading::new(&root, resolver, warnings);
    let roots = walk::read(&root, &mut reading)?;
    let mut scene = expand::expand(&roots, &mut reading)?;
    if !reading.materials.are_all_bound() {
        reading.passed_over.insert("any material that is not used".into());
    }
    let Reading { palette, passed_over, first_failure, .. } = reading;

    let faults = stage.faults();
    if scene.shapes().is_empty() {
        let mut cause = String::from("the stage shows no surface or curve");
        cause.extend(faults.first().map(|fault| format!("; {fault}")));
        cause.extend(passed_over.iter().map(|what| format!("; {what} is passed over")));
        let kind = if passed_over.is_empty() { ErrorKind::Malformed } else { ErrorKind::Unsupported };
        return Err(first_failure.unwrap_or_else(|| Error::new(cause).with_kind(kind)));
    }
    for fault in faults {
        warnings.add("composition", || Error::new(format!("part of the stage is missing: {fault}")));
    }
    let is_z_up = stage.root.root.fields.get("upAxis").and_then(Value::word) == Some("Z");
    scene.up = Some(if is_z_up { DVec3::Z } else { DVec3::Y });
    let unit = stage_number(&stage, "metersPerUnit").filter(|&metres| metres > 0.0);
    scene.metres_per_unit = Some(unit.unwrap_or(CENTIMETRE));
    scene.looks = palette.looks.into();
    scene.sources.passed_over = Vec::from_iter(passed_over).into();
    scene.check_is_finite()?;
    stage.protect_named_files();
    Ok(scene)
}
