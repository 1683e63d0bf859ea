//! Makes a scene of glTF's nodes. A mesh is one shape for all the nodes that show it in one pose.

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use rustc_hash::FxHashMap;

use super::accessor::Accessor;
use super::file::File;
use super::mesh::Meshes;
use super::pose::{self, Pose};
use super::schema::{Attributes, Node, item};
use crate::error::{Result, Warnings, bail};
use crate::limits::MAX_NODES;
use crate::scene::Scene;

pub(super) fn read(file: &File, warnings: &mut Warnings) -> Result<Scene> {
    let document = file.document;
    let (all_roots, world_from_nodes) = check_tree(&document.nodes)?;
    let (scene, shapes) = Default::default();
    let mut walk = Walk { file, scene, meshes: Meshes::new(file), world_from_nodes, shapes, warnings };

    // A file with no scene is a library, of which all is shown.
    let roots = match &document.scenes[..] {
        [] => &all_roots,
        scenes => &item(scenes, document.scene, "scene")?.nodes,
    };
    let mut is_added = vec![false; document.nodes.len()];
    let mut waiting: Vec<_> = roots.iter().rev().map(|&root| (root, None)).collect();
    while let Some((index, parent)) = waiting.pop() {
        let node = item(&document.nodes, index, "node")?;
        if !std::mem::replace(&mut is_added[index], true) {
            let added = walk.add(node, parent).map_err(|error| error.within(format_args!("node {index}")))?;
            waiting.extend(node.children.iter().rev().map(|&child| (child, Some(added))));
        }
    }
    if document.nodes.is_empty() {
        for mesh in 0..document.meshes.len() {
            walk.add(&Node { mesh: Some(mesh), ..Node::default() }, None)?;
        }
    }
    walk.scene.looks = walk.meshes.into_looks().into();
    Ok(walk.scene)
}

/// Returns the nodes that have no parent, and for every node the transform from its frame to the world's.
fn check_tree(nodes: &[Node]) -> Result<(Vec<usize>, Vec<DAffine3>)> {
    let mut has_parent = vec![false; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        for &child in &node.children {
            item(nodes, child, "node").map_err(|error| error.within(format_args!("node {index}")))?;
            if std::mem::replace(&mut has_parent[child], true) {
                bail!("node {child} has more than one parent");
            }
        }
    }
    let roots: Vec<usize> = (0..nodes.len()).filter(|&node| !has_parent[node]).collect();
    let mut world_from_nodes = vec![None; nodes.len()];
    let mut waiting: Vec<_> = roots.iter().map(|&root| (root, DAffine3::IDENTITY)).collect();
    while let Some((index, world_from_parent)) = waiting.pop() {
        let world_from_node = world_from_parent * parent_from(&nodes[index]);
        world_from_nodes[index] = Some(world_from_node);
        waiting.extend(nodes[index].children.iter().map(|&child| (child, world_from_node)));
    }
    if let Some(index) = world_from_nodes.iter().position(Option::is_none) {
        bail!("the parents of node {index} lead in a circle");
    }
    Ok((roots, world_from_nodes.into_iter().flatten().collect()))
}

fn parent_from(node: &Node) -> DAffine3 {
    match &node.matrix {
        Some(matrix) => DAffine3::from_mat4(DMat4::from_cols_array(matrix)),
        None => compose(node.scale.map(Into::into), node.rotation.map(Into::into), node.translation.map(Into::into)),
    }
}

fn compose(scale: Option<DVec3>, rotation: Option<DVec4>, translation: Option<DVec3>) -> DAffine3 {
    let rotation = rotation.and_then(DVec4::try_normalize).map_or(DQuat::IDENTITY, DQuat::from_vec4);
    DAffine3::from_scale_rotation_translation(scale.unwrap_or(DVec3::ONE), rotation, translation.unwrap_or_default())
}

/// A mesh, its skin, and the bits of its morph weights.
type Posed = (usize, Option<usize>, Vec<u64>);

