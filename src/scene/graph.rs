//! The scene itself.

use std::sync::Arc;

use glam::{DAffine3, DMat4, DVec3};

use super::animation::Animation;
use super::looks::Looks;
use super::node::{Hierarchy, Instance, Node};
use super::shape::Shape;
use super::sources::Sources;
use crate::Result;
use crate::error::bail;
use crate::geometry::{Bounds, Cage, MAX_COORDINATE, is_usable};
use crate::limits::MAX_NODES;

/// Shapes, the nodes that place them, and their materials, unit, up axis and time. Cloning one is cheap.
///
/// A shape that several nodes show is tessellated once, and a shape that none shows is not tessellated at all.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scene {
    shapes: Vec<Shape>,
    hierarchy: Hierarchy,
    pub(crate) looks: Arc<Looks>,
    /// The direction that is up, if the file says.
    pub up: Option<DVec3>,
    /// The length of the world's unit, if the file says.
    pub metres_per_unit: Option<f64>,
    /// With the time code that the scene is posed at.
    animation: Option<(Arc<Animation>, f64)>,
    pub(crate) sources: Sources,
}

impl Scene {
    /// Adds a shape that no node shows yet, and returns its index.
    pub fn add_shape(&mut self, shape: impl Into<Shape>) -> usize {
        self.shapes.push(shape.into());
        self.shapes.len() - 1
    }

    /// Adds a node at its parent's origin, and returns its index.
    ///
    /// # Errors
    /// If there is no such parent or shape, or the scene would pass [`MAX_NODES`].
    pub fn add_node(&mut self, name: impl Into<String>, parent: Option<usize>, shape: Option<usize>) -> Result<usize> {
        let index = self.nodes().len();
        if index == MAX_NODES {
            bail!(Limit: "the scene has more nodes than the limit of {MAX_NODES}");
        }
        if let Some(parent) = parent {
            self.check_node(parent)?;
        }
        self.check_shape(shape)?;
        self.hierarchy.nodes_mut().push(Node {
            name: name.into(),
            parent,
            parent_from_node: DAffine3::IDENTITY,
            shape,
            is_visible: true,
            is_hidden: false,
        });
        Ok(index)
    }

    /// Sets the transform from a node's frame to its parent's, as the four columns of an affine matrix. This moves
    /// instances, and tessellates nothing again.
    ///
    /// # Errors
    /// If there is no such node, or the matrix is not finite.
    pub fn set_transform(&mut self, node: usize, columns: [[f64; 4]; 4]) -> Result<()> {
        self.check_node(node)?;
        if !columns.as_flattened().iter().all(|entry| entry.abs() <= MAX_COORDINATE) {
            bail!("the transform is not finite");
        }
        self.hierarchy.nodes_mut()[node].parent_from_node = DAffine3::from_mat4(DMat4::from_cols_array_2d(&columns));
        Ok(())
    }

