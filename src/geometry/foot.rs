//! Feet: the points of surfaces that are nearest to a target.
//!
//! Whatever finds one is given a transform that puts the target at the origin. So distances and curvatures are the
//! world's under any scaling, and no digits are lost far from the world's own origin.

use glam::DVec3;

use super::concave::cut_if_concave;
use super::spline::Derivatives;

/// A surface that turns by fewer radians than this across a patch is flat, but for rounding.
const LEAST_TURN: f64 = 1e-6;

/// The point of a surface that is nearest to the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub point: DVec3,
    /// It has unit length, and follows the winding.
    pub normal: DVec3,
    /// The principal ones, the greater in magnitude first. Positive where the surface bends away from its normal.
    pub curvatures: [f64; 2],
    /// The size of the face or cell that it lies in.
    pub span: f64,
}

impl Foot {
    /// The curvatures are the eigenvalues of the second fundamental form, in an orthonormal basis of the tangent plane.
    /// None where the surface has no area.
    pub(super) fn new(at: &Derivatives, span: f64) -> Option<Self> {
        let normal = at.du.cross(at.dv).try_normalize()?;
        let [l, m, n] = [at.duu, at.duv, at.dvv].map(|second| -second.dot(normal));
        let shear = at.du.dot(at.dv) / at.du.length_squared();
        let (width, height) = (at.du.length(), (at.dv - shear * at.du).length());
        let along = l / (width * width);
        let twist = (m - shear * l) / (width * height);
        let across = (n - 2.0 * shear * m + shear * shear * l) / (height * height);
        let mean = along.midpoint(across);
        let spread = (along - mean).hypot(twist).copysign(mean);
        let curvatures = [mean + spread, mean - spread].map(|it| if it.abs() * span > LEAST_TURN { it } else { 0.0 });
        Some(Self { point: at.point, normal, curvatures, span })
    }

    /// The foot on a polygon of `sides` corners, as it is cut into triangles. None if it has no area.
    pub fn on_polygon(sides: usize, corner: impl Fn(usize) -> DVec3) -> Option<Self> {
        let span = (1..sides).map(|other| corner(other).distance(corner(0))).fold(0.0, f64::max);
        let on_triangle = |corners: [usize; 3]| {
            let [a, b, c] = corners.map(&corner);
            let normal = (b - a).cross(c - a).try_normalize()?;
            Some(Self { point: nearest_in_triangle([a, b, c], normal), normal, curvatures: [0.0; 2], span })
        };
        let nearer = |a: &Self, b: &Self| a.point.length_squared().total_cmp(&b.point.length_squared());
        match cut_if_concave(sides, &corner) {
            Some(triangles) => triangles.into_iter().filter_map(on_triangle).min_by(nearer),
            None => (2..sides).filter_map(|last| on_triangle([0, last - 1, last])).min_by(nearer),
        }
    }

    pub fn distance(&self) -> f64 {
        self.point.length()
    }

    /// The same surface, with its other side out.
    pub fn turned_over(self) -> Self {
        Self { normal: -self.normal, curvatures: self.curvatures.map(|curvature| 0.0 - curvature), ..self }
    }
}

fn nearest_in_triangle([a, b, c]: [DVec3; 3], normal: DVec3) -> DVec3 {
    let sides = [(a, b), (b, c), (c, a)];
    if sides.iter().all(|(from, to)| from.cross(*to).dot(normal) >= 0.0) {
        return normal * a.dot(normal);
    }
    let on_sides = sides.map(|(from, to)| {
        let along = to - from;
        from + along * (-from.dot(along) / along.length_squared()).clamp(0.0, 1.0)
    });
    on_sides.into_iter().fold(a, |best, it| if it.length_squared() < best.length_squared() { it } else { best })
}
