//! USD stages, read and written.
//!
//! `layers` hands files to `openusd`, which composes them. `walk` reads each `prim` once into a `tree` in which
//! instances share their prototypes, and `expand` turns that into a scene.

mod attributes;
mod binary;
mod expand;
mod instancer;
mod layers;
mod mesh;
mod nurbs;
mod package;
mod prim;
mod primvar;
mod reading;
mod text;
mod timeline;
mod transform;
mod tree;
mod walk;
mod write;

use std::path::Path;

use glam::DVec3;

use self::attributes::words;
use self::prim::{Prim, failed};
use self::reading::Reading;
use self::timeline::{Timeline, stage_number};
pub(super) use self::write::write;
use super::resolver::Resolver;
use crate::error::{Error, ErrorKind, Result, Warnings, bail};
use crate::scene::Scene;

/// A panic on this thread becomes an error, so nothing need be printed about it.
const GUARDED_THREAD: &str = "usd reader";

/// What USD takes a stage's unit to be if it does not say.
const CENTIMETRE: f64 = 0.01;

/// Keeps the process's panic hook from hearing of a panic that lissom turns into an [`Error`], as it does when a broken
/// file stops the USD reader that it depends on. Call it once, after setting any hook of your own.
pub fn silence_caught_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().name() != Some(GUARDED_THREAD) {
            report(panic);
        }
    }));
}

pub(super) fn read(bytes: &[u8], path: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    // The USD reader recurses as deep as a file nests, and is not proof against every broken file.
    let reader = std::thread::Builder::new().name(GUARDED_THREAD.into()).stack_size(256 << 20);
    let outcome = std::thread::scope(|scope| {
        reader.spawn_scoped(scope, || read_stage(bytes, path, resolver, warnings)).map(|thread| thread.join())
    })?;
    outcome.unwrap_or_else(|_| bail!("the file is broken in a way that stopped the USD reader"))
}

fn read_stage(bytes: &[u8], path: &Path, resolver: &Resolver, warnings: &mut Warnings) -> Result<Scene> {
    let stage = layers::open(bytes, path, resolver)?;
    let mut reading = Reading::new(Timeline::of(&stage)?, warnings);
    let roots = walk::read(&Prim::root(&stage)?, &mut reading)?;
    let mut scene = expand::expand(&roots, &mut reading)?;
    let Reading { looks, passed_over, .. } = reading;

    let faults = stage.composition_errors();
    for fault in &faults {
        warnings.add("composition", || Error::new(format!("part of the stage is missing: {fault}")));
    }
    if scene.instances().is_empty() {
        let mut cause = String::from("the stage holds no Mesh, NurbsPatch or NurbsCurves");
        cause.extend(faults.first().map(|fault| format!("; {fault}")));
        cause.extend(passed_over.iter().map(|what| format!("; {what} is passed over")));
        let kind = if passed_over.is_empty() { ErrorKind::Malformed } else { ErrorKind::Unsupported };
        return Err(Error::new(cause).with_kind(kind));
    }
    let up = stage.stage_metadata("upAxis").map_err(failed)?;
    scene.up = Some(if up.is_some_and(|axis| words(&axis) == ["Z"]) { DVec3::Z } else { DVec3::Y });
    let unit = stage_number(&stage, "metersPerUnit")?.filter(|&metres| metres > 0.0);
    scene.metres_per_unit = Some(unit.unwrap_or(CENTIMETRE));
    scene.looks = looks.into();
    scene.sources.passed_over = Vec::from_iter(passed_over).into();
    scene.check_is_finite()?;
    layers::protect_named_files(&stage, resolver);
    Ok(scene)
}
