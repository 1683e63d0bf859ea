//! A scene's boxes, for any view: one tree of its instances, and for each shape one of its faces or control
//! points, one of its cells and one of its rims.

use std::sync::OnceLock;

use glam::DVec3;

use super::boxes::{BoxTree, Rectangle};
use super::element::Element;
use crate::geometry::brep::{CellPlace, Rim};
use crate::geometry::{Bounds, Face, Scheme, Splines};
use crate::scene::{Instance, Scene, Shape};

/// How far Butterfly's surface may pass its cage's box, as a share of the diagonal. No other scheme's does.
const OVERSHOOT: f64 = 0.25;

pub(super) struct Index {
    pub scene: Scene,
    shapes: Vec<ShapeIndex>,
    instances: BoxTree,
}

struct ShapeIndex {
    /// Round its control geometry, in its own frame.
    bounds: Bounds,
    /// Round its surface too.
    outer_bounds: Bounds,
    /// These are built when a search first needs them.
    parts: OnceLock<Parts>,
    cells: OnceLock<(Vec<(CellPlace, Bounds)>, BoxTree)>,
    rims: OnceLock<(Vec<Rim>, BoxTree)>,
}

/// A cage's faces, or the control points of splines.
struct Parts {
    tree: BoxTree,
    /// Empty for a cage, whose faces are the tree's items themselves.
    points: Vec<Element>,
}

impl Index {
    pub fn new(scene: &Scene) -> Self {
        let shapes: Vec<ShapeIndex> = scene.shapes().iter().map(ShapeIndex::new).collect();
        let instances = BoxTree::new(scene.instances().len(), |index| {
            let Instance { shape, world_from_shape, .. } = scene.instances()[index];
            shapes[shape].outer_bounds.corners().map(|corner| world_from_shape.transform_point3(corner))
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
        let parts = self.parts(shape);
        let element = |item: usize| parts.points.get(item).copied().unwrap_or(Element::Face(shape, item as u32));
        parts.tree.items_in(rectangle, project).into_iter().map(element).collect()
    }

    /// The same for a shape that is a cage.
    pub fn faces_in(
        &self,
        shape: usize,
        rectangle: &Rectangle,
        project: impl Fn(DVec3) -> Option<DVec3>,
    ) -> impl Iterator<Item = Face> {
        self.parts(shape).tree.items_in(rectangle, project).into_iter().map(|face| Face(face as u32))
    }

    /// The same for the rims of a shape, which is `splines`.
    pub fn rims_in(
        &self,
        shape: usize,
        splines: &Splines,
        rectangle: &Rectangle,
        project: impl Fn(DVec3) -> Option<DVec3>,
    ) -> Vec<&Rim> {
        let (rims, tree) = self.shapes[shape].rims.get_or_init(|| with_tree(splines.shell().rims(), |rim| rim.bounds));
        let meets = |rim: &&Rim| Rectangle::around(&rim.bounds, &project).is_some_and(|it| it.meets(rectangle));
        tree.items_in(rectangle, &project).into_iter().map(|rim| &rims[rim]).filter(meets).collect()
    }

    /// The instances in the order of the distances of their boxes in the world, as [`BoxTree::items_by`] has it.
    pub fn instances_by(
        &self,
        to_box: impl Fn(&Bounds) -> Option<f64> + Copy,
    ) -> impl Iterator<Item = (f64, Instance)> {
        let instances = self.scene.instances();
        let to_item = move |index: usize| {
            let Instance { shape, world_from_shape, .. } = instances[index];
            to_box(&self.shapes[shape].outer_bounds.transformed(world_from_shape))
        };
        self.instances.items_by(to_box, to_item).map(move |(distance, index)| (distance, instances[index]))
    }

    /// The same for the faces of a shape that is a cage, in its own frame.
    pub fn faces_by(
        &self,
        shape: usize,
        to_box: impl Fn(&Bounds) -> Option<f64>,
        to_face: impl Fn(Face) -> Option<f64>,
    ) -> impl Iterator<Item = (f64, Face)> {
        let items = self.parts(shape).tree.items_by(to_box, move |face| to_face(Face(face as u32)));
        items.map(|(distance, face)| (distance, Face(face as u32)))
    }

    /// The same for the cells of a shape, which is `splines`.
    pub fn cells_by(
        &self,
        shape: usize,
        splines: &Splines,
        to_box: impl Fn(&Bounds) -> Option<f64> + Copy,
    ) -> impl Iterator<Item = (f64, CellPlace)> {
        let (cells, tree) =
            self.shapes[shape].cells.get_or_init(|| with_tree(splines.shell().boxed_cells(), |it| it.1));
        tree.items_by(to_box, move |cell| to_box(&cells[cell].1)).map(move |(distance, cell)| (distance, cells[cell].0))
    }

    fn parts(&self, shape: usize) -> &Parts {
        self.shapes[shape].parts.get_or_init(|| Parts::new(&self.scene, shape))
    }
}

impl ShapeIndex {
    fn new(shape: &Shape) -> Self {
        let bounds = Bounds::around(control_points(shape));
        let overshoots = shape.cage().is_some_and(|cage| cage.scheme() == Scheme::Butterfly);
        let outer_bounds = if overshoots { bounds.grown(OVERSHOOT * bounds.diagonal()) } else { bounds };
        Self { bounds, outer_bounds, parts: OnceLock::new(), cells: OnceLock::new(), rims: OnceLock::new() }
    }
}

fn with_tree<T>(items: Vec<T>, bounds: impl Fn(&T) -> Bounds) -> (Vec<T>, BoxTree) {
    let tree = BoxTree::new(items.len(), |item| [bounds(&items[item]).min, bounds(&items[item]).max]);
    (items, tree)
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
