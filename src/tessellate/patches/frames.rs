//! Each shape's unit space, and the transforms that take it to the world.
//!
//! A shape becomes `f32` inside the unit sphere of a space of its own, so a small part of a large scene keeps its
//! detail. It is evaluated there once, however many instances it has.

use std::ops::Range;

use glam::{DAffine3, DMat3, DVec3, DVec4, Mat3};

use crate::geometry::spline::Bezier;
use crate::geometry::{Bounds, Normalisation, Polygons, cofactors};
use crate::scene::{Scene, Shape};

/// How much more an instance may come to stretch one direction than another before its shape is evaluated anew. Packed
/// normals lose as much in precision.
const MOST_DISTORTION: f64 = 16.0;

/// From a shape's own frame to its unit space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ShapeFrame {
    /// Subdivision and splines commute with affine maps. So a shape with one instance takes on that instance's stretch
    /// and shear, which keeps its distances, normals and curvature true.
    linear: DMat3,
    normalisation: Normalisation,
}

impl ShapeFrame {
    /// Returns the shape's box in unit space too.
    fn new(shape: &Shape, instances: &[DAffine3]) -> (Self, Bounds) {
        let linear = match instances {
            [only] if distortion(only.matrix3) > 1.0 + 1e-6 => without_scale(only.matrix3),
            _ => DMat3::IDENTITY,
        };
        let bounds = Bounds::around(shape.outline().map(|point| linear * point));
        let normalisation = Normalisation::around(bounds);
        let [min, max] = [bounds.min, bounds.max].map(|corner| (corner - normalisation.centre) / normalisation.radius);
        (Self { linear, normalisation }, Bounds { min, max })
    }

    pub fn unit_from_shape(&self, point: DVec3) -> DVec3 {
        (self.linear * point - self.normalisation.centre) / self.normalisation.radius
    }

    pub fn net_in_unit_space(&self, net: &Bezier) -> Bezier {
        let Normalisation { centre, radius } = self.normalisation;
        let point = |point: &DVec4| ((self.linear * point.truncate() - centre * point.w) / radius).extend(point.w);
        Bezier { width: net.width, points: net.points.iter().map(point).collect() }
    }

    pub fn is_stretched(&self) -> bool {
        self.linear != DMat3::IDENTITY
    }

    /// Takes a normal to unit space.
    pub fn normal_matrix(&self) -> Mat3 {
        cofactors(self.linear).as_mat3()
    }

    /// Its determinant is positive.
    pub fn shape_from_unit(&self) -> DAffine3 {
        let inverse = self.linear.inverse();
        DAffine3::from_mat3_translation(inverse * self.normalisation.radius, inverse * self.normalisation.centre)
    }
}

/// The map scaled to a determinant of 1, or the identity if it flattens.
fn without_scale(linear: DMat3) -> DMat3 {
    let scaled = linear / linear.determinant().cbrt();
    if distortion(linear) < 1e9 && scaled.is_finite() { scaled } else { DMat3::IDENTITY }
}

/// At least the most that a map lengthens anything, and exactly that if it only turns and scales along the axes.
pub(crate) fn largest_scale(linear: DMat3) -> f64 {
    ((linear.transpose() * linear).abs() * DVec3::ONE).max_element().sqrt()
}

/// About the ratio of a map's largest scale to its least: 1 if it keeps angles, and not finite if it flattens.
fn distortion(linear: DMat3) -> f64 {
    let linear = linear / largest_scale(linear);
    largest_scale(cofactors(linear)) / linear.determinant().abs()
}

/// The frame and the instances of every shape of a scene.
#[derive(Default)]
pub(crate) struct Frames {
    frames: Vec<ShapeFrame>,
    /// For each shape, its box in unit space as its points are now.
    boxes: Vec<Bounds>,
    /// For each shape, its indices among the scene's instances.
    by_shape: Polygons,
    /// In that order.
    world_from_unit: Vec<DAffine3>,
    /// For each shape, the most that a unit of length measures in the world.
    scales: Vec<f64>,
}

impl Frames {
    pub fn new(scene: &Scene) -> Self {
        let mut this = Self::default();
        let world_from_shape = this.group(scene);
        let frame = |(index, shape)| ShapeFrame::new(shape, &world_from_shape[this.by_shape.range(index)]);
        (this.frames, this.boxes) = scene.shapes().iter().enumerate().map(frame).unzip();
        this.place(world_from_shape);
        this
    }

    /// Takes new nodes for the same shapes. Returns false if the frames no longer serve.
    pub fn follow_nodes(&mut self, scene: &Scene) -> bool {
        let is_distorted = |this: &Self, shape: usize| {
            let has_own_stretch = this.frames[shape].is_stretched();
            let instances = this.world_from_unit(shape);
            let distortions = instances.iter().map(|instance| distortion(instance.matrix3));
            (has_own_stretch || instances.len() == 1)
                && distortions.filter(|it| *it < 1e9).any(|it| it > MOST_DISTORTION)
        };
        let were_shown: Vec<bool> = (0..self.frames.len()).map(|shape| self.count(shape) > 0).collect();
        let world_from_shape = self.group(scene);
        self.place(world_from_shape);
        (0..self.frames.len()).all(|shape| were_shown[shape] == (self.count(shape) > 0) && !is_distorted(self, shape))
    }

    /// Takes a shape's new points.
    pub fn follow_points(&mut self, index: usize, shape: &Shape) {
        self.boxes[index] = Bounds::around(shape.outline().map(|point| self.frames[index].unit_from_shape(point)));
    }

    /// Sorts the instances by shape, and returns their transforms in that order.
    fn group(&mut self, scene: &Scene) -> Vec<DAffine3> {
        let shapes = scene.instances().iter().map(|instance| instance.shape as u32);
        self.by_shape = Polygons::group_by(scene.shapes().len(), shapes);
        self.by_shape.corners().iter().map(|&index| scene.instances()[index as usize].world_from_shape).collect()
    }

    fn place(&mut self, mut transforms: Vec<DAffine3>) {
        self.scales.clear();
        for (shape, frame) in self.frames.iter().enumerate() {
            let (own, shape_from_unit) = (&mut transforms[self.by_shape.range(shape)], frame.shape_from_unit());
            own.iter_mut().for_each(|transform| *transform *= shape_from_unit);
            self.scales.push(own.iter().map(|transform| largest_scale(transform.matrix3)).fold(0.0, f64::max));
        }
        self.world_from_unit = transforms;
    }

    pub fn frame(&self, shape: usize) -> &ShapeFrame {
        &self.frames[shape]
    }

    /// A shape's box in its unit space.
    pub fn bounds(&self, shape: usize) -> Bounds {
        self.boxes[shape]
    }

    pub fn shapes(&self) -> Range<usize> {
        0..self.frames.len()
    }

    /// How many instances a shape has.
    pub fn count(&self, shape: usize) -> usize {
        self.by_shape.range(shape).len()
    }

    /// A shape's indices among the scene's instances.
    pub fn instances(&self, shape: usize) -> &[u32] {
        self.by_shape.get(shape)
    }

    /// One for each of a shape's instances.
    pub fn world_from_unit(&self, shape: usize) -> &[DAffine3] {
        &self.world_from_unit[self.by_shape.range(shape)]
    }

    /// For each shape, the most that a unit of length measures in the world.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// A box in the world round every instance.
    pub fn world_bounds(&self) -> Bounds {
        Bounds::around(self.shapes().flat_map(|shape| {
            let corners = self.boxes[shape].corners();
            self.world_from_unit(shape).iter().flat_map(move |to_world| corners.map(|it| to_world.transform_point3(it)))
        }))
    }
}
