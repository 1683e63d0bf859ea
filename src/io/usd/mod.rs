//! Reads meshes and NURBS from a composed USD stage, in world space, each attribute at its first time sample.

mod attributes;
mod binary;
mod layers;
mod mesh;
mod nurbs;
mod text;
mod write;

use std::path::Path;
use std::sync::Arc;

use glam::{DMat4, DVec3, Vec3};
use openusd::sdf::Value;
use openusd::usd::PrimPredicate;
use rustc_hash::FxHashMap;

use self::attributes::{Attributes, failed};
pub(super) use self::write::write;
use crate::error::{Warnings, bail};
use crate::scene::{Looks, Material, Model, Subset};
use crate::{Error, Result};

pub(super) const EXTENSIONS: [&str; 4] = ["usd", "usda", "usdc", "usdz"];

/// A panic on this thread becomes an error, so nothing need be printed about it.
pub(crate) const GUARDED_THREAD: &str = "usd reader";

pub(super) fn read(
    _bytes: &[u8],
    path: &Path,
    _resolver: &super::resolver::Resolver,
    warnings: &mut Warnings,
) -> Result<crate::Scene> {
    // The USD reader recurses as deep as a file nests, and is not proof against every broken file.
    let reader = std::thread::Builder::new().name(GUARDED_THREAD.into()).stack_size(256 << 20);
    let outcome = std::thread::scope(|scope| {
        reader.spawn_scoped(scope, || read_stage(path, warnings)).map(|thread| thread.join())
    })?;
    outcome
        .unwrap_or_else(|_| bail!("the file is broken in a way that stopped the USD reader"))
        .map(|model| (&model).into())
}

/// A prim that is to be read, and where its results go.
struct Reading<'a> {
    prim: Attributes,
    world_from_local: DMat4,
    model: &'a mut Model,
    warnings: &'a mut Warnings,
}

impl Reading<'_> {
    fn points(&self) -> Result<Vec<DVec3>> {
        Ok(self
            .prim
            .tuples::<3>("points")?
            .into_iter()
            .map(|point| self.world_from_local.transform_point3(point.into()))
            .collect())
    }

    /// A mirroring transform and `leftHanded` each reverse the winding.
    fn is_reversed(&self) -> Result<bool> {
        Ok((self.prim.token("orientation")?.as_deref() == Some("leftHanded"))
            != (self.world_from_local.determinant() < 0.0))
    }

    /// A part named for the prim, with a material of this linear colour.
    fn subset(&mut self, colour: Option<Vec3>) -> u32 {
        let Looks { subsets, materials } = Arc::make_mut(&mut self.model.looks);
        let material = colour.map(|colour| colour.max(Vec3::ZERO).min(Vec3::ONE)).map(|diffuse| {
            materials.iter().position(|known| known.diffuse == diffuse).unwrap_or_else(|| {
                materials.push(Arc::new(Material {
                    is_defined: true,
                    diffuse,
                    ..Material::clay(&format!("colour{}", materials.len() + 1))
                }));
                materials.len() - 1
            })
        });
        subsets.push(Subset { group: self.prim.path().rsplit('/').next().map(str::to_owned), material });
        subsets.len() as u32 - 1
    }

    fn warn_of_what_is_not_applied(&mut self) -> Result<()> {
        if self.prim.0.has_clips().map_err(failed)? {
            self.warn("clips", "value clips may not be applied");
        }
        if self.prim.token("visibility")?.as_deref() == Some("invisible") {
            self.warn("invisible", "this is marked invisible, and is shown all the same");
        }
        if let Some(purpose @ ("guide" | "proxy")) = self.prim.token("purpose")?.as_deref() {
            self.warn("purpose", &format!("this is marked as a {purpose}, and is shown all the same"));
        }
        for operation in self.prim.splined_operations()? {
            self.warn("spline", &format!("the animation spline of {operation} is not applied"));
        }
        for target in self.prim.missing_references()? {
            self.warn("reference", &format!("part of the stage is missing: the reference to {target} brings nothing"));
        }
        Ok(())
    }

    fn warn(&mut self, kind: &str, cause: &str) {
        self.warnings.add(kind, || Error::new(format!("{}: {cause}", self.prim.path())));
    }
}

fn read_stage(path: &Path, warnings: &mut Warnings) -> Result<Model> {
    let (stage, _folder) = layers::open(path)?;
    let mut paths = Vec::new();
    stage.traverse(PrimPredicate::DEFAULT_PROXIES, |path| paths.push(path.clone())).map_err(failed)?;
    let is_z_up =
        matches!(stage.stage_metadata("upAxis").map_err(failed)?, Some(Value::Token(axis)) if axis.as_str() == "Z");
    let mut model = Model { up: Some(if is_z_up { DVec3::Z } else { DVec3::Y }), ..Model::default() };

    // A prim that has no entry is passed over, with all that is under it.
    let mut transforms = FxHashMap::from_iter([(String::new(), DMat4::IDENTITY)]);
    let mut passed_over = std::collections::BTreeSet::new();
    for path in paths {
        let Some(&parent) = path.as_str().rsplit_once('/').and_then(|(parent, _)| transforms.get(parent)) else {
            continue;
        };
        let (prim, name) = (Attributes(stage.prim(path.clone())), path.as_str().to_owned());
        let read = || {
            let kind = prim.0.type_name().map_err(failed)?.map_or(String::new(), |kind| kind.as_str().to_owned());
            // USD ignores the transform of a prim whose type has none.
            let world_from_local = if matches!(&*kind, "" | "Scope") { parent } else { prim.transform(parent)? };
            let mut reading = Reading { world_from_local, prim, model: &mut model, warnings };
            reading.warn_of_what_is_not_applied()?;
            match &*kind {
                "Mesh" => reading.mesh()?,
                "NurbsPatch" => reading.patch()?,
                "NurbsCurves" => reading.curves()?,
                "" | "Xform" | "Scope" => {}
                _ => {
                    reading.warn(&kind, &format!("a {kind} was passed over"));
                    passed_over.insert(kind.clone());
                }
            }
            Ok(Some(reading.world_from_local).filter(|_| !matches!(&*kind, "Material" | "PointInstancer")))
        };
        let transform = read().map_err(|error: Error| Error::new(format!("{name}: {error}")))?;
        transforms.extend(transform.map(|transform| (name, transform)));
    }

    let faults = stage.composition_errors();
    for fault in &faults {
        warnings.add("composition", || Error::new(format!("part of the stage is missing: {fault}")));
    }
    if model.is_empty() {
        let reasons: Vec<String> = faults
            .iter()
            .take(1)
            .map(ToString::to_string)
            .chain(passed_over.iter().map(|kind| format!("{kind} is passed over")))
            .collect();
        bail!(
            "the stage holds no Mesh, NurbsPatch or NurbsCurves{}",
            reasons.iter().map(|reason| format!("; {reason}")).collect::<String>()
        );
    }
    Ok(model)
}
