//! A scene's nodes as glTF's, under a root that brings them into metres with y up.

use glam::{DAffine3, DQuat, DVec3};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::document::Document;
use super::primitives::{Primitives, StoredShape};
use super::transform::{Trs, factor};
use crate::geometry::Normalisation;
use crate::scene::{Looks, Scene};

/// A glTF mesh, with the name of its group of faces if it has one.
type NamedMesh<'a> = (Option<&'a str>, usize);

/// Children are added before their parents, which must list them.
pub(super) fn add_scene(document: &mut Document, scene: &Scene, primitives: &Primitives) {
    let scene = &scene.without_hidden();
    let meshes = add_meshes(document, scene, primitives);
    let mut children: Vec<Vec<usize>> = vec![Vec::new(); scene.nodes().len()];
    let mut roots = Vec::new();
    for (index, node) in scene.nodes().iter().enumerate().rev() {
        let mut item = Item { name: &node.name, mesh: None, children: std::mem::take(&mut children[index]) };
        if let Some(shape) = node.shape.filter(|_| scene.is_instance(index)) {
            item.show(document, &meshes[shape], primitives.shapes[shape].frame);
        }
        let added = item.add(document, node.parent_from_node);
        node.parent.map_or(&mut roots, |parent| &mut children[parent]).push(added);
    }

    let up = scene.up.and_then(DVec3::try_normalize).unwrap_or(DVec3::Y);
    let scale = scene.metres_per_unit.filter(|&metres| metres > 0.0 && metres.is_finite()).unwrap_or(1.0);
    let trs =
        Trs { translation: DVec3::ZERO, rotation: DQuat::from_rotation_arc(up, DVec3::Y), scale: DVec3::splat(scale) };
    let root = Item { name: "scene", mesh: None, children: roots }.add_with(document, trs);
    document.scenes.add(&json!({ "nodes": [root] }));
}

/// Each shape's meshes. A shape is one mesh, unless it is shown only once and its faces have groups: then each group is
/// one, as an OBJ file's objects are in other programs.
fn add_meshes<'a>(document: &mut Document, scene: &'a Scene, primitives: &Primitives) -> Vec<Vec<NamedMesh<'a>>> {
    let mut names = vec![""; scene.shapes().len()];
    for instance in scene.instances().iter().rev() {
        names[instance.shape] = &scene.nodes()[instance.node].name;
    }
    let mut meshes = Vec::new();
    for ((shape, name), instances) in primitives.shapes.iter().zip(names).zip(scene.instance_counts()) {
        let mut groups = groups_of(shape, primitives, &scene.looks);
        if instances > 1 && groups.len() > 1 {
            groups = vec![(None, shape.primitives.clone())];
        }
        let add = |(group, members): (Option<&'a str>, Vec<usize>)| {
            (group, document.add_mesh(group.unwrap_or(name), &members))
        };
        meshes.push(groups.into_iter().map(add).collect());
    }
    meshes
}

/// A shape's primitives by their group, in the order that the groups first come.
fn groups_of<'a>(shape: &StoredShape, primitives: &Primitives, looks: &'a Looks) -> Vec<(Option<&'a str>, Vec<usize>)> {
    let mut groups = Vec::new();
    let mut places = FxHashMap::default();
    for &primitive in &shape.primitives {
        let group = looks.subset(primitives.list[primitive].subset).group.as_deref();
        let place = *places.entry(group).or_insert(groups.len());
        if place == groups.len() {
            groups.push((group, Vec::new()));
        }
        groups[place].1.push(primitive);
    }
    groups
}

/// A glTF node, but for its transform.
struct Item<'a> {
    name: &'a str,
    mesh: Option<usize>,
    /// From the last to the first.
    children: Vec<usize>,
}

impl<'a> Item<'a> {
    /// Takes a shape's mesh itself where it can, and else gives each one a child.
    fn show(&mut self, document: &mut Document, meshes: &[NamedMesh<'a>], frame: Normalisation) {
        if let &[(group, mesh)] = meshes
            && frame == Normalisation::IDENTITY
        {
            self.mesh = Some(mesh);
            if self.name.is_empty() {
                self.name = group.unwrap_or_default();
            }
            return;
        }
        let trs = Trs { translation: frame.centre, rotation: DQuat::IDENTITY, scale: DVec3::splat(frame.radius) };
        for &(group, mesh) in meshes.iter().rev() {
            let child = Item { name: group.unwrap_or(self.name), mesh: Some(mesh), children: Vec::new() };
            self.children.push(child.add_with(document, trs));
        }
    }

    /// A node cannot shear, so one that would becomes two. Returns the index of the outer one.
    fn add(self, document: &mut Document, transform: DAffine3) -> usize {
        let (outer, inner) = factor(transform);
        let Some(rotation) = inner else { return self.add_with(document, outer) };
        let name = format!("{} shear", self.name);
        let inner = self.add_with(document, Trs { translation: DVec3::ZERO, rotation, scale: DVec3::ONE });
        Item { name: name.trim_start(), mesh: None, children: vec![inner] }.add_with(document, outer)
    }

    fn add_with(self, document: &mut Document, trs: Trs) -> usize {
        let mut node = json!({});
        if !self.name.is_empty() {
            node["name"] = self.name.into();
        }
        if let Some(mesh) = self.mesh {
            node["mesh"] = mesh.into();
        }
        if !self.children.is_empty() {
            node["children"] = self.children.into_iter().rev().collect::<Value>();
        }
        if trs.translation != DVec3::ZERO {
            node["translation"] = json!(trs.translation.to_array());
        }
        if trs.rotation != DQuat::IDENTITY {
            node["rotation"] = json!(trs.rotation.to_array().map(|part| part.clamp(-1.0, 1.0)));
        }
        if trs.scale != DVec3::ONE {
            node["scale"] = json!(trs.scale.to_array());
        }
        document.nodes.add(&node)
    }
}
