//! What the prims of one stage share as they are read: looks, skeletons, time, and what is said about them.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::library::{Materials, Palette, Rig};
use super::prim::Prim;
use super::timeline::{Budget, Timeline};
use crate::error::{Error, Result, Warnings};
use crate::io::resolver::Resolver;

pub(super) struct Reading<'a> {
    pub warnings: &'a mut Warnings,
    /// What the stage has and the scene will not, each as a few words.
    pub passed_over: BTreeSet<String>,
    /// Why the first prim that was left out could not be read.
    pub first_failure: Option<Error>,
    pub timeline: Timeline,
    pub points_budget: Budget,
    pub transforms_budget: Budget,
    pub materials: Materials<'a>,
    pub palette: Palette,
    /// By the skeleton's path.
    pub rigs: FxHashMap<String, Result<Rc<Rig>>>,
    root: Rc<Prim>,
    /// Those that have been looked up, and their ancestors, by path.
    prims: FxHashMap<String, Rc<Prim>>,
}

impl<'a> Reading<'a> {
    pub fn new(root: &Prim, resolver: &'a Resolver, warnings: &'a mut Warnings) -> Self {
        Self {
            warnings,
            passed_over: BTreeSet::new(),
            first_failure: None,
            timeline: Timeline::of(&root.stage),
            points_budget: Budget::of_points(),
            transforms_budget: Budget::of_transforms(),
            materials: Materials::new(resolver),
            palette: Palette::default(),
            rigs: FxHashMap::default(),
            root: root.clone().into(),
            prims: FxHashMap::default(),
        }
    }

    /// As the stage starts.
    pub fn attributes<'p>(&self, prim: &'p Prim) -> Attributes<'p> {
        Attributes::new(prim, self.timeline.start())
    }

    /// The prims from the top down to the one at a path. Empty if that is not there, or is inactive.
    pub fn lineage(&mut self, path: &str) -> Result<Vec<Rc<Prim>>> {
        let mut lineage: Vec<Rc<Prim>> = Vec::new();
        for name in path.split('/').filter(|name| !name.is_empty()) {
            let parent = lineage.last().unwrap_or(&self.root);
            let prim = match self.prims.get(&format!("{}/{name}", parent.path)) {
                Some(known) => Rc::clone(known),
                None => Rc::new(parent.child(name)?),
            };
            self.prims.entry(prim.path.clone()).or_insert_with(|| Rc::clone(&prim));
            if prim.sites.is_empty() || !prim.is_active() {
                return Ok(Vec::new());
            }
            lineage.push(prim);
        }
        Ok(lineage)
    }

    pub fn prim_at(&mut self, path: &str) -> Result<Option<Rc<Prim>>> {
        Ok(self.lineage(path)?.pop())
    }

    /// Makes a failure a warning, where the rest can be shown without `what`.
    pub fn or_pass_over<T>(&mut self, prim: &Attributes, what: &str, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.pass_over(prim, what, &format!("{error}, so {what} was passed over"))).ok()
    }

    /// They change nothing that is shown, so only saving warns of them.
    pub fn note_unread_primvars(&mut self, prim: &Attributes, read: &[&str]) {
        for name in prim.prim.properties_under("primvars:") {
            if !name.ends_with(":indices") && !name.starts_with("primvars:skel:") && !read.contains(&name) {
                self.passed_over.insert(name.to_owned());
            }
        }
    }

    pub fn warn_of_what_is_not_composed(&mut self, prim: &Attributes) {
        if prim.prim.has("variantSets") {
            self.passed_over.insert("any other variant".into());
        }
        if prim.prim.has("clips") && !prim.prim.clips.as_ref().is_some_and(|clips| clips.are_all_found()) {
            self.warn(prim, "clips", "part of the stage is missing: some value clips cannot be read");
        }
        for target in &prim.prim.missing_references {
            let cause = format!("part of the stage is missing: the reference to {target} brings nothing");
            self.warn(prim, "reference", &cause);
        }
    }

    pub fn warn_of_what_is_held(&mut self, prim: &Attributes) {
        for name in prim.held.take() {
            self.passed_over.insert(format!("the animation of {name}"));
            self.warn(prim, "held", &format!("the animation of {name} is not applied"));
        }
    }

    /// When to sample `count` transforms, as [`Timeline::sample_times`] says. None at all if that would be too many.
    pub fn sample_times(&mut self, times: Vec<f64>, is_linear: bool, count: usize) -> Vec<f64> {
        match self.timeline.sample_times(times, is_linear) {
            Some(times) if self.transforms_budget.take(times.len().saturating_mul(count)) => times,
            _ => {
                self.warn_of_too_much_animation();
                Vec::new()
            }
        }
    }

    pub fn warn_of_too_much_animation(&mut self) {
        self.passed_over.insert("some animation".into());
        let cause = "the stage has more animation than the limit, so some of it stays as it starts";
        self.warnings.add("animation", || Error::new(cause));
    }

    /// Warns of a prim that cannot be read.
    pub fn leave_out(&mut self, prim: &Attributes, error: Error) {
        self.pass_over(prim, "broken prims", &format!("{error}, so this prim is left out"));
        self.first_failure.get_or_insert_with(|| prim.prim.blame(error));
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
