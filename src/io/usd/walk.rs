//! Walks the prims of a stage, and reads each that matters once.

use std::rc::Rc;

use glam::DAffine3;
use openusd::sdf::{Path, Value};
use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::instancer::Instancer;
use super::prim::{Key, Prim};
use super::reading::Reading;
use super::transform::Transform;
use super::tree::{
    Below, Branch, Family, Geometry, Instances, PART_OF_PARENT, Placement, Prototype, Size, check_depth,
};
use super::{mesh, nurbs};
use crate::error::{Result, bail};
use crate::scene::Samples;

/// What a family was read as. The same prims are read again for another use, so that each has shapes of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    Children,
    Prototype,
    /// The instance is itself geometry, and overrides none of it.
    PrototypeWithGeometry,
}

pub(super) fn read(root: &Prim, reading: &mut Reading) -> Result<Family> {
    let mut walk = Walk { root, reading, families: FxHashMap::default(), prototypes: FxHashMap::default(), depth: 0 };
    walk.children(root, Family::default())
}

struct Walk<'a, 'b> {
    root: &'a Prim,
    reading: &'a mut Reading<'b>,
    families: FxHashMap<(Key, Use), Rc<Family>>,
    /// Those of `PointInstancer`s. One that is still being read has an entry of `None`.
    prototypes: FxHashMap<Path, Option<Option<Prototype>>>,
    depth: usize,
}

impl Walk<'_, '_> {
    /// Adds a prim's children to `family`.
    fn children(&mut self, parent: &Prim, mut family: Family) -> Result<Family> {
        for name in parent.child_names().map_err(|error| parent.blame(error))? {
            let child = parent.child(name.as_str()).map_err(|error| parent.blame(error))?;
            let is_present = || Ok(child.is_active()? && child.is_defined()?);
            if is_present().map_err(|error| child.blame(error))?
                && let Some(branch) = self.branch(&child)?
            {
                family.push(branch)?;
            }
        }
        Ok(family)
    }

    /// None if the prim is no transform, and nothing in or under it is read.
    fn branch(&mut self, prim: &Prim) -> Result<Option<Branch>> {
        self.depth += 1;
        check_depth(self.depth)?;
        let (attributes, blame) = (Attributes::new(prim, self.reading.timeline.start()), |error| prim.blame(error));
        let (name, kind) = (prim.name().map_err(blame)?, prim.type_name().map_err(blame)?);
        self.reading.warn_of_what_is_not_applied(&attributes).map_err(blame)?;
        let placement = self.placement(&attributes, &kind).map_err(blame)?;

        let purpose = use_of(prim, &kind);
        let mut geometry = None;
        if purpose != Use::PrototypeWithGeometry {
            geometry = self.geometry(&attributes, &kind).map_err(blame)?;
        }
        let below = match &*kind {
            "PointInstancer" => Below::Instances(self.instances(&attributes)?.into()),
            "Material" => Below::Children(Rc::default()),
            _ if purpose == Use::Children => Below::Children(self.family(&attributes, &kind, purpose)?),
            _ => Below::Prototype(self.family(&attributes, &kind, purpose)?),
        };
        self.reading.warn_of_what_is_held(&attributes);
        self.depth -= 1;
        let matters = kind == "Xform" || geometry.is_some() || below.size().nodes > 0;
        Ok(matters.then_some(Branch { name, placement, geometry, below }))
    }

    fn family(&mut self, prim: &Attributes, kind: &str, purpose: Use) -> Result<Rc<Family>> {
        let key = prim.prim.key().map(|key| (key, purpose));
        if let Some(known) = key.as_ref().and_then(|key| self.families.get(key)) {
            return Ok(Rc::clone(known));
        }
        let mut family = Family::default();
        if purpose == Use::PrototypeWithGeometry
            && let Some(geometry) = self.geometry(prim, kind).map_err(|error| prim.prim.blame(error))?
        {
            let (name, below) = (prim.prim.name()?, Below::Children(Rc::default()));
            family.push(Branch { name, placement: None, geometry: Some(geometry), below })?;
        }
        let family = Rc::new(self.children(prim.prim, family)?);
        self.families.extend(key.map(|key| (key, Rc::clone(&family))));
        Ok(family)
    }

