//! Exact conics, and the surfaces made by revolving a curve.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DQuat, DVec3};

use super::{Curve, Knots, Surface};
use crate::Result;
use crate::error::bail;

impl Curve {
    /// The conic arc from `start` to `end` whose end tangents meet at `apex`. A weight below 1 gives an ellipse, 1 a
    /// parabola, and more a hyperbola.
    ///
    /// # Errors
    /// If anything is not finite, or the weight is -1 or less.
    pub fn conic(start: DVec3, apex: DVec3, end: DVec3, weight: f64) -> Result<Self> {
        Self::rational(Knots::clamped(2, 3)?, &[start, apex, end], &[1.0, weight, 1.0])
    }

    /// The arc of the ellipse `centre + x cos a + y sin a`, from `a` = 0 to `angle` radians. It has one span for each
    /// quarter turn or part of one.
    ///
    /// # Errors
    /// If anything is not finite, or the angle is not more than 0 and at most a full turn.
    pub fn arc(centre: DVec3, x: DVec3, y: DVec3, angle: f64) -> Result<Self> {
        if !(angle > 0.0 && angle <= TAU) {
            bail!("an arc's angle is more than 0 and at most a full turn, not {angle}");
        }
        let spans = (angle / FRAC_PI_2 - 1e-9).ceil().max(1.0) as usize;
        let step = angle / (2 * spans) as f64;
        let weights: Vec<f64> = (0..=2 * spans).map(|i| if i % 2 == 1 { step.cos() } else { 1.0 }).collect();
        // Without this, rounding would keep a full turn from closing, and a pole off its axis.
        let exact = |value: f64| if (value - value.round()).abs() < 1e-15 { value.round() } else { value };
        let point = |(i, weight): (usize, &f64)| {
            let (sin, cos) = (i as f64 * step).sin_cos();
            centre + x * exact(cos / weight) + y * exact(sin / weight)
        };
        let knots =
            [0].into_iter().chain((0..=spans).flat_map(|knot| [knot; 2])).chain([spans]).map(|knot| knot as f64);
        Self::rational(
            Knots::new(2, knots.collect::<Vec<_>>())?,
            &weights.iter().enumerate().map(point).collect::<Vec<_>>(),
            &weights,
        )
    }

    /// A circle of nine points, counter-clockwise about `axis`.
    ///
    /// # Errors
    /// If anything is not finite, or the axis is zero.
    pub fn circle(centre: DVec3, axis: DVec3, radius: f64) -> Result<Self> {
        let [x, y, _] = normalisation_about(axis)?;
        Self::arc(centre, radius * x, radius * y, TAU)
    }
}

impl Surface {
    /// Turns `profile` by `angle` radians about the line through `origin` along `axis`. The turn is u and the profile
    /// is v, so a profile that runs along the axis gives normals that point outwards.
    ///
    /// # Errors
    /// If anything is not finite, the axis is zero, or the angle is not more than 0 and at most a full turn.
    pub fn revolution(profile: &Curve, origin: DVec3, axis: DVec3, angle: f64) -> Result<Self> {
        let [.., axis] = normalisation_about(axis)?;
        let turn = Curve::arc(DVec3::ZERO, DVec3::X, DVec3::Y, angle)?;
        if !origin.is_finite() {
            bail!("the origin {origin} is not finite");
        }
        let mut points = Vec::new();
        for point in profile.control_points() {
            let out = (point.truncate() - point.w * origin).reject_from_normalized(axis);
            let on_axis = *point - out.extend(0.0);
            points.extend(
                turn.control_points()
                    .iter()
                    .map(|turn| on_axis * turn.w + (out * turn.x + axis.cross(out) * turn.y).extend(0.0)),
            );
        }
        Ok(Self { knots: [turn.knots().clone(), profile.knots().clone()], points })
    }

    /// A sphere, with its poles along z.
    ///
    /// # Errors
    /// If anything is not finite.
    pub fn sphere(centre: DVec3, radius: f64) -> Result<Self> {
        Self::revolution(&Curve::arc(centre, -radius * DVec3::Z, radius * DVec3::X, PI)?, centre, DVec3::Z, TAU)
    }

    /// The side of a cylinder that runs from `base` to `base + axis`.
    ///
    /// # Errors
    /// If anything is not finite, or the axis is zero.
    pub fn cylinder(base: DVec3, axis: DVec3, radius: f64) -> Result<Self> {
        let rim = base + radius * normalisation_about(axis)?[0];
        Self::revolution(&Curve::bezier(&[rim, rim + axis])?, base, axis, TAU)
    }

    /// The side of a cone whose apex is at `base + axis`.
    ///
    /// # Errors
    /// If anything is not finite, or the axis is zero.
    pub fn cone(base: DVec3, axis: DVec3, radius: f64) -> Result<Self> {
        Self::revolution(
            &Curve::bezier(&[base + radius * normalisation_about(axis)?[0], base + axis])?,
            base,
            axis,
            TAU,
        )
    }

    /// A torus whose tube, of radius `minor`, circles `axis` at a distance of `major`.
    ///
    /// # Errors
    /// If anything is not finite, or the axis is zero.
    pub fn torus(centre: DVec3, axis: DVec3, major: f64, minor: f64) -> Result<Self> {
        let [x, _, z] = normalisation_about(axis)?;
        Self::revolution(&Curve::arc(centre + major * x, minor * x, minor * z, TAU)?, centre, axis, TAU)
    }
}

/// Three unit vectors at right angles, the last along `axis`.
fn normalisation_about(axis: DVec3) -> Result<[DVec3; 3]> {
    let Some(z) = axis.try_normalize() else { bail!("the axis {axis} has no direction") };
    let x = (DQuat::from_rotation_arc(DVec3::Z, z) * DVec3::X).reject_from_normalized(z).normalize();
    Ok([x, z.cross(x), z])
}