    /// Hides a node and all under it, or shows it again. What is hidden gives no instance, and is left out of exports and
    /// saved files. This is apart from the file's own visibility, so [`set_time`](Self::set_time) leaves it alone.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn set_hidden(&mut self, node: usize, is_hidden: bool) -> Result<()> {
        self.check_node(node)?;
        if self.nodes()[node].is_hidden != is_hidden {
            self.hierarchy.nodes_mut()[node].is_hidden = is_hidden;
        }
        Ok(())
    }

    /// Has a node show another shape, or none. Its children stay as they are.
    ///
    /// # Errors
    /// If there is no such node or shape.
    pub fn set_shape(&mut self, node: usize, shape: Option<usize>) -> Result<()> {
        self.check_node(node)?;
        self.check_shape(shape)?;
        self.hierarchy.nodes_mut()[node].shape = shape;
        Ok(())
    }

    fn check_shape(&self, shape: Option<usize>) -> Result<()> {
        if let Some(shape) = shape.filter(|&shape| shape >= self.shapes.len()) {
            bail!("there is no shape at index {shape}: there are {}", self.shapes.len());
        }
        Ok(())
    }

    fn check_node(&self, node: usize) -> Result<()> {
        if node >= self.nodes().len() {
            bail!("there is no node at index {node}: there are {}", self.nodes().len());
        }
        Ok(())
    }

    /// The shapes, in the order that they were added.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The shapes, to edit. An edit shows in every instance.
    pub fn shapes_mut(&mut self) -> &mut [Shape] {
        &mut self.shapes
    }

    /// The shapes that are cages.
    pub fn cages(&self) -> impl Iterator<Item = &Cage> {
        self.shapes.iter().filter_map(Shape::cage)
    }

    /// The shapes that are cages, to edit.
    pub fn cages_mut(&mut self) -> impl Iterator<Item = &mut Cage> {
        self.shapes.iter_mut().filter_map(Shape::cage_mut)
    }

    /// The nodes, each after its parent.
    pub fn nodes(&self) -> &[Node] {
        self.hierarchy.nodes()
    }

    /// A node, and then each that is above it. Empty if there is no such node.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> {
        let nodes = self.nodes();
        std::iter::successors((node < nodes.len()).then_some(node), |&node| nodes[node].parent)
    }

    /// Every node that shows a shape and is neither invisible nor hidden, in order, with where it puts it.
    pub fn instances(&self) -> &[Instance] {
        self.hierarchy.instances()
    }

    /// Whether a node has a shape, and is visible.
    pub(crate) fn is_instance(&self, node: usize) -> bool {
        self.instances().binary_search_by_key(&node, |instance| instance.node).is_ok()
    }

    /// The same scene, with every node visible, whatever the time.
    pub(crate) fn revealed(&self) -> Self {
        let mut scene = self.clone();
        if self.nodes().iter().any(|node| !node.is_visible) {
            scene.hierarchy.nodes_mut().iter_mut().for_each(|node| node.is_visible = true);
        }
        scene
    }

    pub(crate) fn has_hidden_nodes(&self) -> bool {
        self.nodes().iter().any(Node::is_hidden)
    }

    /// The same scene, less the hidden nodes and all under them. Shapes keep their indices, and nodes do not.
    pub(crate) fn without_hidden(&self) -> Self {
        let mut scene = self.clone();
        if !self.has_hidden_nodes() {
            return scene;
        }
        let (mut kept, mut places) = (Vec::new(), Vec::<Option<usize>>::new());
        for node in self.nodes() {
            let parent = node.parent.map(|parent| places[parent]);
            let is_kept = !node.is_hidden && parent != Some(None);
            places.push(is_kept.then_some(kept.len()));
            if is_kept {
                kept.push(Node { parent: parent.flatten(), ..node.clone() });
            }
        }
        *scene.hierarchy.nodes_mut() = kept;
        if let Some((animation, _)) = &mut scene.animation {
            Arc::make_mut(animation).renumber_nodes(&places);
        }
        scene
    }

    pub(crate) fn has_nodes_of(&self, other: &Self) -> bool {
        self.hierarchy == other.hierarchy
    }

    /// The first and last time codes, if anything moves.
    pub fn time_range(&self) -> Option<[f64; 2]> {
        self.animation().map(|animation| animation.range)
    }

    /// How many time codes pass in a second of playing, if anything moves.
    pub fn time_codes_per_second(&self) -> Option<f64> {
        self.animation().map(|animation| animation.codes_per_second)
    }

    /// The time code that the scene is posed at, if anything moves.
    pub fn time(&self) -> Option<f64> {
        self.animation.as_ref().map(|(_, time)| *time)
    }

    /// Poses whatever moves. That changes only points and transforms, so a tessellation follows with no rebuild,
    /// unless a node appears or vanishes.
    ///
    /// # Errors
    /// If `time` is not finite, or an animated cage has been replaced by one with other points.
    pub fn set_time(&mut self, time: f64) -> Result<()> {
        if !time.is_finite() {
            bail!("the time {time} is not finite");
        }
        let Some((animation, _)) = self.animation.clone() else { return Ok(()) };
        for (shape, deformation) in &animation.deformations {
            if let Some(cage) = self.shapes[*shape].cage_mut() {
                deformation.pose(cage, time)?;
            }
        }
        for (node, samples) in &animation.visibilities {
            self.hierarchy.nodes_mut()[*node].is_visible = *samples.held_at(time);
        }
        for (node, samples) in &animation.transforms {
            self.hierarchy.nodes_mut()[*node].parent_from_node = samples.at(time);
        }
        self.animation = Some((animation, time));
        Ok(())
    }

    pub(crate) fn animation(&self) -> Option<&Animation> {
        self.animation.as_ref().map(|(animation, _)| &**animation)
    }

    /// Takes an animation of this scene's nodes and shapes, and poses the scene at its start.
    pub(crate) fn animate(&mut self, animation: Animation) -> Result<()> {
        let start = animation.range[0];
        self.animation = Some((animation.into(), start));
        self.set_time(start)
    }

    /// For each shape, how many nodes show it.
    pub(crate) fn instance_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.shapes.len()];
        self.instances().iter().for_each(|instance| counts[instance.shape] += 1);
        counts
    }

    /// Points in the world that outline what is shown. A shape with many instances gives only the corners of its box,
    /// so that the cost does not grow with points times instances.
    pub(crate) fn outline(&self) -> impl Iterator<Item = DVec3> {
        let boxes: Vec<Option<Bounds>> = (self.shapes.iter().zip(self.instance_counts()))
            .map(|(shape, instances)| (instances > 1).then(|| shape.bounds()))
            .collect();
        self.instances().iter().flat_map(move |instance| {
            let corners = boxes[instance.shape].map(|bounds| bounds.corners());
            let points = corners.is_none().then(|| self.shapes[instance.shape].outline());
            let local = corners.into_iter().flatten().chain(points.into_iter().flatten());
            local.map(|point| instance.world_from_shape.transform_point3(point))
        })
    }

    /// A box in the world round the control points of all that is shown. It is the origin alone if nothing is.
    pub fn bounds(&self) -> Bounds {
        Bounds::around(self.outline())
    }

    /// Each transform is finite, but their product need not be.
    pub(crate) fn check_is_finite(&self) -> Result<()> {
        for instance in self.instances() {
            let DAffine3 { matrix3, translation } = instance.world_from_shape;
            if ![matrix3.x_axis, matrix3.y_axis, matrix3.z_axis, translation].into_iter().all(is_usable) {
                bail!("the transforms that lead to {} are not finite together", self.nodes()[instance.node].name);
            }
        }
        Ok(())
    }

    /// Whether it shows anything that becomes triangles.
    pub(crate) fn has_area(&self) -> bool {
        self.instances().iter().any(|instance| self.shapes[instance.shape].has_area())
    }
}

impl From<Cage> for Scene {
    fn from(cage: Cage) -> Self {
        Self::of_shapes([cage.into()])
    }
}

impl Scene {
    /// Shows each shape once, where it is.
    pub(crate) fn of_shapes(shapes: impl IntoIterator<Item = Shape>) -> Self {
        let mut scene = Self { shapes: shapes.into_iter().collect(), ..Self::default() };
        let node = |shape| Node {
            name: String::new(),
            parent: None,
            parent_from_node: DAffine3::IDENTITY,
            shape: Some(shape),
            is_visible: true,
            is_hidden: false,
        };
        scene.hierarchy.nodes_mut().extend((0..scene.shapes.len()).map(node));
        scene
    }
}
