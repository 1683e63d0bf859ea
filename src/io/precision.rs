//! How finely positions must be written, and what rounding them to `f32` would cost.

use crate::error::{Result, Warnings, bail};
use crate::geometry::{Bounds, Normalisation};
use crate::scene::Scene;

/// The share of an instance's size to which its points are meant to be exact.
const EXACT: f64 = 1e-5;

/// The share of an instance's size past which rounding starts to show in a fine mesh.
const VISIBLE: f64 = 1e-4;

/// The share of a tolerance below which rounding is not counted against it.
const NEGLIGIBLE: f64 = 0.01;

/// Measured on the boxes of a scene's instances, in the world's frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    tolerance: Option<f64>,
    /// The farthest that rounding to `f32` moves any point. It is infinite if one overflows.
    rounding: f64,
    /// The most that it moves a point, as a share of the size of that point's instance.
    relative_rounding: f64,
    is_far_from_origin: bool,
    /// The diagonal of the smallest instance that has any size, or else 1.
    pub smallest_size: f64,
}

impl Precision {
    pub fn new(scene: &Scene, tolerance: Option<f64>) -> Self {
        let shapes: Vec<Bounds> = scene.shapes().iter().map(|shape| shape.bounds()).collect();
        let placed = scene.instances().iter().map(|instance| {
            let corners = shapes[instance.shape].corners();
            Bounds::around(corners.map(|corner| instance.world_from_shape.transform_point3(corner)))
        });
        let (mut rounding, mut relative_rounding, mut smallest_size) = (0.0f64, 0.0f64, f64::INFINITY);
        for bounds in placed.clone() {
            let (moved, size) = (rounding_within(bounds), bounds.diagonal());
            rounding = rounding.max(moved);
            if size > 0.0 {
                relative_rounding = relative_rounding.max(moved / size);
                smallest_size = smallest_size.min(size);
            }
        }
        let whole = Bounds::around(placed.flat_map(|bounds| [bounds.min, bounds.max]));
        Self {
            tolerance,
            rounding,
            relative_rounding,
            is_far_from_origin: Normalisation::around(whole).is_far_from_origin(),
            smallest_size: if smallest_size.is_finite() { smallest_size } else { 1.0 },
        }
    }

    /// Whether a format that has the choice should do better than `f32` in the world's frame.
    pub fn needs_doubles(&self) -> bool {
        self.is_far_from_origin || self.relative_rounding > EXACT || self.rounding_counts()
    }

    /// Whether rounding to `f32` would take a real share of the tolerance.
    pub fn rounding_counts(&self) -> bool {
        self.tolerance.is_some_and(|tolerance| self.rounding > NEGLIGIBLE * tolerance)
    }

    /// For the format called `name`, which has only `f32`: the tolerance to tessellate to, so that the one asked for
    /// still holds after rounding.
    pub fn allow_for_rounding(&self, name: &str, warnings: &mut Warnings) -> Result<Option<f64>> {
        const OTHERS: &str = "write .obj, .ply or .glb, which keep the detail";
        if self.rounding.is_infinite() {
            bail!(Limit: "{name} has single precision, and the model's coordinates are too large for that; {OTHERS}");
        }
        let cause = format!(
            "{name} has single precision, which this far from the origin moves points by up to {}",
            rounded_up(self.rounding)
        );
        match self.tolerance {
            // With less than half of the tolerance left, the count of triangles would run away.
            Some(tolerance) if 2.0 * self.rounding > tolerance => bail!(
                Limit: "{cause}, so a tolerance of {tolerance} cannot be kept; {OTHERS}, or move the model to the \
                origin, or ask for a tolerance of {} or more",
                rounded_up(2.0 * self.rounding)
            ),
            Some(tolerance) if self.rounding_counts() => return Ok(Some(tolerance - self.rounding)),
            None if self.relative_rounding > VISIBLE => {
                warnings.note("precision", format_args!("{cause}, so detail is lost; {OTHERS}"));
            }
            _ => {}
        }
        Ok(self.tolerance)
    }
}

/// The farthest that rounding to `f32` moves a point in the box: half a step along each axis.
fn rounding_within(bounds: Bounds) -> f64 {
    let farthest = bounds.min.abs().max(bounds.max.abs()).as_vec3();
    if !farthest.is_finite() {
        return f64::INFINITY;
    }
    (farthest.map(f32::next_up) - farthest).as_dvec3().length() / 2.0
}

/// A positive number with two digits, no less than `value`.
fn rounded_up(value: f64) -> f64 {
    let exponent = value.log10().floor() as i32 - 1;
    format!("{}e{exponent}", (value / 10f64.powi(exponent)).ceil()).parse().unwrap_or(value)
}
