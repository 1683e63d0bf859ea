//! A prim, as the list of specs that have an opinion about it.
//!
//! Each query of `openusd` costs as much as the prim is deep, so it is asked once, and only about a prim that has an arc
//! of its own. Any other prim's sites are its parent's, one name further down.

use std::rc::Rc;

use openusd::pcp::MapFunction;
use openusd::sdf::{LayerOffset, Path};
use rustc_hash::FxHashSet;

use super::clips::Clips;
use super::failed;
use super::layer::outline::ARCS;
use super::layer::{Edit, PrimSpec, Property, Specifier, Value};
use super::stage::{Layer, Stage};
use crate::error::{Error, ErrorKind, Result};

/// One layer's opinion about a prim.
#[derive(Clone)]
pub(super) struct Site {
    pub layer: Rc<Layer>,
    pub spec: Rc<PrimSpec>,
    /// From the layer's time codes to the stage's, and likewise for paths.
    pub offset: LayerOffset,
    paths: Rc<MapFunction>,
    /// Whether it comes from the parent's sites, and not through one of the prim's own arcs.
    is_local: bool,
}

/// Prims with equal keys have the same descendants.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key(Vec<(*const Layer, Option<*const PrimSpec>, [u64; 2])>);

#[derive(Clone)]
pub(super) struct Prim {
    pub stage: Rc<Stage>,
    /// Empty for the root.
    pub path: String,
    /// From the strongest to the weakest.
    pub sites: Vec<Site>,
    /// Whether its descendants come only from what it refers to, and are shared with every prim that refers to the same.
    pub is_instance: bool,
    /// Its own, or else its nearest ancestor's.
    pub clips: Option<Rc<Clips>>,
    /// The prims that it refers to and that have brought no opinion, of which `openusd` says nothing.
    pub missing_references: Vec<String>,
    /// Whether some layer of its own or an ancestor's moves prims to other paths, which only `openusd` follows.
    is_under_relocates: bool,
}

impl Prim {
    pub fn root(stage: &Rc<Stage>) -> Result<Self> {
        let mut root = Self {
            stage: Rc::clone(stage),
            path: String::new(),
            sites: Vec::new(),
            is_instance: false,
            clips: None,
            missing_references: Vec::new(),
            is_under_relocates: false,
        };
        root.compose()?;
        Ok(root)
    }

    /// It has no sites if there is none.
    pub fn child(&self, name: &str) -> Result<Self> {
        let below =
            |site: &Site| Some(Site { spec: Rc::clone(site.spec.children.get(name)?), is_local: true, ..site.clone() });
        let mut child = Self {
            stage: Rc::clone(&self.stage),
            path: format!("{}/{name}", self.path),
            sites: self.sites_of_children().filter_map(below).collect(),
            is_instance: false,
            clips: self.clips.clone(),
            missing_references: Vec::new(),
            is_under_relocates: self.is_under_relocates,
        };
        // A name may come from a relationship, and `openusd` never returns from a query about some malformed paths.
        let is_moved_here = || self.is_under_relocates && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if ARCS.iter().any(|arc| child.has(arc)) || is_moved_here() {
            child.compose()?;
            child.is_instance = child.has_arcs() && child.flag("instanceable") == Some(true);
        }
        let clips_of = |it: &Site| Clips::of(&it.spec, &child.path, &it.layer, it.offset, &self.stage);
        if let Some(clips) = child.sites.iter().find_map(clips_of) {
            child.clips = Some(clips.into());
        }
        Ok(child)
    }

    fn composed_path(&self) -> Result<Path> {
        if self.path.is_empty() { Ok(Path::abs_root()) } else { Path::new(&self.path).map_err(failed) }
    }

    /// Replaces the sites that came from the parent with all that `openusd` finds.
    fn compose(&mut self) -> Result<()> {
        let (composer, local, mut reached) = (&self.stage.composer, std::mem::take(&mut self.sites), Vec::new());
        for node in composer.prim_index(self.composed_path()?).graph().map_err(failed)?.nodes() {
            let paths = Rc::new(node.map_to_root().clone());
            for (id, offset) in composer.node_layer_stack(node) {
                let Some(layer) = composer.layer_identifier(id).and_then(|it| self.stage.layer(&it)) else { continue };
                self.is_under_relocates |= layer.root.fields.has("relocates");
                let Some(spec) = layer.root.at_path(node.path().as_str()).cloned() else { continue };
                let is_local = local.iter().any(|known| Rc::ptr_eq(&known.spec, &spec));
                let offset = paths.time_offset().concatenate(&offset);
                self.sites.push(Site { layer, spec, offset, paths: Rc::clone(&paths), is_local });
                reached.push(node.path().to_string());
            }
        }
        let mut targets = Vec::new();
        for (edit, value) in self.edits("references") {
            edit.apply(&mut targets, value.targets().iter().map(|it| (&it.asset, &it.path)).collect());
        }
        // A layer that cannot be read has a warning of its own.
        let is_read = |asset: &str| self.sites.iter().any(|site| self.stage.layer_named(asset, &site.layer).is_some());
        targets.retain(|(asset, path)| {
            !path.is_empty() && !reached.contains(path) && (asset.is_empty() || is_read(asset))
        });
        self.missing_references = targets.iter().map(|(asset, path)| format!("@{asset}@<{path}>")).collect();
        Ok(())
    }

