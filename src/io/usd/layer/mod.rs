//! One USD file, as a tree of opinions about prims. This is the only code that reads a layer's bytes.
//!
//! `openusd` has readers of its own, but they refuse valid files and panic on damaged ones. So it is shown only the
//! [`outline`] that it needs to compose a stage, which is always well formed.

mod binary;
pub(super) mod outline;
mod text;
mod value;

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(super) use self::value::{Edit, Fields, Target, Value};
use crate::error::{Result, bail};
use crate::io::numbers::quoted;

/// The spec at a layer's root, whose fields are the layer's metadata.
pub(super) fn read(bytes: Vec<u8>) -> Result<PrimSpec> {
    if bytes.starts_with(binary::MAGIC) {
        return binary::read(bytes);
    }
    text::read(&String::from_utf8_lossy(&bytes))
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Specifier {
    Def,
    #[default]
    Over,
    Class,
}

/// What one layer, or one variant in it, says about a prim. Fields have the names that a text layer gives them.
#[derive(Default)]
pub(super) struct PrimSpec {
    pub specifier: Specifier,
    /// Empty if it names none.
    pub type_name: String,
    pub fields: Fields,
    pub properties: FxHashMap<String, Property>,
    /// In the file's order.
    pub child_names: Vec<String>,
    pub children: FxHashMap<String, Rc<PrimSpec>>,
    pub variants: Vec<Variant>,
}

pub(super) struct Variant {
    pub set: String,
    pub name: String,
    pub spec: Rc<PrimSpec>,
}

impl PrimSpec {
    fn add_child(&mut self, name: String, child: Self) -> Result<()> {
        if !is_identifier(&name) {
            bail!("{} cannot be a prim's name", quoted(&name));
        }
        if self.children.insert(name.clone(), child.into()).is_some() {
            bail!("there are two prims called {}", quoted(&name));
        }
        self.child_names.push(name);
        Ok(())
    }

    fn add_variant(&mut self, set: &str, name: &str, spec: Self) -> Result<()> {
        if let Some(bad) = [set, name].into_iter().find(|name| !is_variant_name(name)) {
            bail!("{} cannot be a variant's name", quoted(bad));
        }
        self.variants.push(Variant { set: set.into(), name: name.into(), spec: spec.into() });
        Ok(())
    }

    /// The spec at a path such as `/jar{top=closed}lid`.
    pub fn at_path<'a>(self: &'a Rc<Self>, path: &str) -> Option<&'a Rc<Self>> {
        let mut spec = self;
        for step in path.split(['/', '{', '}']).filter(|step| !step.is_empty()) {
            spec = match step.split_once('=') {
                Some((set, name)) => &spec.variants.iter().find(|it| it.set == set && it.name == name)?.spec,
                None => spec.children.get(step)?,
            };
        }
        Some(spec)
    }

    /// Every file that it or a spec under it names, whether or not a stage would use that.
    pub fn list_named_files(&self, names: &mut Vec<String>) {
        for (_, value) in self.fields.edits("references").chain(self.fields.edits("payload")) {
            names.extend(value.targets().iter().map(|target| target.asset.clone()));
        }
        for property in self.properties.values().filter(|property| property.type_name.starts_with("asset")) {
            for stored in property.default.iter().chain(property.samples.iter().map(|(_, stored)| stored)) {
                names.extend(stored.get().iter().flat_map(|value| value.words()).cloned());
            }
        }
        for spec in self.children.values().chain(self.variants.iter().map(|variant| &variant.spec)) {
            spec.list_named_files(names);
        }
    }
}

fn is_identifier(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| !c.is_ascii() || c.is_ascii_alphanumeric() || c == '_')
}

fn is_variant_name(name: &str) -> bool {
    is_identifier(&name.replace(['-', '|', '.'], "_"))
}

/// An attribute or a relationship.
#[derive(Default)]
pub(super) struct Property {
    /// As in `point3f[]`. Empty for a relationship.
    pub type_name: String,
    /// Its metadata. What it is connected or related to is in [`TARGETS`](Self::TARGETS), as absolute paths.
    pub fields: Fields,
    pub default: Option<Stored>,
    pub samples: Vec<(f64, Stored)>,
}

impl Property {
    pub const TARGETS: &str = "targets";
}

/// An attribute's value. A binary layer's is unpacked only if it is wanted, so damage to one costs no other.
pub(super) enum Stored {
    Ready(Value),
    Packed(Rc<binary::Crate>, u64),
}

impl Stored {
    pub fn get(&self) -> Result<Cow<'_, Value>> {
        match self {
            Self::Ready(value) => Ok(Cow::Borrowed(value)),
            Self::Packed(file, representation) => file.unpack(*representation).map(Cow::Owned),
        }
    }

    /// Whether the two are known to be equal with no unpacking.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Ready(a), Self::Ready(b)) => a == b,
            (Self::Packed(file, a), Self::Packed(other_file, b)) => Rc::ptr_eq(file, other_file) && a == b,
            _ => false,
        }
    }
}
