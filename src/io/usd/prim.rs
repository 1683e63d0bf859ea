//! A prim, as the list of places in layers that have an opinion about it.
//!
//! `openusd` follows composition arcs. Each query of its stage costs as much as the prim is deep, so it is asked once,
//! and only about a prim that has an arc of its own. Any other prim's sites are its parent's, one name further down.

use std::rc::Rc;

use openusd::sdf::{self, LayerOffset, Path, Specifier, Value};
use openusd::tf::Token;
use openusd::usd::Stage;
use rustc_hash::FxHashSet;

use crate::error::{Error, ErrorKind, Result, bail};
use crate::io::numbers::quoted;

/// The fields that bring in other sites.
const ARCS: [&str; 5] = ["references", "payload", "inheritPaths", "specializes", "variantSetNames"];

/// An error of the USD reader, with its causes, on one line.
pub(super) fn failed(error: impl std::fmt::Display) -> Error {
    Error::new(format!("{error:#}").split_whitespace().take(80).collect::<Vec<_>>().join(" "))
}

/// One layer's opinion about a prim.
#[derive(Clone)]
pub(super) struct Site {
    layer: Rc<str>,
    pub path: Path,
    /// From the layer's time codes to the stage's.
    pub offset: LayerOffset,
    /// Whether it comes from the parent's sites, and not through one of the prim's own arcs.
    is_local: bool,
    fields: Vec<String>,
    pub properties: Vec<Token>,
}

impl Site {
    /// None if the layer says nothing at `path`.
    fn find(stage: &Stage, layer: &Rc<str>, path: Path, offset: LayerOffset) -> Result<Option<Self>> {
        let Some(fields) = stage.layer(layer).and_then(|layer| layer.data().list_fields(&path)) else {
            return Ok(None);
        };
        let mut site = Self { layer: Rc::clone(layer), path, offset, is_local: true, fields, properties: Vec::new() };
        if let Some(Value::TokenVec(names)) = site.field(stage, "propertyChildren")? {
            site.properties = names;
        }
        Ok(Some(site))
    }

    fn has(&self, field: &str) -> bool {
        self.fields.iter().any(|known| known == field)
    }

    pub fn field(&self, stage: &Stage, field: &str) -> Result<Option<Value>> {
        if !self.has(field) {
            return Ok(None);
        }
        self.with_field(stage, &self.path, field, |value| Ok(value.clone()))
    }

    /// Reads a field of the prim, or of one of its properties, without a copy.
    pub fn with_field<T>(
        &self,
        stage: &Stage,
        path: &Path,
        field: &str,
        read: impl FnOnce(&Value) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(layer) = stage.layer(&self.layer) else { return Ok(None) };
        let value = layer.data().try_field(path, field).map_err(failed)?;
        value.map(|value| read(&value)).transpose()
    }
}

/// Prims with equal keys have the same descendants.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key(Vec<(Rc<str>, Option<Path>, [u64; 2])>);

#[derive(Clone)]
pub(super) struct Prim {
    pub stage: Stage,
    pub path: Path,
    /// From the strongest to the weakest.
    pub sites: Vec<Site>,
    /// Whether its descendants come only from what it refers to, and are shared with every prim that refers to the same.
    pub is_instance: bool,
    /// Whether it or an ancestor has value clips.
    pub is_under_clips: bool,
    /// Whether some layer of its own or an ancestor's moves prims to other paths, which only `openusd` follows.
    is_under_relocates: bool,
}

impl Prim {
    pub fn root(stage: &Stage) -> Result<Self> {
        let mut root = Self {
            stage: stage.clone(),
            path: Path::abs_root(),
            sites: Vec::new(),
            is_instance: false,
            is_under_clips: false,
            is_under_relocates: false,
        };
        root.compose()?;
        Ok(root)
    }

    pub fn child(&self, name: &str) -> Result<Self> {
        // `openusd` never returns from a query about some malformed paths.
        if name.is_empty() || name.contains(['/', '.', '{', '}', '[', ']']) {
            bail!("{} cannot be a prim's name", quoted(name));
        }
        let mut sites = Vec::new();
        for site in self.sites_of_children() {
            let path = site.path.append_path(name).map_err(failed)?;
            sites.extend(Site::find(&self.stage, &site.layer, path, site.offset)?);
        }
        let path = self.path.append_path(name).map_err(failed)?;
        let mut child = Self { stage: self.stage.clone(), path, sites, is_instance: false, ..*self };
        if child.is_under_relocates || ARCS.iter().any(|arc| child.has(arc)) {
            child.compose()?;
            child.is_instance = child.has_arcs() && child.field("instanceable")? == Some(Value::Bool(true));
        }
        child.is_under_clips |= child.has("clips");
        Ok(child)
    }

    /// Replaces the sites that came from the parent with all that `openusd` finds.
    fn compose(&mut self) -> Result<()> {
        let (stage, local) = (&self.stage, std::mem::take(&mut self.sites));
        for node in stage.prim_index(self.path.clone()).graph().map_err(failed)?.nodes() {
            for (id, offset) in stage.node_layer_stack(node) {
                let Some(layer) = stage.layer_identifier(id).map(Rc::<str>::from) else { continue };
                let has_relocates = |layer: &sdf::Layer| layer.data().has_field(&Path::abs_root(), "layerRelocates");
                self.is_under_relocates |= stage.layer(&layer).is_some_and(|layer| has_relocates(&layer));
                let offset = node.map_to_root().time_offset().concatenate(&offset);
                if let Some(site) = Site::find(stage, &layer, node.path().clone(), offset)? {
                    let is_local = local.iter().any(|known| known.layer == site.layer && known.path == site.path);
                    self.sites.push(Site { is_local, ..site });
                }
            }
        }
        Ok(())
    }

