//! Finds the corner, or else the point of a face's boundary, that is in sight near a pixel.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::boxes::Rectangle;
use super::search::Search;
use crate::geometry::Scheme;
use crate::geometry::brep::Rim;
use crate::scene::{Instance, Shape};

/// Once this many faces or rims of a shape have been looked at, its farther instances are passed over.
const MOST_OF_A_SHAPE: usize = 1 << 12;

/// What may lie in a rectangle.
#[derive(Default)]
struct Features<'a> {
    /// In the world.
    corners: Vec<DVec3>,
    rims: Vec<(Instance, &'a Rim)>,
}

impl<'a> Search<'a> {
    pub fn snap(&self, pixel: DVec2, reach: f64) -> Option<DVec3> {
        let Features { corners, rims } = self.features_in(&Rectangle { low: pixel - reach, high: pixel + reach });
        let distance =
            |point| self.depth.projector.project(point).map_or(f64::INFINITY, |at| at.truncate().distance(pixel));
        let nearest_seen = |points: Vec<DVec3>| {
            let mut near: Vec<(f64, DVec3)> =
                points.into_iter().map(|point| (distance(point), point)).filter(|it| it.0 <= reach).collect();
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            near.into_iter().map(|(_, point)| point).find(|&point| self.depth.has_on_surface(point))
        };
        let on_rim = |(instance, rim): (Instance, &Rim)| {
            let in_world = |point| instance.world_from_shape.transform_point3(point);
            in_world(rim.least(|point| distance(in_world(point))))
        };
        nearest_seen(corners).or_else(|| nearest_seen(rims.into_iter().map(on_rim).collect()))
    }

    fn features_in(&self, rectangle: &Rectangle) -> Features<'a> {
        let (index, mut features) = (self.index, Features::default());
        let mut counts = FxHashMap::<usize, usize>::default();
        for instance in self.instances_in(rectangle) {
            let count = counts.entry(instance.shape).or_default();
            if *count >= MOST_OF_A_SHAPE {
                continue;
            }
            let project = |point| self.project(instance, point);
            let in_world = |point| instance.world_from_shape.transform_point3(point);
            match &index.scene.shapes()[instance.shape] {
                Shape::Splines(splines) => {
                    for rim in index.rims_in(instance.shape, splines, rectangle, project) {
                        *count += 1;
                        features.corners.extend(rim.corners.into_iter().flatten().map(in_world));
                        features.rims.push((instance, rim));
                    }
                }
                Shape::Cage(cage) if cage.scheme() == Scheme::None => {
                    for face in index.faces_in(instance.shape, rectangle, project).filter(|&it| !cage.is_hole(it)) {
                        *count += 1;
                        let vertices = cage.topology.polygons().get(face.index());
                        features.corners.extend(vertices.iter().map(|&it| in_world(cage.points()[it as usize])));
                    }
                }
                Shape::Cage(_) => {}
            }
        }
        features
    }
}
