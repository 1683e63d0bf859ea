//! Finds the exact surface that the depth at a pixel stands for.
//!
//! The depth is that of triangles, which are chords. Each instance near its point gives the feet of that point on its
//! faces or cells, and the nearest wins, if it is near enough to be what was drawn.

use glam::{DAffine3, DVec2, DVec3};

use super::depth::{DepthMap, Sample};
use super::index::Index;
use crate::geometry::{Bounds, Cage, Face, Foot, Scheme, Splines};
use crate::scene::{Instance, Shape};

/// How many pixels' widths any surface may be from its triangles. It is also the handicap of one that faces away.
const SLACK_IN_PIXELS: f64 = 1.5;
/// How much farther a curved one may be, as a share of its patch's size. At level 2, a quarter circle is 0.014 away.
const COARSE_SLACK: f64 = 0.03;
/// It must then lie along the triangles, to within the angle that has this cosine. A cut across it does not.
const LEAST_AGREEMENT: f64 = 0.9;
/// How many of a cage's nearest faces the search for its limit starts from.
const STARTING_FACES: usize = 8;

/// A point of the exact surface, and how the surface lies there. All is in the world's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Probe {
    /// The instance that it belongs to.
    pub instance: Instance,
    /// The point.
    pub point: DVec3,
    /// The outward normal, of unit length.
    pub normal: DVec3,
    /// The principal curvatures, the greater in magnitude first. Each is one over a radius: positive where the surface
    /// is convex, negative in a hollow, and exactly 0 where it is straight. A plain mesh has none.
    pub curvatures: [f64; 2],
}

/// The search from one pixel.
pub(super) struct Prober<'a> {
    index: &'a Index,
    sample: Sample,
    slack: f64,
    best: Option<Probe>,
    /// The distance of the best so far, with its handicap.
    to_beat: f64,
}

impl<'a> Prober<'a> {
    /// None if the pixel shows nothing.
    pub fn new(index: &'a Index, depth: &DepthMap, pixel: DVec2) -> Option<Self> {
        let sample = depth.sample_at(pixel)?;
        let slack = SLACK_IN_PIXELS * sample.pixel_length + sample.rounding;
        Some(Self { index, sample, slack, best: None, to_beat: f64::INFINITY })
    }

    pub fn probe(&mut self) -> Option<Probe> {
        let index = self.index;
        for (distance, instance) in index.instances_by(self.box_distance(DAffine3::IDENTITY)) {
            if distance > self.to_beat {
                break;
            }
            match &index.scene.shapes()[instance.shape] {
                Shape::Splines(splines) => self.try_splines(instance, splines),
                Shape::Cage(cage) if cage.scheme() == Scheme::None => self.try_plain(instance, cage),
                Shape::Cage(cage) => self.try_cage(instance, cage),
            }
        }
        self.best
    }

    /// The smallest instance whose box holds the depth's point.
    pub fn smallest_around(&self) -> Option<Instance> {
        let point = self.sample.point;
        let size_if_holding = |(_, instance): (f64, Instance)| {
            let (bounds, transform) = (self.index.bounds(instance.shape)?, instance.world_from_shape);
            let held = transform.inverse().transform_point3(point).max(bounds.min).min(bounds.max);
            let size = transform.transform_vector3(bounds.max - bounds.min).length();
            (transform.transform_point3(held).distance(point) <= self.slack).then_some((size, instance))
        };
        let near = self.index.instances_by(self.box_distance(DAffine3::IDENTITY));
        near.filter_map(size_if_holding).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, instance)| instance)
    }

    fn try_splines(&mut self, instance: Instance, splines: &Splines) {
        let (index, transform) = (self.index, self.centred(instance.world_from_shape));
        for (distance, cell) in index.cells_by(instance.shape, splines, self.box_distance(instance.world_from_shape)) {
            if distance > self.to_beat {
                break;
            }
            self.offer(instance, splines.shell().foot(cell, transform));
        }
    }

    fn try_plain(&mut self, instance: Instance, cage: &Cage) {
        let (index, transform, slack) = (self.index, self.centred(instance.world_from_shape), self.slack);
        let to_box = |bounds: &Bounds| Some(distance_to(&bounds.transformed(transform))).filter(|&it| it <= slack);
        for (distance, face) in index.faces_by(instance.shape, to_box, |face| face_distance(cage, face, transform)) {
            if distance > self.to_beat.min(slack) {
                break;
            }
            self.offer(instance, cage.polygon_foot(face, transform));
        }
    }

    fn try_cage(&mut self, instance: Instance, cage: &Cage) {
        let transform = self.centred(instance.world_from_shape);
        let to_box = |bounds: &Bounds| Some(distance_to(&bounds.transformed(transform)));
        let nearest = self.index.faces_by(instance.shape, to_box, |face| face_distance(cage, face, transform));
        let faces: Vec<Face> = nearest.take(STARTING_FACES).map(|(_, face)| face).collect();
        let spans = faces.iter().filter_map(|&face| cage.polygon_foot(face, transform)).map(|foot| foot.span);
        let reach = self.to_beat.min(self.slack + COARSE_SLACK * spans.fold(0.0, f64::max));
        for foot in cage.limit_feet(&faces, transform, reach, self.slack) {
            self.offer(instance, Some(foot));
        }
    }

    fn offer(&mut self, instance: Instance, foot: Option<Foot>) {
        let is_mirrored = instance.world_from_shape.matrix3.determinant() < 0.0;
        let Some(foot) = foot.map(|foot| if is_mirrored { foot.turned_over() } else { foot }) else { return };
        let lies_along = self.sample.normal.is_none_or(|normal| normal.dot(foot.normal).abs() >= LEAST_AGREEMENT);
        let may_sag = lies_along && foot.curvatures[0] != 0.0 && !self.sample.is_on_cap;
        let sag = if may_sag { COARSE_SLACK * foot.span } else { 0.0 };
        let handicap = if foot.normal.dot(self.sample.to_eye) < 0.0 { self.slack } else { 0.0 };
        if foot.distance() <= self.slack + sag && foot.distance() + handicap < self.to_beat {
            self.to_beat = foot.distance() + handicap;
            let point = self.sample.point + foot.point;
            self.best = Some(Probe { instance, point, normal: foot.normal, curvatures: foot.curvatures });
        }
    }

    /// Goes on from the world to a frame whose origin is the depth's point.
    fn centred(&self, world_from_frame: DAffine3) -> DAffine3 {
        DAffine3::from_translation(-self.sample.point) * world_from_frame
    }

    /// Measures how far a box is, unless nothing in it can be near enough.
    fn box_distance(&self, world_from_frame: DAffine3) -> impl Fn(&Bounds) -> Option<f64> + Copy + use<> {
        let (transform, slack) = (self.centred(world_from_frame), self.slack);
        move |bounds| {
            let bounds = bounds.transformed(transform);
            Some(distance_to(&bounds)).filter(|&distance| distance <= slack + COARSE_SLACK * bounds.diagonal())
        }
    }
}

/// From the origin.
fn distance_to(bounds: &Bounds) -> f64 {
    DVec3::ZERO.max(bounds.min).min(bounds.max).length()
}

fn face_distance(cage: &Cage, face: Face, transform: DAffine3) -> Option<f64> {
    cage.polygon_foot(face, transform).filter(|_| !cage.is_hole(face)).map(|foot| foot.distance())
}
