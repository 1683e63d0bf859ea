//! What a prim takes from its ancestors: its material, its skeleton, and primvars that are constant.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::attributes::Attributes;
use super::layer::{Property, Value};
use super::library::LookIndex;
use super::materials;
use super::prim::Prim;
use super::reading::Reading;
use crate::error::Result;

/// The attributes that lissom reads and that a prim may inherit.
const INHERITABLE: [&str; 6] = [
    "primvars:displayColor",
    "primvars:displayOpacity",
    "primvars:skel:geomBindTransform",
    "primvars:skel:jointIndices",
    "primvars:skel:jointWeights",
    "skel:joints",
];

/// What follows `material:binding` for each purpose that a viewer shows. A binding for the first wins.
const PURPOSES: [&str; 2] = [":preview", ""];

/// Instances share their shapes only if this is the same for both.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Inherited {
    /// For each purpose.
    bindings: [Bindings; 2],
    holders: Vec<Holder>,
    pub is_in_skel_root: bool,
    /// Each a path.
    pub skeleton: Option<String>,
    pub skeleton_animation: Option<String>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Bindings {
    current: Option<Binding>,
    /// What collections say of prims further down, by their paths.
    pending: Vec<(String, Option<Binding>)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Binding {
    look: LookIndex,
    beats_descendants: bool,
}

/// The ancestor that has an attribute.
#[derive(Clone)]
struct Holder {
    name: &'static str,
    prim: Rc<Prim>,
}

impl Holder {
    fn strongest(&self) -> Option<*const Property> {
        self.prim.opinions(self.name).next().map(|(_, property)| std::ptr::from_ref(property))
    }
}

impl PartialEq for Holder {
    fn eq(&self, other: &Self) -> bool {
        self.strongest() == other.strongest()
    }
}

impl Eq for Holder {}

impl Hash for Holder {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.strongest().hash(state);
    }
}

impl Inherited {
    /// For the last of some prims that run from the top down.
    pub fn along(lineage: &[Rc<Prim>], reading: &mut Reading) -> Result<Self> {
        lineage.iter().try_fold(Self::default(), |above, prim| above.entering(&reading.attributes(prim), reading))
    }

    /// With a child's own opinions.
    pub fn entering(&self, prim: &Attributes, reading: &mut Reading) -> Result<Self> {
        let mut own = self.clone();
        for (bindings, purpose) in own.bindings.iter_mut().zip(PURPOSES) {
            bindings.enter(prim, purpose, reading)?;
        }
        for name in INHERITABLE.into_iter().filter(|name| prim.is_authored(name)) {
            own.holders.retain(|holder| holder.name != name);
            if prim.metadata(name, "interpolation").and_then(Value::word).is_none_or(|rate| rate == "constant") {
                own.holders.push(Holder { name, prim: prim.prim.clone().into() });
            }
        }
        own.is_in_skel_root |= prim.prim.type_name() == "SkelRoot";
        for (name, path) in
            [("skel:skeleton", &mut own.skeleton), ("skel:animationSource", &mut own.skeleton_animation)]
        {
            if prim.metadata_has(name, Property::TARGETS) {
                *path = prim.prim.targets(name).into_iter().next();
            }
        }
        Ok(own)
    }

    pub fn look(&self) -> Option<LookIndex> {
        self.bindings.iter().find_map(|bindings| Some(bindings.current?.look))
    }

    /// The ancestor to read an attribute from, or else the prim itself.
    pub fn source<'a>(&'a self, name: &str, prim: &Attributes<'a>) -> Attributes<'a> {
        let holder = self.holders.iter().find(|holder| holder.name == name);
        Attributes::new(holder.map_or(prim.prim, |holder| &holder.prim), prim.time)
    }
}

impl Bindings {
    fn enter(&mut self, prim: &Attributes, purpose: &str, reading: &mut Reading) -> Result<()> {
        if self.current.is_some_and(|binding| binding.beats_descendants) && self.pending.is_empty() {
            return Ok(());
        }
        let path = &prim.prim.path;
        if let Some((_, binding)) = self.pending.iter().rfind(|(member, _)| member == path) {
            self.current = *binding;
        }
        let name = format!("material:binding{purpose}");
        if let [material, ..] = &prim.prim.targets(&name)[..]
            && !self.current.is_some_and(|binding| binding.beats_descendants)
        {
            self.current = binding(prim, &name, material, reading)?.or(self.current);
        }

        // The first collection that has a prim wins, so it comes last.
        let (prefix, outside) = (format!("material:binding:collection{purpose}:"), self.current);
        for name in prim.prim.properties_under(&prefix).into_iter().rev() {
            let targets = prim.prim.targets(name);
            let ([collection, material], false) = (&targets[..], name[prefix.len()..].contains(':')) else { continue };
            let Some((owner, collection)) = collection.split_once('.') else { continue };
            let (Some(owner), Some(bound)) = (reading.prim_at(owner)?, binding(prim, name, material, reading)?) else {
                continue;
            };
            for (list, binding) in [("includes", Some(bound)), ("excludes", outside)] {
                for member in owner.targets(&format!("{collection}:{list}")) {
                    if member == *path || is_under(path, &member) {
                        self.current = binding;
                    }
                    self.pending.push((member, binding));
                }
            }
        }
        self.pending.retain(|(member, _)| is_under(member, path));
        Ok(())
    }
}

fn is_under(path: &str, ancestor: &str) -> bool {
    path.strip_prefix(ancestor).is_some_and(|rest| rest.starts_with('/'))
}

/// None if there is no material at the path that can be shown.
fn binding(prim: &Attributes, relationship: &str, material: &str, reading: &mut Reading) -> Result<Option<Binding>> {
    let strength = prim.metadata(relationship, "bindMaterialAs").and_then(Value::word);
    let Some(material) = reading.prim_at(material)? else {
        reading.warn(prim, "binding", &format!("part of the stage is missing: there is no material at {material}"));
        return Ok(None);
    };
    let look = materials::look_of(&material, reading);
    Ok(look.map(|look| Binding { look, beats_descendants: strength == Some("strongerThanDescendants") }))
}
