//! Expands what has been read into a scene's nodes and shapes.
//!
//! The first instance of a prototype makes its shapes, and the others copy its nodes. Surfaces are sewn only within a
//! shape, so the patches of a prototype, or of the stage, that move as one are joined in their common ancestor's frame.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine3, DMat4};
use rustc_hash::FxHashMap;

use super::reading::Reading;
use super::timeline::Budget;
use super::tree::{Below, Branch, Family, Geometry, Instances, Placement};
use crate::error::Result;
use crate::geometry::Splines;
use crate::scene::{Animation, Deformation, Samples, Scene};

#[derive(Clone)]
struct Draft<'a> {
    name: &'a str,
    parent: Option<usize>,
    placement: Placement,
    shape: Option<usize>,
    /// False for a patch's node, if its patch has gone to an ancestor and nothing is under it.
    is_needed: bool,
}

/// A patch that waits to be joined to others.
struct Patch<'a> {
    name: &'a str,
    /// The node whose frame it is in.
    frame: Option<usize>,
    has_node_alone: bool,
    splines: &'a Splines,
}

/// The stage, or the first instance of a prototype.
#[derive(Default)]
struct Scope<'a> {
    /// The node that it hangs from.
    root: Option<usize>,
    patches: Vec<Patch<'a>>,
    /// The shapes that lie in that node's frame, with their names.
    shapes: Vec<(&'a str, usize)>,
}

/// What the first instance of a prototype came to.
#[derive(Clone)]
struct Template<'a> {
    nodes: Range<usize>,
    shapes: Vec<(&'a str, usize)>,
}

struct Expansion<'a, 'b, 'c> {
    reading: &'b mut Reading<'c>,
    scene: Scene,
    nodes: Vec<Draft<'a>>,
    deformations: Vec<(usize, Arc<Deformation>)>,
    scope: Scope<'a>,
    templates: FxHashMap<*const Family, Template<'a>>,
}

pub(super) fn expand(roots: &Family, reading: &mut Reading) -> Result<Scene> {
    let mut expansion = Expansion {
        reading,
        scene: Scene::default(),
        nodes: Vec::with_capacity(roots.size.nodes),
        deformations: Vec::new(),
        scope: Scope::default(),
        templates: FxHashMap::default(),
    };
    roots.branches.iter().try_for_each(|branch| expansion.branch(branch, None))?;
    expansion.join_patches()?;
    for (name, shape) in std::mem::take(&mut expansion.scope.shapes) {
        expansion.attach(name, shape, None);
    }
    expansion.finish()
}

impl<'a> Expansion<'a, '_, '_> {
    fn add_node(&mut self, name: &'a str, parent: Option<usize>, placement: Placement) -> usize {
        let parent = parent.filter(|_| !placement.resets);
        self.nodes.push(Draft { name, parent, placement, shape: None, is_needed: true });
        self.nodes.len() - 1
    }

    /// A shape in the frame of the scope's root waits, since each instance has another root.
    fn show(&mut self, name: &'a str, shape: usize, frame: Option<usize>) {
        if frame == self.scope.root {
            self.scope.shapes.push((name, shape));
        } else {
            self.attach(name, shape, frame);
        }
    }

    /// Shows a shape in a node's frame: by that node if it is free, and else by a new child.
    fn attach(&mut self, name: &'a str, shape: usize, frame: Option<usize>) {
        let free = frame.filter(|&node| self.nodes[node].shape.is_none());
        let node = free.unwrap_or_else(|| self.add_node(name, frame, Placement::default()));
        self.nodes[node].shape = Some(shape);
    }

    fn branch(&mut self, branch: &'a Branch, parent: Option<usize>) -> Result<()> {
        let name = &*branch.name;
        let own = branch.placement.clone().map(|placement| self.add_node(name, parent, placement));
        let frame = own.or(parent);
        match &branch.geometry {
            Some(Geometry::Patch(splines)) => {
                let has_node_alone = own.is_some() && branch.below.size().nodes == 0;
                self.scope.patches.push(Patch { name, frame, has_node_alone, splines });
            }
            Some(Geometry::Whole(shape, deformation)) => {
                let shape = self.scene.add_shape(shape.clone());
                self.show(name, shape, frame);
                self.deformations.extend(deformation.clone().map(|deformation| (shape, deformation)));
            }
            None => {}
        }
        match &branch.below {
            Below::Children(family) => family.branches.iter().try_for_each(|child| self.branch(child, frame)),
            Below::Prototype(family) => self.prototype(family, frame),
            Below::Instances(instances) => self.instances(instances, frame),
        }
    }

    fn prototype(&mut self, family: &'a Family, root: Option<usize>) -> Result<()> {
        let template = if let Some(template) = self.templates.get(&std::ptr::from_ref(family)).cloned() {
            self.copy(template.nodes.clone(), root);
            template
        } else {
            let start = self.nodes.len();
            let outer = std::mem::replace(&mut self.scope, Scope { root, ..Scope::default() });
            family.branches.iter().try_for_each(|branch| self.branch(branch, root))?;
            self.join_patches()?;
            let shapes = std::mem::replace(&mut self.scope, outer).shapes;
            let template = Template { nodes: start..self.nodes.len(), shapes };
            self.templates.insert(family, template.clone());
            template
        };
        for (name, shape) in template.shapes {
            self.show(name, shape, root);
        }
        Ok(())
    }

