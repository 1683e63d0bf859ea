//! Where the grid lies: under the model, or behind it in a view from the side.

use glam::{DQuat, DVec3, Vec3, Vec4};

use super::style::Style;
use crate::geometry::Normalisation;
use crate::scene::Scene;
use crate::shaders::render::ground::Ground;
use crate::view::View;

/// An animation's lowest point is looked for at the ends of this many steps. It is prime, so that they seldom keep time
/// with a cycle.
const STEPS: u32 = 23;

/// The cosine of the most that a view from the side is off its axis, which is a degree and a half.
const ALONG_AXIS: f64 = 0.999_66;

/// Of x, y and z, in linear light.
const AXIS_COLOURS: [Vec3; 3] = [Vec3::new(0.75, 0.07, 0.08), Vec3::new(0.16, 0.52, 0.05), Vec3::new(0.06, 0.22, 0.85)];

/// All of a grid that does not depend on the view.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    normalisation: Normalisation,
    up: DVec3,
    /// Along `up`, in unit space.
    height: f64,
    spacing: f64,
}

impl Grid {
    /// Just below the lowest control point of any pose, so that a flat underside does not fight with it.
    pub fn under(scene: &Scene, normalisation: Normalisation, up: DVec3) -> Self {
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
        Self { normalisation, up, height: lowest / normalisation.radius - 0.004, spacing: Style::grid_spacing(scene) }
    }

    /// Upright behind the model, if the view is level and along an axis, from where the ground would be only a line.
    pub fn backdrop(&self, view: &View) -> Option<Ground> {
        let to_eye = view.view_from_model.row(2).truncate();
        let [right, forward] = self.axes();
        let (facing, across) = if to_eye.dot(right).abs() > ALONG_AXIS { (right, forward) } else { (forward, right) };
        let cosine = to_eye.dot(facing);
        (cosine.abs() > ALONG_AXIS).then(|| self.plane(-facing * cosine.signum(), [across, self.up]))
    }

    pub fn ground(&self) -> Ground {
        self.plane(self.up * self.height, self.axes())
    }

    fn axes(&self) -> [DVec3; 2] {
        [DVec3::X, DVec3::Z].map(|axis| DQuat::from_rotation_arc(DVec3::Y, self.up) * axis)
    }

    fn plane(&self, centre: DVec3, [right, forward]: [DVec3; 2]) -> Ground {
        let cells = |axis: DVec3| self.normalisation.centre.dot(axis) / self.spacing;
        // A line that runs along none of the world's axes has no colour.
        let colour = |axis: DVec3| {
            let index = axis.abs().to_array().iter().position(|&share| share > ALONG_AXIS);
            index.map_or(Vec4::ZERO, |index| AXIS_COLOURS[index].extend(1.0))
        };
        Ground {
            centre: centre.as_vec3(),
            spacing: (self.spacing / self.normalisation.radius) as f32,
            right: right.as_vec3(),
            cells_right: cells(right) as f32,
            forward: forward.as_vec3(),
            cells_forward: cells(forward) as f32,
            axis_colours: [colour(right), colour(forward)],
            phase: [right, forward].map(|axis| cells(axis).rem_euclid(5.0) as f32).into(),
            ..bytemuck::Zeroable::zeroed()
        }
    }
}
