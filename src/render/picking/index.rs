//! A scene's boxes, for any view: one tree of its instances, and one of each shape's faces or control points.

use std::sync::OnceLock;

use glam::DVec3;

use super::boxes::{BoxTree, Rectangle};
use super::element::Element;
use crate::geometry::Bounds;
use crate::scene::{Instance, Scene, Shape};

pub(super) struct Index {
    pub scene: Scene,
    shapes: Vec<ShapeIndex>,
    instances: BoxTree,
}

struct ShapeIndex {
    /// Round its control geometry, in its own frame.
    bounds: Bounds,
    /// Built when a search first comes to the shape.
    parts: OnceLock<Parts>,
}

/// A cage's faces, or the control points of splines.
struct Parts {
    tree: BoxTree,
    /// Empty for a cage, whose faces are the tree's items themselves.
    points: Vec<Element>,
}

impl Index {
    pub fn new(scene: &Scene) -> Self {
        let index = |shape| ShapeIndex { bounds: Bounds::around(control_points(shape)), parts: OnceLock::new() };
        let shapes: Vec<ShapeIndex> = scene.shapes().iter().map(index).collect();
        let instances = BoxTree::new(scene.instances().len(), |index| {
            let Instance { shape, world_from_shape, .. } = scene.instances()[index];
            shapes[shape].bounds.corners().map(|corner| world_from_shape.transform_point3(corner))
        });
        Self { scene: scene.clone(), shapes, instances }
    }

    /// The box round a shape's control geometry, in its own frame.
    pub fn bounds(&self, shape: usize) -> Option<&Bounds> {
        self.shapes.get(shape).map(|shape| &shape.bounds)
    }

    /// Every instance that reaches into a rectangle, and some that do not. `project` takes the world to the screen.
    pub fn instances_in(&self, rectangle: &Rectangle, project: impl Fn(DVec3) -> Option<DVec3>) -> Vec<Instance> {
        self.instances.items_in(rectangle, project).into_iter().map(|index| self.scene.instances()[index]).collect()
    }

    /// The same for a shape's faces or control points. `project` takes the shape's frame to the screen.
    pub fn parts_in(
        &self,
        shape: usize,
        rectangle: &Rectangle,
        project: impl Fn(DVec3) -> Option<DVec3>,
    ) -> Vec<Element> {
        let parts = self.shapes[shape].parts.get_or_init(|| Parts::new(&self.scene, shape));
        let element = |item: usize| parts.points.get(item).copied().unwrap_or(Element::Face(shape, item as u32));
        parts.tree.items_in(rectangle, project).into_iter().map(element).collect()
    }
}

impl Parts {
    fn new(scene: &Scene, shape: usize) -> Self {
        match &scene.shapes()[shape] {
            Shape::Cage(cage) => {
                let faces = cage.topology.polygons();
                let corners = |face| faces.get(face).iter().map(|&vertex| cage.points()[vertex as usize]);
                Self { tree: BoxTree::new(faces.len(), corners), points: Vec::new() }
            }
            Shape::Splines(splines) => {
                let mut points = Vec::new();
                for (index, spline) in splines.all().iter().enumerate() {
                    points.extend((0..spline.form().points.len()).map(|point| Element::Point(shape, index, point)));
                }
                Self { tree: BoxTree::new(points.len(), |point| points[point].position(scene)), points }
            }
        }
    }
}

fn control_points(shape: &Shape) -> impl Iterator<Item = DVec3> {
    let splines = shape.splines().into_iter().flat_map(|splines| splines.all());
    let of_splines = splines.flat_map(|spline| &spline.form().points).map(|point| point.position);
    shape.cage().into_iter().flat_map(|cage| cage.outline()).chain(of_splines)
}