    fn sites_of_children(&self) -> impl DoubleEndedIterator<Item = &Site> {
        self.sites.iter().filter(|site| !(self.is_instance && site.is_local))
    }

    pub fn child_names(&self) -> Result<Vec<Token>> {
        if self.is_under_relocates {
            return self.stage.prim(self.path.clone()).child_names().map_err(failed);
        }
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        for site in self.sites_of_children().rev() {
            if let Some(Value::TokenVec(more)) = site.field(&self.stage, "primChildren")? {
                names.extend(more.into_iter().filter(|name| seen.insert(name.clone())));
            }
            if let Some(Value::TokenVec(order)) = site.field(&self.stage, "primOrder")? {
                sdf::apply_ordering(&mut names, &order);
            }
        }
        Ok(names)
    }

    /// The prim at an absolute path, which has no sites if there is none.
    pub fn descendant(&self, path: &Path) -> Result<Self> {
        let mut prim = self.clone();
        for name in path.as_str().split('/').filter(|name| !name.is_empty()) {
            prim = prim.child(name)?;
            if prim.sites.is_empty() {
                break;
            }
        }
        Ok(prim)
    }

    fn has_arcs(&self) -> bool {
        self.sites.iter().any(|site| !site.is_local)
    }

    /// None if no other prim can have the same descendants.
    pub fn key(&self) -> Option<Key> {
        if !self.has_arcs() || (self.is_under_relocates && !self.is_instance) {
            return None;
        }
        let entry = |site: &Site| {
            // A site with no children still counts by its layer, which may override a class that a descendant inherits.
            let path = (!site.is_local || site.has("primChildren")).then(|| site.path.clone());
            (Rc::clone(&site.layer), path, [site.offset.offset, site.offset.scale].map(f64::to_bits))
        };
        let mut entries: Vec<_> = self.sites_of_children().map(entry).collect();
        if self.is_under_clips && (!self.is_instance || self.local_sites().any(|site| site.has("clips"))) {
            entries.push((self.path.as_str().into(), None, [0; 2]));
        }
        Some(Key(entries))
    }

    pub fn local_sites(&self) -> impl Iterator<Item = &Site> {
        self.sites.iter().filter(|site| site.is_local)
    }

    pub fn has(&self, field: &str) -> bool {
        self.sites.iter().any(|site| site.has(field))
    }

    /// The strongest opinion.
    pub fn field(&self, field: &str) -> Result<Option<Value>> {
        self.sites.iter().find(|site| site.has(field)).map_or(Ok(None), |site| site.field(&self.stage, field))
    }

    /// What a user would call it.
    pub fn name(&self) -> Result<String> {
        Ok(match self.field("displayName")? {
            Some(Value::String(name)) if !name.is_empty() => name,
            _ => self.path.name().unwrap_or_default().to_owned(),
        })
    }

    /// Empty for a prim with no type.
    pub fn type_name(&self) -> Result<String> {
        for site in &self.sites {
            if let Some(Value::Token(name)) = site.field(&self.stage, "typeName")?
                && !name.as_str().is_empty()
            {
                return Ok(name.as_str().to_owned());
            }
        }
        Ok(String::new())
    }

    pub fn is_active(&self) -> Result<bool> {
        Ok(self.field("active")? != Some(Value::Bool(false)))
    }

    /// Whether it is a `def`, and not a `class` or only an `over`.
    pub fn is_defined(&self) -> Result<bool> {
        for site in &self.sites {
            match site.field(&self.stage, "specifier")? {
                Some(Value::Specifier(Specifier::Def)) => return Ok(true),
                // A class that is only inherited gives way to a weaker `def`.
                Some(Value::Specifier(Specifier::Class)) if !site.is_local => {
                    let specifier = self.stage.prim(self.path.clone()).specifier().map_err(failed)?;
                    return Ok(specifier == Some(Specifier::Def));
                }
                Some(Value::Specifier(Specifier::Class)) => return Ok(false),
                _ => {}
            }
        }
        Ok(false)
    }

    /// The prims that it refers to and that have brought no opinion, of which `openusd` says nothing.
    pub fn missing_references(&self) -> Result<Vec<String>> {
        let mut targets = Vec::new();
        for site in self.sites.iter().rev() {
            if let Some(Value::ReferenceListOp(list)) = site.field(&self.stage, "references")? {
                targets = list.compose_over(&targets);
            }
        }
        let is_missing = |path: &Path| !path.is_empty() && !self.sites.iter().any(|site| site.path == *path);
        targets.retain(|target| is_missing(&target.prim_path));
        Ok(targets.iter().map(|target| format!("@{}@<{}>", target.asset_path, target.prim_path)).collect())
    }

    /// Names the prim in an error.
    pub fn blame(&self, error: Error) -> Error {
        let kind = if error.kind() == ErrorKind::Limit { ErrorKind::Limit } else { ErrorKind::Malformed };
        Error::new(format!("{}: {error}", self.path)).with_kind(kind)
    }
}
