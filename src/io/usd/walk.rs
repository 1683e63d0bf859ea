//! Walks the prims of a stage, and reads each that is on show once.
//!
//! A prim that cannot be read is a warning. Only a stage that passes a limit as a whole is an error.

use std::rc::Rc;

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::depth::check_depth;
use super::inherited::Inherited;
use super::instancer::Instancer;
use super::prim::{Key, Prim};
use super::reading::Reading;
use super::transform::Transform;
use super::tree::{Below, Branch, Family, Geometry, Instances, PART_OF_PARENT, Placement, Prototype, Size};
use super::{basis_curves, mesh, nurbs, solids};
use crate::error::{Error, Result};
use crate::scene::Samples;

/// The types that are read, besides the [`solids`].
const GEOMETRY: [&str; 4] = ["Mesh", "NurbsPatch", "NurbsCurves", "BasisCurves"];
const GROUPS: [&str; 6] = ["", "Xform", "Scope", "PointInstancer", "SkelRoot", "Skeleton"];
/// These are read when another prim asks for them.
const SERVANTS: [&str; 6] = ["Material", "Shader", "NodeGraph", "GeomSubset", "SkelAnimation", "BlendShape"];

/// What a family was read as. The same prims are read again for another use, so that each has shapes of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    Children,
    Prototype,
    /// The instance is itself geometry, and overrides none of it.
    PrototypeWithGeometry,
}

pub(super) fn read(root: &Prim, reading: &mut Reading) -> Result<Family> {
    let mut walk = Walk { reading, families: FxHashMap::default(), prototypes: FxHashMap::default(), depth: 0 };
    walk.children(root, &Inherited::default(), Family::default())
}

struct Walk<'a, 'b> {
    reading: &'a mut Reading<'b>,
    families: FxHashMap<(Key, Use, Inherited), Rc<Family>>,
    /// Those of `PointInstancer`s, by path. One that is still being read has an entry of `None`.
    prototypes: FxHashMap<String, Option<Option<Prototype>>>,
    depth: usize,
}

impl Walk<'_, '_> {
    /// Adds a prim's children to `family`.
    fn children(&mut self, parent: &Prim, inherited: &Inherited, mut family: Family) -> Result<Family> {
        for child in parent.children().map_err(|error| parent.blame(error))? {
            if let Some(branch) = self.branch(&child, inherited)? {
                family.push(branch)?;
            }
        }
        Ok(family)
    }

    fn or_leave_out<T>(&mut self, prim: &Attributes, result: Result<Option<T>>) -> Option<T> {
        result.map_err(|error| self.reading.leave_out(prim, error)).ok().flatten()
    }

    /// None if the prim is no transform, and nothing in or under it is shown.
    fn branch(&mut self, prim: &Prim, above: &Inherited) -> Result<Option<Branch>> {
        let (attributes, kind) = (self.reading.attributes(prim), prim.type_name());
        if kind == "Material" {
            self.reading.materials.note(prim);
        }
        if SERVANTS.contains(&kind) {
            return Ok(None);
        }
        self.reading.warn_of_what_is_not_composed(&attributes);
        let entered = self.placement(&attributes).and_then(|placement| {
            placement.map(|placement| Ok((placement, above.entering(&attributes, self.reading)?))).transpose()
        });
        let Some((placement, inherited)) = self.or_leave_out(&attributes, entered) else { return Ok(None) };

        self.depth += 1;
        check_depth(self.depth)?;
        let purpose = use_of(prim);
        let geometry =
            if purpose == Use::PrototypeWithGeometry { None } else { self.geometry(&attributes, &inherited) };
        let below = match kind {
            "PointInstancer" => self.instances(&attributes)?,
            _ if purpose == Use::Children => Below::Children(self.family(&attributes, inherited, purpose)?),
            _ => Below::Prototype(self.family(&attributes, inherited, purpose)?),
        };
        self.reading.warn_of_what_is_held(&attributes);
        self.depth -= 1;

        let matters = kind == "Xform" || geometry.is_some() || below.size().nodes > 0;
        let placement = Some(placement).filter(|placement| !placement.is_identity() || !is_part_of_parent(prim));
        Ok(matters.then(|| Branch { name: prim.name().to_owned(), placement, geometry, below }))
    }

    fn family(&mut self, prim: &Attributes, inherited: Inherited, purpose: Use) -> Result<Rc<Family>> {
        let key = prim.prim.key().map(|key| (key, purpose, inherited.clone()));
        if let Some(known) = key.as_ref().and_then(|key| self.families.get(key)) {
            return Ok(Rc::clone(known));
        }
        let mut family = Family::default();
        if purpose == Use::PrototypeWithGeometry
            && let Some(geometry) = self.geometry(prim, &inherited)
        {
            let (name, below) = (prim.prim.name().to_owned(), Below::Children(Rc::default()));
            family.push(Branch { name, placement: None, geometry: Some(geometry), below })?;
        }
        let family = Rc::new(self.children(prim.prim, &inherited, family)?);
        self.families.extend(key.map(|key| (key, Rc::clone(&family))));
        Ok(family)
    }

