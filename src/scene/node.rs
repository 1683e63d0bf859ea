//! The tree of nodes, and the instances that it comes to.

use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DMat4};

use crate::geometry::Revision;

/// A named frame in a [`Scene`](crate::Scene), which may show a shape.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub(crate) name: String,
    /// Always an earlier node.
    pub(crate) parent: Option<usize>,
    pub(crate) parent_from_node: DAffine3,
    pub(crate) shape: Option<usize>,
    /// As the file has it at this time. If not, neither it nor anything under it is an instance.
    pub(crate) is_visible: bool,
    /// The user's own flag, which has the same effect.
    pub(crate) is_hidden: bool,
}

impl Node {
    /// Its name, which may be empty and need not be unique.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The index of its parent, which comes before it. None for a root.
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// From its own frame to its parent's.
    pub fn transform(&self) -> DMat4 {
        self.parent_from_node.into()
    }

    /// The index of the shape that it shows.
    pub fn shape(&self) -> Option<usize> {
        self.shape
    }

    /// Whether [`Scene::set_hidden`](crate::Scene::set_hidden) has hidden this node itself, whatever its ancestors are.
    pub fn is_hidden(&self) -> bool {
        self.is_hidden
    }
}

/// One place where a shape is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The index of the node that places it.
    pub node: usize,
    /// The index of the shape.
    pub shape: usize,
    /// The node's transform, and then those of all its ancestors.
    pub world_from_shape: DAffine3,
}

/// Nodes, parents first. Their instances are worked out when first asked for after a change.
#[derive(Clone, Debug, Default)]
pub(super) struct Hierarchy {
    nodes: Arc<Vec<Node>>,
    instances: Arc<OnceLock<Vec<Instance>>>,
    revision: Revision,
}

impl PartialEq for Hierarchy {
    fn eq(&self, other: &Self) -> bool {
        self.revision == other.revision || self.nodes == other.nodes
    }
}

impl Hierarchy {
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn nodes_mut(&mut self) -> &mut Vec<Node> {
        self.instances = Arc::default();
        self.revision = Revision::new();
        Arc::make_mut(&mut self.nodes)
    }

    pub fn instances(&self) -> &[Instance] {
        self.instances.get_or_init(|| {
            // None for one that is hidden.
            let mut world_from_nodes: Vec<Option<DAffine3>> = Vec::with_capacity(self.nodes.len());
            let mut instances = Vec::new();
            for (index, node) in self.nodes.iter().enumerate() {
                let world_from_parent = node.parent.map_or(Some(DAffine3::IDENTITY), |parent| world_from_nodes[parent]);
                let is_shown = node.is_visible && !node.is_hidden;
                let placed = world_from_parent.filter(|_| is_shown).map(|above| above * node.parent_from_node);
                world_from_nodes.push(placed);
                if let (Some(shape), Some(world_from_shape)) = (node.shape, placed) {
                    instances.push(Instance { node: index, shape, world_from_shape });
                }
            }
            instances
        })
    }
}