    fn sites_of_children(&self) -> impl DoubleEndedIterator<Item = &Site> {
        self.sites.iter().filter(|site| !(self.is_instance && site.is_local))
    }

    /// Those that are active, and are a `def`.
    pub fn children(&self) -> Result<Vec<Self>> {
        let mut children = self.child_names()?.iter().map(|name| self.child(name)).collect::<Result<Vec<_>>>()?;
        children.retain(|child| child.is_active() && child.is_defined());
        Ok(children)
    }

    fn child_names(&self) -> Result<Vec<String>> {
        if self.is_under_relocates {
            let names = self.stage.composer.prim(self.composed_path()?).child_names().map_err(failed)?;
            return Ok(names.iter().map(|name| name.as_str().to_owned()).collect());
        }
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        for Site { spec, .. } in self.sites_of_children().rev() {
            names.extend(spec.child_names.iter().filter(|&name| seen.insert(name)).cloned());
            if let Some(order) = spec.fields.get("primOrder") {
                Edit::Reorder.apply(&mut names, order.words().to_vec());
            }
        }
        Ok(names)
    }

    fn has_arcs(&self) -> bool {
        self.sites.iter().any(|site| !site.is_local)
    }

    /// None if no other prim can have the same descendants.
    pub fn key(&self) -> Option<Key> {
        let has_own_clips = self.local_sites().any(|site| site.spec.fields.has("clips"));
        let is_special = self.is_under_relocates || self.clips.is_some();
        if !self.has_arcs() || has_own_clips || (is_special && !self.is_instance) {
            return None;
        }
        let entry = |site: &Site| {
            // A site with no children still counts by its layer, which may override a class that a descendant inherits.
            let spec = (!site.is_local || !site.spec.children.is_empty()).then_some(Rc::as_ptr(&site.spec));
            (Rc::as_ptr(&site.layer), spec, [site.offset.offset, site.offset.scale].map(f64::to_bits))
        };
        Some(Key(self.sites_of_children().map(entry).collect()))
    }

    pub fn local_sites(&self) -> impl Iterator<Item = &Site> {
        self.sites.iter().filter(|site| site.is_local)
    }

    pub fn has(&self, field: &str) -> bool {
        self.sites.iter().any(|site| site.spec.fields.has(field))
    }

    /// The strongest opinion.
    fn field(&self, field: &str) -> Option<&Value> {
        self.sites.iter().find_map(|site| site.spec.fields.get(field))
    }

    fn flag(&self, field: &str) -> Option<bool> {
        Some(self.field(field)?.number()? != 0.0)
    }

    /// Every change to a list, from the weakest.
    pub fn edits(&self, field: &str) -> impl Iterator<Item = (Edit, &Value)> {
        self.sites.iter().rev().flat_map(move |site| site.spec.fields.edits(field))
    }

    /// The opinions about a property, from the strongest.
    pub fn opinions(&self, name: &str) -> impl DoubleEndedIterator<Item = (&Site, &Property)> {
        self.sites.iter().filter_map(move |site| Some((site, site.spec.properties.get(name)?)))
    }

    /// The names of its properties that start so, in order.
    pub fn properties_under(&self, prefix: &str) -> Vec<&str> {
        let all = self.sites.iter().flat_map(|site| site.spec.properties.keys());
        let mut names: Vec<&str> = all.map(String::as_str).filter(|name| name.starts_with(prefix)).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// What a relationship leads to, or an attribute is connected to, as paths on the stage.
    pub fn targets(&self, name: &str) -> Vec<String> {
        let mut targets = Vec::new();
        for (site, property) in self.opinions(name).rev() {
            let on_stage = |path: &String| site.paths.map_source_to_target(&Path::new(path).ok()?);
            for (edit, paths) in property.fields.edits(Property::TARGETS) {
                let paths = paths.words().iter().filter_map(on_stage);
                edit.apply(&mut targets, paths.map(|path| path.to_string()).collect());
            }
        }
        targets
    }

    /// What a user would call it.
    pub fn name(&self) -> &str {
        let given = self.field("displayName").and_then(Value::word).filter(|name| !name.is_empty());
        given.unwrap_or_else(|| self.path.rsplit('/').next().unwrap_or_default())
    }

    /// Empty for a prim with no type.
    pub fn type_name(&self) -> &str {
        self.sites.iter().map(|site| &*site.spec.type_name).find(|name| !name.is_empty()).unwrap_or_default()
    }

    pub fn is_active(&self) -> bool {
        self.flag("active") != Some(false)
    }

    /// Whether it is a `def`, and not a `class` or only an `over`. A class that is only inherited gives way.
    fn is_defined(&self) -> bool {
        let decides = |site: &&Site| match site.spec.specifier {
            Specifier::Def => true,
            Specifier::Class => site.is_local,
            Specifier::Over => false,
        };
        self.sites.iter().find(decides).is_some_and(|site| site.spec.specifier == Specifier::Def)
    }

    /// Names the prim in an error.
    pub fn blame(&self, error: Error) -> Error {
        let kind = if error.kind() == ErrorKind::Limit { ErrorKind::Limit } else { ErrorKind::Malformed };
        Error::new(format!("{}: {error}", if self.path.is_empty() { "/" } else { &self.path })).with_kind(kind)
    }
}
