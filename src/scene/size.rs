//! Measures a scene along the world's axes.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::graph::Scene;
use super::shape::Shape;
use crate::geometry::brep::Extent;
use crate::geometry::{Bounds, Cage, Scheme, position_key};

/// Cages are subdivided for as long as they have no more faces than this in all, which takes some tens of milliseconds.
const MOST_FACES: usize = 50_000;

/// What one shape is measured by.
struct Gauge<'a> {
    faces: Option<Extent<'a>>,
    /// Those that stand for anything else.
    points: Vec<DVec3>,
    /// For a cage that has been subdivided, the points of the step before. Empty otherwise.
    coarser: Vec<DVec3>,
    /// Those of a box that holds it all.
    corners: [DVec3; 8],
}

impl<'a> Gauge<'a> {
    fn of(shape: &'a Shape, steps: u8) -> Self {
        let mut coarser = Vec::new();
        let (faces, points): (_, Vec<DVec3>) = match shape {
            Shape::Splines(splines) => {
                let curves = splines.iter().filter(|spline| !spline.form().is_surface());
                (Some(Extent::of(splines.shell())), curves.flat_map(|curve| &curve.hull).copied().collect())
            }
            Shape::Cage(cage) if let Some([before, last]) = last_steps(cage, steps) => {
                coarser = before;
                (None, last)
            }
            Shape::Cage(cage) => (None, cage.outline_without_holes().collect()),
        };
        let outer = faces.iter().flat_map(Extent::outer_points).chain(points.iter().copied());
        Self { corners: Bounds::around(outer).corners(), faces, points, coarser }
    }

    fn reach(&self, direction: DVec3) -> f64 {
        let of_faces = self.faces.as_ref().map_or(f64::MIN, |faces| faces.reach(direction));
        let of_points = reach_of(&self.points, direction);
        // Each step leaves a quarter of the way to the limit.
        let rest = if self.coarser.is_empty() { 0.0 } else { (of_points - reach_of(&self.coarser, direction)) / 3.0 };
        of_faces.max(of_points + rest.min(0.0))
    }
}

/// The points after one step fewer than `steps`, and after them all. None for a cage that is measured as it is.
fn last_steps(cage: &Cage, steps: u8) -> Option<[Vec<DVec3>; 2]> {
    let has_holes = || (0..cage.face_count() as u32).any(|face| cage.has_hole_at(face));
    if steps == 0 || cage.scheme() == Scheme::None || has_holes() {
        return None;
    }
    let points = |steps| cage.stepped(steps).ok().map(|stepped| stepped.outline().collect());
    Some([points(steps - 1)?, points(steps)?])
}

fn reach_of(points: &[DVec3], direction: DVec3) -> f64 {
    points.iter().map(|point| point.dot(direction)).fold(f64::MIN, f64::max)
}

impl Scene {
    /// The lengths along x, y and z of all that is shown. Spline surfaces are measured as they are trimmed, and cages
    /// by their limit surfaces. Curves, and cages that have holes or are dense, go by their control points. This needs
    /// no GPU.
    pub fn size(&self) -> DVec3 {
        let faces: usize = self.cages().filter(|cage| cage.scheme() != Scheme::None).map(Cage::face_count).sum();
        let steps = (1..=6).take_while(|steps| faces << (2 * steps) <= MOST_FACES).count() as u8;
        let shapes = self.shapes().iter().zip(self.instance_counts());
        let gauges: Vec<Option<Gauge>> =
            shapes.map(|(shape, count)| (count > 0).then(|| Gauge::of(shape, steps))).collect();
        DVec3::from(DVec3::AXES.map(|axis| (self.reach(&gauges, axis) + self.reach(&gauges, -axis)).max(0.0)))
    }

    /// Instances are measured in the order of how far their boxes reach, until no box reaches farther than one has.
    fn reach(&self, gauges: &[Option<Gauge>], direction: DVec3) -> f64 {
        let mut candidates = Vec::new();
        for instance in self.instances() {
            let Some(gauge) = &gauges[instance.shape] else { continue };
            let in_shape = instance.world_from_shape.matrix3.transpose() * direction;
            let offset = instance.world_from_shape.translation.dot(direction);
            candidates.push((offset + reach_of(&gauge.corners, in_shape), offset, instance.shape, gauge, in_shape));
        }
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut farthest, mut known) = (f64::MIN, FxHashMap::default());
        for (at_most, offset, shape, gauge, in_shape) in candidates {
            if at_most <= farthest {
                break;
            }
            let own = *known.entry((shape, position_key(in_shape))).or_insert_with(|| gauge.reach(in_shape));
            farthest = farthest.max(offset + own);
        }
        farthest
    }
}
