//! Factors an affine transform into the translations, rotations and scales that glTF's nodes can hold.

use glam::{DAffine3, DMat3, DQuat, DVec3};

/// A scale along the axes, then a rotation, then a translation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

/// The cosine below which two axes are square: a rotation that was once in `f32` is off by a few times 1e-7.
const SQUARE: f64 = 1e-6;

/// An axis this much shorter than the longest is only rounding, and has no direction.
const FLAT: f64 = 1e-14;

/// Jacobi's method converges quadratically, and three columns need about five sweeps.
const SWEEPS: usize = 12;

const PAIRS: [(usize, usize); 3] = [(0, 1), (0, 2), (1, 2)];

/// The transform as a node's, and if it shears, the rotation that must come first.
pub(super) fn factor(transform: DAffine3) -> (Trs, Option<DQuat>) {
    let mut linear = transform.matrix3;
    let is_square = PAIRS
        .iter()
        .all(|&(i, j)| linear.col(i).normalize_or_zero().dot(linear.col(j).normalize_or_zero()).abs() <= SQUARE);
    let first = (!is_square).then(|| DQuat::from_mat3(&square_up(&mut linear).transpose()).normalize());
    let (rotation, scale) = rotation_and_scale(linear);
    (Trs { translation: transform.translation, rotation, scale }, first)
}

/// Multiplies `matrix` from the right by the rotation that makes its columns orthogonal, and returns that. This is the
/// singular value decomposition by one-sided Jacobi rotations (Hestenes 1958).
fn square_up(matrix: &mut DMat3) -> DMat3 {
    let mut rotation = DMat3::IDENTITY;
    for (i, j) in PAIRS.repeat(SWEEPS) {
        let (a, b) = (matrix.col(i), matrix.col(j));
        let angle = 0.5 * (2.0 * a.dot(b)).atan2(a.length_squared() - b.length_squared());
        let (sine, cosine) = angle.sin_cos();
        for turned in [&mut *matrix, &mut rotation] {
            let (a, b) = (turned.col(i), turned.col(j));
            *turned.col_mut(i) = cosine * a + sine * b;
            *turned.col_mut(j) = cosine * b - sine * a;
        }
    }
    rotation
}

/// For a matrix with orthogonal columns. A mirror gives a negative scale, and a flattening a zero one.
fn rotation_and_scale(matrix: DMat3) -> (DQuat, DVec3) {
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| matrix.col(b).length().total_cmp(&matrix.col(a).length()));
    let [longest, middle, shortest] = order;

    let mut axes = DMat3::IDENTITY;
    if let Some(first) = matrix.col(longest).try_normalize() {
        let across = matrix.col(middle).reject_from_normalized(first);
        let has_direction = across.length() > FLAT * matrix.col(longest).length();
        *axes.col_mut(longest) = first;
        *axes.col_mut(middle) = if has_direction { across.normalize() } else { first.any_orthonormal_vector() };
        *axes.col_mut(shortest) = axes.col((shortest + 1) % 3).cross(axes.col((shortest + 2) % 3));
    }
    let scale = DVec3::from_array([0, 1, 2].map(|axis| axes.col(axis).dot(matrix.col(axis))));
    // A pure rotation's axes have unit length but for rounding.
    let scale = scale.map(|scale| if (scale - 1.0).abs() < FLAT { 1.0 } else { scale });
    (DQuat::from_mat3(&axes).normalize(), scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn product((trs, first): (Trs, Option<DQuat>)) -> DAffine3 {
        assert!(trs.rotation.is_normalized() && first.is_none_or(DQuat::is_normalized));
        DAffine3::from_scale_rotation_translation(trs.scale, trs.rotation, trs.translation)
            * DAffine3::from_quat(first.unwrap_or_default())
    }

    #[test]
    fn the_factors_multiply_to_the_transform_even_if_it_shears_mirrors_or_flattens() {
        let mut rng = fastrand::Rng::with_seed(1);
        for case in 0..5000 {
            // Small whole numbers often make a matrix singular.
            let entry = |_| if case % 2 == 0 { f64::from(rng.i8(-1..=1)) } else { rng.f64() * 2.0 - 1.0 };
            let transform = DAffine3::from_cols_array(&std::array::from_fn(entry));
            assert!(product(factor(transform)).abs_diff_eq(transform, 1e-12), "{transform}");
        }
    }

    #[test]
    fn only_a_shear_takes_two_nodes() {
        let turn = DQuat::from_scaled_axis(DVec3::new(0.3, -2.0, 1.0));
        for scale in [[1.0, 1.0, 1.0], [2.0, -3.0, 1e-4], [0.0, 5.0, 5.0], [0.0; 3]] {
            let transform = DAffine3::from_scale_rotation_translation(scale.into(), turn, DVec3::X);
            assert!(factor(transform).1.is_none() && product(factor(transform)).abs_diff_eq(transform, 1e-12));
        }
        assert!(factor(DAffine3::from_scale(DVec3::new(1.0, 2.0, 1.0)) * DAffine3::from_quat(turn)).1.is_some());
    }
}