    fn placement(&mut self, prim: &Attributes, kind: &str) -> Result<Option<Placement>> {
        // USD ignores the transform of a prim whose type has none.
        let transform = if matches!(kind, "" | "Scope") { Transform::default() } else { Transform::read(prim)? };
        for name in transform.names() {
            if prim.metadata(name, "spline")?.is_some() {
                let cause = format!("the animation spline of {name} is not applied");
                self.reading.pass_over(prim, "animation splines", &cause);
            }
        }
        let mut placement = Placement { resets: transform.resets, pose: transform.at(prim.time)?, samples: None };
        match self.reading.timeline.sample_times(transform.times(), transform.is_linear()) {
            Some(times) if times.is_empty() => {}
            Some(times) if self.reading.transforms_budget.take(times.len()) => {
                let samples = times.into_iter().map(|time| Ok((time, transform.at(time)?)));
                placement.samples = Some(Samples(samples.collect::<Result<_>>()?).into());
            }
            _ => self.reading.warn_of_too_much_animation(),
        }
        Ok(if placement.is_identity() && is_part_of_parent(prim.prim)? { None } else { Some(placement) })
    }

    fn geometry(&mut self, prim: &Attributes, kind: &str) -> Result<Option<Geometry>> {
        let splines = match kind {
            "Mesh" => {
                let mesh = mesh::read(prim, self.reading)?;
                return Ok(mesh.map(|(cage, points)| Geometry { shape: cage.into(), points: points.map(Rc::new) }));
            }
            "NurbsPatch" => nurbs::patch(prim, self.reading)?,
            "NurbsCurves" => nurbs::curves(prim, self.reading)?,
            "" | "Xform" | "Scope" | "PointInstancer" => return Ok(None),
            _ => {
                self.reading.pass_over(prim, kind, &format!("a {kind} was passed over"));
                return Ok(None);
            }
        };
        Ok((!splines.all().is_empty()).then(|| Geometry { shape: splines.into(), points: None }))
    }

    fn instances(&mut self, prim: &Attributes) -> Result<Instances> {
        let instancer = Instancer::read(prim).map_err(|error| prim.prim.blame(error))?;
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
        Ok(Instances { instancer, prototypes, size })
    }

    fn prototype(&mut self, instancer: &Attributes, path: &Path) -> Result<Option<Prototype>> {
        match self.prototypes.get(path) {
            Some(Some(known)) => return Ok(known.clone()),
            Some(None) => bail!("{}: the prototype {path} holds an instance of itself", instancer.prim.path),
            None => self.prototypes.insert(path.clone(), None),
        };
        let prim = self.root.descendant(path).map_err(|error| instancer.prim.blame(error))?;
        let mut prototype = None;
        if prim.sites.is_empty() {
            let cause = format!("part of the stage is missing: there is no prototype at {path}");
            self.reading.warn(instancer, "prototype", &cause);
        } else if prim.is_active()?
            && let Some(branch) = self.branch(&prim)?
        {
            prototype = Some(prototype_of(branch)?);
        }
        self.prototypes.insert(path.clone(), Some(prototype.clone()));
        Ok(prototype)
    }
}

/// A prim that only refers to a marked one is still a node of its own.
fn is_part_of_parent(prim: &Prim) -> Result<bool> {
    for site in prim.local_sites() {
        if let Some(Value::Dictionary(entries)) = site.field(&prim.stage, "customData")?
            && entries.contains_key(PART_OF_PARENT)
        {
            return Ok(true);
        }
    }
    Ok(false)
}

fn use_of(prim: &Prim, kind: &str) -> Use {
    let is_only_placed = || {
        let mut overrides = prim.local_sites().flat_map(|site| &site.properties);
        overrides.all(|name| name.as_str().starts_with("xformOp"))
    };
    if !prim.is_instance {
        Use::Children
    } else if matches!(kind, "Mesh" | "NurbsPatch" | "NurbsCurves") && is_only_placed() {
        Use::PrototypeWithGeometry
    } else {
        Use::Prototype
    }
}

/// A root that stays where it is shares the instance's node.
fn prototype_of(mut root: Branch) -> Result<Prototype> {
    let (name, below, mut family) = (root.name.clone(), root.below.size(), Family::default());
    let still = root.placement.take_if(|placement| !placement.resets && placement.samples.is_none());
    let has_node = root.placement.is_some();
    family.push(root)?;
    let size = if has_node { family.size } else { below };
    let pose = still.map_or(DAffine3::IDENTITY, |placement| placement.pose);
    Ok(Prototype { name, pose, family: family.into(), size })
}
