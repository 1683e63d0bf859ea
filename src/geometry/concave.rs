//! Cuts a concave polygon into triangles, by ear clipping.

use glam::DVec3;

/// The sine of the least backward turn that makes a corner concave, and not straight but for rounding.
const LEAST_TURN: f64 = 1e-6;

/// The corners of the triangles of an n-gon, wound as it is. None if it is convex, or has no area.
pub(crate) fn cut_if_concave(n: usize, point: impl Fn(usize) -> DVec3) -> Option<Vec<[usize; 3]>> {
    let offset = |corner: usize| point(corner) - point(0);
    let normal = (2..n).map(|last| offset(last - 1).cross(offset(last))).sum::<DVec3>().try_normalize()?;
    let turns_back = |[a, b, c]: [usize; 3], least_sine: f64| {
        let (before, after) = (point(b) - point(a), point(c) - point(b));
        let turn = before.cross(after).dot(normal);
        turn < 0.0 && -turn > least_sine * before.length() * after.length()
    };
    if !(0..n).any(|corner| turns_back([corner, (corner + 1) % n, (corner + 2) % n], LEAST_TURN)) {
        return None;
    }
    let x = normal.any_orthonormal_vector();
    let in_plane = |corner: usize| [x, normal.cross(x)].map(|axis| axis.dot(offset(corner)));
    let mut corners: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut((0..n).map(in_plane), &[], &mut corners);
    let wound = |&[a, b, c]: &[usize; 3]| if turns_back([a, b, c], 0.0) { [a, c, b] } else { [a, b, c] };
    Some(corners.as_chunks().0.iter().map(wound).collect()).filter(|_| !corners.is_empty())
}