    /// None if it is never shown.
    fn placement(&mut self, prim: &Attributes) -> Result<Option<Placement>> {
        // USD ignores these attributes on a prim with no type.
        let is_typed = !prim.prim.type_name().is_empty();
        let visibility = prim.word_samples("visibility")?.map(|words| !is_typed || words != &["invisible"]);
        let is_for_others = is_typed && matches!(prim.token("purpose")?.as_deref(), Some("guide" | "proxy"));
        if is_for_others || !visibility.values().any(|&is_visible| is_visible) {
            self.reading.passed_over.insert("what is hidden".into());
            return Ok(None);
        }

        let transform = Transform::read(prim)?;
        for name in transform.names().filter(|name| prim.metadata_has(name, "spline")) {
            let cause = format!("the animation spline of {name} is not applied");
            self.reading.pass_over(prim, "animation splines", &cause);
        }
        let times = self.reading.sample_times(transform.times(), transform.is_linear(), 1);
        let samples = times.into_iter().map(|time| Ok((time, transform.at(time)?))).collect::<Result<Vec<_>>>()?;
        Ok(Some(Placement {
            resets: transform.resets,
            pose: transform.at(prim.time)?,
            samples: (!samples.is_empty()).then(|| Samples(samples).into()),
            visibility: visibility.is_animated().then(|| visibility.into()),
        }))
    }

    fn geometry(&mut self, prim: &Attributes, inherited: &Inherited) -> Option<Geometry> {
        let (kind, reading) = (prim.prim.type_name(), &mut *self.reading);
        let geometry = match kind {
            "Mesh" => mesh::read(prim, inherited, reading),
            "NurbsPatch" => nurbs::patch(prim, inherited, reading).map(|patch| Some(Geometry::Patch(patch))),
            "NurbsCurves" => nurbs::curves(prim, inherited, reading).map(Geometry::still),
            "BasisCurves" => basis_curves::read(prim, inherited, reading).map(Geometry::still),
            _ if solids::KINDS.contains(&kind) => solids::read(prim, inherited, reading).map(Geometry::still),
            _ if GROUPS.contains(&kind) => Ok(None),
            _ => {
                reading.pass_over(prim, kind, &format!("a {kind} was passed over"));
                Ok(None)
            }
        };
        self.or_leave_out(prim, geometry)
    }

    fn instances(&mut self, prim: &Attributes) -> Result<Below> {
        let Some(instancer) = self.or_leave_out(prim, Instancer::read(prim).map(Some)) else {
            return Ok(Below::Children(Rc::default()));
        };
        let (mut prototypes, mut size) = (vec![None; instancer.prototypes.len()], Size::default());
        let mut is_read = vec![false; prototypes.len()];
        for &(_, choice) in &instancer.shown {
            if !std::mem::replace(&mut is_read[choice], true) {
                prototypes[choice] = self.prototype(prim, &instancer.prototypes[choice])?;
            }
            if let Some(prototype) = &prototypes[choice] {
                size.add_node(prototype.size).map_err(|error| prim.prim.blame(error))?;
            }
        }
        Ok(Below::Instances(Instances { instancer, prototypes, size }.into()))
    }

    /// It inherits from its own ancestors, and not from the instancer's.
    fn prototype(&mut self, instancer: &Attributes, path: &str) -> Result<Option<Prototype>> {
        match self.prototypes.get(path) {
            Some(Some(known)) => return Ok(known.clone()),
            Some(None) => {
                self.reading
                    .leave_out(instancer, Error::new(format!("the prototype {path} holds an instance of itself")));
                return Ok(None);
            }
            None => self.prototypes.insert(path.to_owned(), None),
        };
        let mut prototype = None;
        if let [ancestors @ .., prim] = &self.reading.lineage(path)?[..] {
            let inherited = Inherited::along(ancestors, self.reading).map(Some);
            let inherited = self.or_leave_out(instancer, inherited).unwrap_or_default();
            prototype = self.branch(prim, &inherited)?.map(prototype_of).transpose()?;
        } else {
            let cause = format!("part of the stage is missing: there is no prototype at {path}");
            self.reading.warn(instancer, "prototype", &cause);
        }
        self.prototypes.insert(path.to_owned(), Some(prototype.clone()));
        Ok(prototype)
    }
}

/// A prim that only refers to a marked one is still a node of its own.
fn is_part_of_parent(prim: &Prim) -> bool {
    prim.local_sites().any(|site| site.spec.fields.entries("customData").any(|(key, _)| key == PART_OF_PARENT))
}

fn use_of(prim: &Prim) -> Use {
    let is_geometry = GEOMETRY.contains(&prim.type_name()) || solids::KINDS.contains(&prim.type_name());
    let mut overrides = prim.local_sites().flat_map(|site| site.spec.properties.keys());
    if !prim.is_instance {
        Use::Children
    } else if is_geometry && overrides.all(|name| name.starts_with("xformOp")) {
        Use::PrototypeWithGeometry
    } else {
        Use::Prototype
    }
}

/// A root that stays as it is shares the instance's node.
fn prototype_of(mut root: Branch) -> Result<Prototype> {
    let (name, below, mut family) = (root.name.clone(), root.below.size(), Family::default());
    let still = root.placement.take_if(|placement| !placement.resets && !placement.is_animated());
    let has_node = root.placement.is_some();
    family.push(root)?;
    let size = if has_node { family.size } else { below };
    let pose = still.map_or(DAffine3::IDENTITY, |placement| placement.pose);
    Ok(Prototype { name, pose, family: family.into(), size })
}
