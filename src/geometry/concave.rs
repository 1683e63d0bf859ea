//! Cuts a concave polygon into triangles, by ear clipping.

use glam::{DVec2, DVec3};

/// The triangles' corners, wound as the outline is. None if it is convex, or has no area.
pub(crate) fn cut_if_concave(outline: &[DVec3]) -> Option<Vec<[usize; 3]>> {
    let (origin, n) = (*outline.first()?, outline.len());
    let area: DVec3 = outline.windows(2).map(|pair| (pair[0] - origin).cross(pair[1] - origin)).sum();
    let (x, normal) = (area.try_normalize()?.any_orthonormal_vector(), area.normalize());
    let flat: Vec<DVec2> =
        outline.iter().map(|point| [x, normal.cross(x)].map(|axis| axis.dot(point - origin)).into()).collect();
    let turn = |[a, b, c]: [usize; 3]| {
        (flat[b] - flat[a]).normalize_or_zero().perp_dot((flat[c] - flat[b]).normalize_or_zero())
    };
    if (0..n).all(|i| turn([i, (i + 1) % n, (i + 2) % n]) > -1e-6) {
        return None;
    }
    let mut corners: Vec<usize> = Vec::new();
    earcut::Earcut::new().earcut(flat.iter().map(DVec2::to_array), &[], &mut corners);
    let wound = |&[a, b, c]: &[usize; 3]| if turn([a, b, c]) < 0.0 { [a, c, b] } else { [a, b, c] };
    Some(corners.as_chunks().0.iter().map(wound).collect()).filter(|_| !corners.is_empty())
}
