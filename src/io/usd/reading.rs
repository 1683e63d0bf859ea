//! What the prims of one stage share as they are read: colours, time, and what is said about them.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::primvar::{Place, Primvar, Rate};
use super::timeline::{Budget, Timeline};
use crate::error::{Error, Result, Warnings};
use crate::scene::{Looks, Material, Subset};

/// The material that stands for the display colour with this index.
pub(super) fn colour_material(index: usize, diffuse: Vec3) -> Material {
    Material { is_defined: true, diffuse, ..Material::clay(&format!("colour{}", index + 1)) }
}

pub(super) struct Reading<'a> {
    pub warnings: &'a mut Warnings,
    /// What the stage has and the scene will not, each as a few words.
    pub passed_over: BTreeSet<String>,
    pub timeline: Timeline,
    pub points_budget: Budget,
    pub transforms_budget: Budget,
    pub looks: Looks,
    materials: FxHashMap<[u32; 3], usize>,
    subsets: FxHashMap<Subset, u32>,
}

impl<'a> Reading<'a> {
    pub fn new(timeline: Timeline, warnings: &'a mut Warnings) -> Self {
        Self {
            warnings,
            passed_over: BTreeSet::new(),
            timeline,
            points_budget: Budget::of_points(),
            transforms_budget: Budget::of_transforms(),
            looks: Looks::default(),
            materials: FxHashMap::default(),
            subsets: FxHashMap::default(),
        }
    }

    /// The subset of this group, with a material of this linear colour.
    pub fn subset(&mut self, group: &str, colour: Option<[f64; 3]>) -> u32 {
        let Looks { subsets, materials } = &mut self.looks;
        let material = colour.map(|colour| {
            let diffuse = DVec3::from(colour).as_vec3().clamp(Vec3::ZERO, Vec3::ONE);
            *self.materials.entry((diffuse + 0.0).to_array().map(f32::to_bits)).or_insert_with(|| {
                materials.push(Arc::new(colour_material(materials.len(), diffuse)));
                materials.len() - 1
            })
        });
        *self.subsets.entry(Subset { group: Some(group.to_owned()), material }).or_insert_with_key(|subset| {
            subsets.push(subset.clone());
            subsets.len() as u32 - 1
        })
    }

    /// The surface does not need a primvar, so one that cannot be used is only a warning.
    pub fn primvar<const N: usize>(
        &mut self,
        prim: &Attributes,
        name: &str,
        counts: Place,
        rates: &[Rate],
    ) -> Option<Primvar<N>> {
        Primvar::read(prim, name, counts, rates).unwrap_or_else(|error| {
            self.pass_over(prim, name, &format!("{error}, so it was passed over"));
            None
        })
    }

    /// They change nothing that is shown, so only saving warns of them.
    pub fn note_unread_primvars(&mut self, prim: &Attributes, read: &[&str]) {
        for name in prim.prim.sites.iter().flat_map(|site| &site.properties).map(|name| name.as_str()) {
            if name.starts_with("primvars:") && !name.ends_with(":indices") && !read.contains(&name) {
                self.passed_over.insert(name.to_owned());
            }
        }
    }

    pub fn warn_of_what_is_not_applied(&mut self, prim: &Attributes) -> Result<()> {
        if prim.prim.has("variantSetNames") {
            self.passed_over.insert("any other variant".into());
        }
        if prim.prim.has("clips") {
            self.warn(prim, "clips", "value clips may not be applied");
        }
        // Read apart from the rest, so that they get no second warning if they change with time.
        let marks = Attributes::new(prim.prim, prim.time);
        if marks.token("visibility")?.as_deref() == Some("invisible") {
            self.pass_over(prim, "visibility", "this is marked invisible, and is shown all the same");
        } else if !marks.held.borrow().is_empty() {
            self.pass_over(prim, "visibility", "this is marked invisible at times, and is shown all the same");
        }
        if let Some(purpose @ ("guide" | "proxy")) = marks.token("purpose")?.as_deref() {
            self.pass_over(prim, "purpose", &format!("this is marked as a {purpose}, and is shown all the same"));
        }
        for target in prim.prim.missing_references()? {
            let cause = format!("part of the stage is missing: the reference to {target} brings nothing");
            self.warn(prim, "reference", &cause);
        }
        Ok(())
    }

    pub fn warn_of_what_is_held(&mut self, prim: &Attributes) {
        for name in prim.held.take() {
            self.passed_over.insert(format!("the animation of {name}"));
            self.warn(prim, "held", &format!("the animation of {name} is not applied"));
        }
    }

    pub fn warn_of_too_much_animation(&mut self) {
        self.passed_over.insert("some animation".into());
        let cause = "the stage has more animation than the limit, so some of it stays as it starts";
        self.warnings.add("animation", || Error::new(cause));
    }

    /// Warns of something that a saved copy will lack.
    pub fn pass_over(&mut self, prim: &Attributes, what: &str, cause: &str) {
        self.passed_over.insert(what.to_owned());
        self.warn(prim, what, cause);
    }

    pub fn warn(&mut self, prim: &Attributes, kind: &str, cause: &str) {
        self.warnings.add(kind, || prim.prim.blame(Error::new(cause)));
    }
}
