//! How a cage's points and normals move: their own samples, then blend shapes, and then a skin.
//!
//! Only the cage is deformed, and on the CPU. It is small beside its surface, which the GPU then evaluates as after any
//! other edit.

use glam::{DVec3, Vec3};

use super::samples::Samples;
use super::skin::Skin;
use crate::Result;
use crate::geometry::{Cage, cofactors};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Deformation {
    /// Each sample of these has as many as the cage.
    pub points: Samples<Vec<DVec3>>,
    pub normals: Samples<Vec<Vec3>>,
    /// For each normal, the point that it moves with. Empty if there are no blend shapes and no skin.
    pub normal_points: Vec<u32>,
    pub blend_shapes: Vec<BlendShape>,
    pub skin: Option<Skin>,
}

/// Offsets that some points take on as a weight rises.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BlendShape {
    pub weight: Samples<f64>,
    pub points: Vec<u32>,
    /// Two or more, with ascending weights. Past the ends the nearest two are extrapolated.
    pub stages: Vec<BlendStage>,
}

/// Each list is empty, or has an offset for each of the blend shape's points.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct BlendStage {
    pub weight: f64,
    pub offsets: Vec<DVec3>,
    pub normal_offsets: Vec<DVec3>,
}

impl BlendShape {
    fn add_offsets(&self, time: f64, of: impl Fn(&BlendStage) -> &[DVec3], sums: &mut [DVec3]) {
        let weight = self.weight.at(time);
        let next = self.stages.partition_point(|stage| stage.weight <= weight).clamp(1, self.stages.len() - 1);
        let (below, above) = (&self.stages[next - 1], &self.stages[next]);
        let share = (weight - below.weight) / (above.weight - below.weight);
        for (stage, share) in [(below, 1.0 - share), (above, share)].into_iter().filter(|(_, share)| *share != 0.0) {
            for (&point, offset) in self.points.iter().zip(of(stage)) {
                sums[point as usize] += share * offset;
            }
        }
    }
}

impl Deformation {
    pub fn of_points(points: Samples<Vec<DVec3>>) -> Self {
        let normals = Samples::still(Vec::new());
        Self { points, normals, normal_points: Vec::new(), blend_shapes: Vec::new(), skin: None }
    }

    /// Those of all its samples, in no order. None if it is still.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        let weights = self.blend_shapes.iter().flat_map(|shape| shape.weight.times());
        self.points.times().chain(self.normals.times()).chain(weights).chain(self.skin.iter().flat_map(Skin::times))
    }

    /// Whether it is more than samples of points and normals.
    pub fn has_rig(&self) -> bool {
        self.skin.is_some() || !self.blend_shapes.is_empty()
    }

    pub fn pose(&self, cage: &mut Cage, time: f64) -> Result<()> {
        let (points, normals) = self.at(time);
        cage.set_points(points)?;
        if normals.len() == cage.normals().len() && (self.has_rig() || self.normals.is_animated()) {
            cage.set_normals(normals);
        }
        Ok(())
    }

    pub fn at(&self, time: f64) -> (Vec<DVec3>, Vec<Vec3>) {
        let (mut points, mut normals) = (self.points.at(time), self.normals.at(time));
        let mut turns = vec![DVec3::ZERO; if self.blend_shapes.is_empty() { 0 } else { points.len() }];
        for shape in &self.blend_shapes {
            shape.add_offsets(time, |stage| &stage.offsets, &mut points);
            shape.add_offsets(time, |stage| &stage.normal_offsets, &mut turns);
        }
        let transforms = self.skin.as_ref().map_or(Vec::new(), |skin| skin.transforms_at(time, points.len()));
        for (point, transform) in points.iter_mut().zip(&transforms) {
            *point = transform.transform_point3(*point);
        }
        for (normal, &point) in normals.iter_mut().zip(&self.normal_points) {
            let mut turned = normal.as_dvec3() + turns.get(point as usize).copied().unwrap_or_default();
            if let Some(transform) = transforms.get(point as usize) {
                turned = cofactors(transform.matrix3) * turned;
            }
            *normal = turned.normalize_or_zero().as_vec3();
        }
        for normal in normals.iter_mut().filter(|normal| !normal.is_normalized()) {
            *normal = normal.normalize_or_zero();
        }
        (points, normals)
    }
}
