//! Where the ground grid lies.

use glam::{DQuat, DVec3};

use crate::geometry::Normalisation;
use crate::scene::Scene;
use crate::shaders::render::ground::Ground;

impl Ground {
    /// Just below the lowest control point, so that a flat underside does not fight with it.
    pub(super) fn under(scene: &Scene, normalisation: &Normalisation, up: DVec3) -> Self {
        let up = up.normalize_or(DVec3::Y);
        let lowest = scene.outline().map(|point| (point - normalisation.centre).dot(up)).fold(0.0, f64::min);
        let power = 10f64.powf((normalisation.radius / 4.0).log10().floor());
        let spacing = [5.0, 2.0]
            .map(|step| step * power)
            .into_iter()
            .find(|&step| step <= normalisation.radius / 4.0)
            .unwrap_or(power);
        let [right, forward] = [DVec3::X, DVec3::Z].map(|axis| DQuat::from_rotation_arc(DVec3::Y, up) * axis);
        let phase = |axis: DVec3| (normalisation.centre.dot(axis) / spacing).rem_euclid(5.0) as f32;
        Self {
            centre: (up * (lowest / normalisation.radius - 0.004)).as_vec3(),
            spacing: (spacing / normalisation.radius) as f32,
            right: right.as_vec3(),
            phase_right: phase(right),
            forward: forward.as_vec3(),
            phase_forward: phase(forward),
        }
    }
}
