//! Points and normals in space.

use glam::{DMat3, DVec3};

/// The largest coordinate: products of several must still be finite.
pub(crate) const MAX_COORDINATE: f64 = 1e60;

/// In the order of [`DVec3::AXES`].
pub(crate) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

pub(crate) fn is_usable(point: DVec3) -> bool {
    point.abs().cmple(DVec3::splat(MAX_COORDINATE)).all()
}

/// A key that is equal for exactly equal positions.
pub(crate) fn position_key(point: DVec3) -> [u64; 3] {
    (point + 0.0).to_array().map(f64::to_bits)
}

/// What `linear` does to the cross product of two tangents, and so to a normal that follows the winding. Unlike the
/// inverse transpose, it exists for a map that flattens.
pub(crate) fn cofactors(linear: DMat3) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = linear;
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}
