//! The plane that cuts a scene open.

use glam::{DVec3, Vec4};

use crate::geometry::Normalisation;
use crate::view::View;

/// A plane that keeps the points `p` of the world for which `normal.dot(p) <= distance`, and cuts the rest away.
///
/// The cut through each closed shape is capped. A face that lies in the plane gives way to the cap.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// It points at what is cut away, and may have any length. With none, nothing is cut.
    pub normal: DVec3,
    /// From the world's origin, in lengths of the normal if that is 1.
    pub distance: f64,
}

/// A plane further than this many of the scene's radii is held there, so that it fits `f32`.
const FARTHEST: f64 = 1e12;

impl Section {
    /// The plane where `normal.dot(p) == distance`.
    pub fn new(normal: DVec3, distance: f64) -> Self {
        Self { normal, distance }
    }

    /// Whether a point of the world is within `slack` of it.
    pub(super) fn passes_by(self, point: DVec3, slack: f64) -> bool {
        (self.normal.dot(point) - self.distance).abs() < slack * self.normal.length()
    }

    /// Its equation in the shaders' view space, with a unit normal. None if it is not a plane.
    pub(super) fn in_view(self, view: &View, normalisation: &Normalisation) -> Option<Vec4> {
        let normal = view.view_from_model.transform_vector3(self.normal.try_normalize()?);
        let distance = self.distance / self.normal.length() + normal.dot(view.view_from_model.w_axis.truncate());
        let plane = normal.extend((-distance / normalisation.radius).clamp(-FARTHEST, FARTHEST));
        plane.is_finite().then(|| plane.as_vec4())
    }
}