struct Walk<'a> {
    file: &'a File<'a>,
    scene: Scene,
    meshes: Meshes<'a>,
    world_from_nodes: Vec<DAffine3>,
    shapes: FxHashMap<Posed, Vec<usize>>,
    warnings: &'a mut Warnings,
}

impl Walk<'_> {
    /// Returns the node of the scene that its children go under.
    fn add(&mut self, node: &Node, parent: Option<usize>) -> Result<usize> {
        let mesh = node.mesh.map(|mesh| item(&self.file.document.meshes, mesh, "mesh")).transpose()?;
        let name = node.name.as_deref().or(mesh.and_then(|mesh| mesh.name.as_deref())).unwrap_or_default();
        let shapes = node.mesh.map_or(Ok(Vec::new()), |mesh| self.shapes_of(node, mesh))?;
        if node.skin.is_some() && !shapes.is_empty() {
            // Its joints put it in the world, whatever the transforms above it.
            let skinned = self.place(name, None, DAffine3::IDENTITY, &shapes)?;
            return if node.children.is_empty() {
                Ok(skinned)
            } else {
                self.place(name, parent, parent_from(node), &[])
            };
        }
        let Some(instancing) = &node.extensions.instancing else {
            return self.place(name, parent, parent_from(node), &shapes);
        };
        let added = self.place(name, parent, parent_from(node), &[])?;
        self.place_copies(&instancing.attributes, name, added, &shapes)?;
        Ok(added)
    }

    /// A node shows one shape, so the lines of a mesh that also has faces go on a child.
    fn place(&mut self, name: &str, parent: Option<usize>, transform: DAffine3, shapes: &[usize]) -> Result<usize> {
        let node = self.scene.add_node(name, parent, shapes.first().copied())?;
        self.scene.set_transform(node, DMat4::from(transform).to_cols_array_2d())?;
        for &shape in shapes.iter().skip(1) {
            self.scene.add_node(name, Some(node), Some(shape))?;
        }
        Ok(node)
    }

    fn place_copies(&mut self, attributes: &Attributes, name: &str, parent: usize, shapes: &[usize]) -> Result<()> {
        let file = self.file;
        let list = |name, width| Accessor::attribute(file, attributes, name, width..=width, 0);
        let lists = [list("SCALE", 3)?, list("ROTATION", 4)?, list("TRANSLATION", 3)?];
        let count = lists.iter().flatten().map(|list| list.count).min().unwrap_or(0);
        if count > MAX_NODES {
            bail!(Limit: "it has {count} instances, and the limit is {MAX_NODES}");
        }
        let [scales, rotations, translations] = lists.each_ref().map(Option::as_ref);
        for copy in 0..count {
            let transform = compose(
                scales.map(|list| list.vec3(copy)),
                rotations.map(|list| list.vec4(copy)),
                translations.map(|list| list.vec3(copy)),
            );
            self.place(&format!("{name} {copy}"), Some(parent), transform, shapes)?;
        }
        Ok(())
    }

    fn shapes_of(&mut self, node: &Node, index: usize) -> Result<Vec<usize>> {
        let mesh = &self.file.document.meshes[index];
        let weights = node.weights.as_ref().unwrap_or(&mesh.weights);
        let posed = (index, node.skin, weights.iter().map(|weight| weight.to_bits()).collect());
        if let Some(known) = self.shapes.get(&posed) {
            return Ok(known.clone());
        }
        let joints = node.skin.map_or(Ok(Vec::new()), |skin| pose::joints(self.file, skin, &self.world_from_nodes))?;
        let shapes = self.meshes.read(mesh, &Pose { weights, joints }, self.warnings);
        let shapes = shapes.map_err(|error| error.within(format_args!("mesh {index}")))?;
        let shapes: Vec<usize> = shapes.into_iter().map(|shape| self.scene.add_shape(shape)).collect();
        self.shapes.insert(posed, shapes.clone());
        Ok(shapes)
    }
}