    /// Copies a prototype's nodes to another root.
    fn copy(&mut self, nodes: Range<usize>, root: Option<usize>) {
        let shift = self.nodes.len() - nodes.start;
        for index in nodes.clone() {
            let mut node = self.nodes[index].clone();
            node.parent = match node.parent {
                Some(parent) if nodes.contains(&parent) => Some(parent + shift),
                _ if node.placement.resets => None,
                _ => root,
            };
            self.nodes.push(node);
        }
    }

    fn instances(&mut self, instances: &'a Instances, parent: Option<usize>) -> Result<()> {
        let Instances { instancer, prototypes, .. } = instances;
        let times = self.reading.sample_times(instancer.times(), instancer.is_linear(), instancer.shown.len());
        let poses = instancer.at(self.reading.timeline.start())?;
        let later = times.iter().map(|&time| instancer.at(time)).collect::<Result<Vec<_>>>()?;
        for (index, &(_, choice)) in instancer.shown.iter().enumerate() {
            let Some(prototype) = &prototypes[choice] else { continue };
            let mut placement = Placement { pose: poses[index] * prototype.pose, ..Placement::default() };
            if later.iter().any(|later| later[index] != poses[index]) {
                let samples = times.iter().zip(&later).map(|(&time, later)| (time, later[index] * prototype.pose));
                placement.samples = Some(Rc::new(Samples(samples.collect())));
            }
            let node = self.add_node(&prototype.name, parent, placement);
            self.prototype(&prototype.family, Some(node))?;
        }
        Ok(())
    }

    fn join_patches(&mut self) -> Result<()> {
        let mut groups: BTreeMap<Option<usize>, Vec<Patch>> = BTreeMap::new();
        for patch in std::mem::take(&mut self.scope.patches) {
            groups.entry(self.carrier(patch.frame)).or_default().push(patch);
        }
        for patches in groups.values() {
            let frame = patches.iter().fold(patches[0].frame, |frame, patch| self.common_ancestor(frame, patch.frame));
            let mut joined = Splines::default();
            for patch in patches {
                let (mut node, mut transform) = (patch.frame, DAffine3::IDENTITY);
                while let Some(index) = node.filter(|_| node != frame) {
                    transform = self.nodes[index].placement.pose * transform;
                    node = self.nodes[index].parent;
                }
                if transform == DAffine3::IDENTITY {
                    joined.append(patch.splines);
                } else {
                    joined.append(&patch.splines.transformed(transform)?);
                }
                if let Some(own) = patch.frame.filter(|_| patch.has_node_alone && patch.frame != frame) {
                    self.nodes[own].is_needed = false;
                }
            }
            let shape = self.scene.add_shape(joined);
            self.show(patches[0].name, shape, frame);
        }
        Ok(())
    }

    /// The nearest node that a frame never moves against: one that is animated, or else the scope's root. A node that
    /// leaves a prototype for the world's frame carries itself.
    fn carrier(&self, mut frame: Option<usize>) -> Option<usize> {
        while let Some(index) = frame.filter(|_| frame != self.scope.root) {
            let Draft { parent, placement, .. } = &self.nodes[index];
            if placement.is_animated() || (placement.resets && self.scope.root.is_some()) {
                break;
            }
            frame = *parent;
        }
        frame
    }

    fn common_ancestor(&self, mut a: Option<usize>, mut b: Option<usize>) -> Option<usize> {
        // A parent comes before its children.
        while a != b {
            let later = if a > b { &mut a } else { &mut b };
            *later = later.and_then(|node| self.nodes[node].parent);
        }
        a
    }

    fn finish(self) -> Result<Scene> {
        let Self { reading, mut scene, nodes, deformations, .. } = self;
        let mut animation = Animation { deformations, ..Animation::default() };
        let (mut indices, mut budget) = (Vec::new(), Budget::of_transforms());
        for Draft { name, parent, placement, shape, is_needed } in nodes {
            indices.push(scene.nodes().len());
            if !is_needed {
                continue;
            }
            let node = scene.add_node(name, parent.map(|parent| indices[parent]), shape)?;
            if placement.pose != DAffine3::IDENTITY {
                scene.set_transform(node, DMat4::from(placement.pose).to_cols_array_2d())?;
            }
            match placement.samples {
                Some(samples) if budget.take(samples.0.len()) => {
                    animation.transforms.push((node, Rc::unwrap_or_clone(samples)))
                }
                Some(_) => reading.warn_of_too_much_animation(),
                None => {}
            }
            animation.visibilities.extend(placement.visibility.map(|samples| (node, Rc::unwrap_or_clone(samples))));
        }
        if let Some(span) = animation.span() {
            let (range, codes_per_second) = (reading.timeline.range(span), reading.timeline.codes_per_second);
            scene.animate(Animation { range, codes_per_second, ..animation })?;
        }
        Ok(scene)
    }
}
