//! Where the ground grid lies.

use glam::{DQuat, DVec3};

use crate::geometry::Normalisation;
use crate::scene::Scene;
use crate::shaders::render::ground::Ground;

/// An animation's lowest point is looked for at the ends of this many steps. It is prime, so that they seldom keep time
/// with a cycle.
const STEPS: u32 = 23;

impl Ground {
    /// Just below the lowest control point of any pose, so that a flat underside does not fight with it.
    pub(super) fn under(scene: &Scene, normalisation: &Normalisation, up: DVec3) -> Self {
        let up = up.normalize_or(DVec3::Y);
        let lowest_of = |pose: &Scene| pose.outline().map(|it| (it - normalisation.centre).dot(up)).fold(0.0, f64::min);
        let mut lowest = lowest_of(scene);
        if let Some([start, end]) = scene.time_range() {
            let mut pose = scene.clone();
            for step in 0..=STEPS {
                if pose.set_time(start + (end - start) * f64::from(step) / f64::from(STEPS)).is_ok() {
                    lowest = lowest.min(lowest_of(&pose));
                }
            }
        }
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
