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

/// The same in one word. Two of a billion positions are unlikely to share one.
pub(crate) fn position_hash(point: DVec3) -> u64 {
    position_key(point).into_iter().fold(0, |hash, bits| scrambled(hash ^ bits))
}

/// A word whose every bit depends on all of this one's, so that sums of such words do not cancel by chance. It is the
/// output function of SplitMix64 (Steele, Lea and Flood, 2014).
pub(crate) fn scrambled(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// What `linear` does to the cross product of two tangents, and so to a normal that follows the winding. Unlike the
/// inverse transpose, it exists for a map that flattens.
pub(crate) fn cofactors(linear: DMat3) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = linear;
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y))
}
