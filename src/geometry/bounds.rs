//! Boxes around points, and the frame in which a model becomes `f32`.

use glam::{BVec3, DAffine3, DVec3, Vec3};

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the lowest coordinates.
    pub min: DVec3,
    /// The corner with the highest.
    pub max: DVec3,
}

impl Bounds {
    /// The box around `points`; the origin alone if there are none.
    pub(crate) fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        let boxes = points.into_iter().map(|point| Self { min: point, max: point });
        let all = boxes.reduce(|a, b| Self { min: a.min.min(b.min), max: a.max.max(b.max) });
        all.unwrap_or(Self { min: DVec3::ZERO, max: DVec3::ZERO })
    }

    pub(crate) fn centre(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    pub(crate) fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|k| DVec3::select(BVec3::new(k & 1 != 0, k & 2 != 0, k & 4 != 0), self.max, self.min))
    }

    /// The same box, `margin` larger on every side.
    pub(crate) fn grown(&self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The box around this one once it is transformed.
    pub(crate) fn transformed(&self, transform: DAffine3) -> Self {
        let (centre, half) = (transform.transform_point3(self.centre()), (self.max - self.min) / 2.0);
        let reach = transform.matrix3.abs() * half;
        Self { min: centre - reach, max: centre + reach }
    }

    /// The distance between opposite corners.
    pub fn diagonal(&self) -> f64 {
        self.min.distance(self.max)
    }
}

/// The move and scaling that put a model inside the unit ball, where `f32` keeps its detail.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Normalisation {
    pub centre: DVec3,
    pub radius: f64,
}

impl Normalisation {
    pub const IDENTITY: Self = Self { centre: DVec3::ZERO, radius: 1.0 };

    pub fn around(bounds: Bounds) -> Self {
        let radius = bounds.diagonal() / 2.0;
        Self { centre: bounds.centre(), radius: if radius > 0.0 { radius } else { 1.0 } }
    }

    /// Whether the model's own coordinates, as `f32`, would lose its detail.
    pub fn is_far_from_origin(&self) -> bool {
        self.centre.length() > 16.0 * self.radius
    }

    pub fn unit_from_model(&self, point: DVec3) -> Vec3 {
        ((point - self.centre) / self.radius).as_vec3()
    }

    pub fn model_from_unit(&self, point: Vec3) -> DVec3 {
        self.centre + point.as_dvec3() * self.radius
    }
}
