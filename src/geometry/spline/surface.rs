//! Tensor-product surfaces.

use glam::{DVec3, DVec4};

use super::curve::{checked_blossom, homogeneous};
use super::{Bezier, Blend, Direction, Knots, Refinement, blend_net};
use crate::Result;

/// A point of a surface, with its first and second partial derivatives.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Derivatives {
    /// The point.
    pub point: DVec3,
    /// ∂/∂u.
    pub du: DVec3,
    /// ∂/∂v.
    pub dv: DVec3,
    /// ∂²/∂u².
    pub duu: DVec3,
    /// ∂²/∂u∂v.
    pub duv: DVec3,
    /// ∂²/∂v².
    pub dvv: DVec3,
}

/// A NURBS surface. Its points are listed with u running fastest, and its normal is ∂u × ∂v.
///
/// Every method that takes parameters holds them within the knots' domains.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    pub(super) knots: [Knots; 2],
    pub(super) points: Vec<DVec4>,
}

impl Surface {
    /// A polynomial B-spline surface.
    ///
    /// # Errors
    /// If the points are not finite, or not as many as the knots call for.
    pub fn new(u: Knots, v: Knots, points: &[DVec3]) -> Result<Self> {
        Self::rational(u, v, points, &vec![1.0; points.len()])
    }

    /// A rational surface. The points are not yet multiplied by their weights, which may be zero or negative.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if the denominator reaches zero.
    pub fn rational(u: Knots, v: Knots, points: &[DVec3], weights: &[f64]) -> Result<Self> {
        let surface = Self { points: homogeneous(points, weights, u.point_count() * v.point_count())?, knots: [u, v] };
        for piece in surface.bezier_pieces() {
            Bezier { width: piece.width(), points: piece.points }.sign_of_denominator()?;
        }
        Ok(surface)
    }

    /// A Bézier patch over the unit square, of these degrees in u and v.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if a degree is out of range.
    pub fn bezier(degrees: [usize; 2], points: &[DVec3]) -> Result<Self> {
        let [u, v] = degrees.map(|degree| Knots::clamped(degree, degree.saturating_add(1)));
        Self::new(u?, v?, points)
    }

    /// A valid piece, stretched over `ranges`.
    pub(crate) fn from_piece(piece: &Bezier, ranges: [[f64; 2]; 2]) -> Result<Self> {
        let [u, v] = [0, 1].map(|axis| {
            let degree = piece.degrees()[axis];
            Knots::new(degree, ranges[axis].map(|knot| vec![knot; degree + 1]).concat())
        });
        Ok(Self { knots: [u?, v?], points: piece.points.clone() })
    }

    /// The degree and knots in one direction.
    pub fn knots(&self, direction: Direction) -> &Knots {
        &self.knots[direction as usize]
    }

    /// The control points in homogeneous form: each multiplied by its weight, which is its `w`.
    pub fn control_points(&self) -> &[DVec4] {
        &self.points
    }

    fn width(&self) -> usize {
        self.knots[0].point_count()
    }

    fn blend(&self, u: &Blend, v: &Blend) -> DVec4 {
        v.of(|row| u.of(|column| self.points[row * self.width() + column]))
    }

    /// The point at `(u, v)`.
    pub fn point(&self, u: f64, v: f64) -> DVec3 {
        self.derivatives(u, v).point
    }

    /// The point and its derivatives. At a knot they are those of the span after it.
    pub fn derivatives(&self, u: f64, v: f64) -> Derivatives {
        let [along_u, along_v] =
            [(0, u), (1, v)].map(|(axis, t)| [0, 1, 2].map(|order| self.knots[axis].derivative(t, order)));
        let [h, hu, hv, huu, huv, hvv] =
            [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)].map(|(i, j)| self.blend(&along_u[i], &along_v[j]));
        let point = h.truncate() / h.w;
        let quotient = |weighted: DVec4, lower: DVec3| (weighted.truncate() - weighted.w * point - lower) / h.w;
        let (du, dv) = (quotient(hu, DVec3::ZERO), quotient(hv, DVec3::ZERO));
        let (duu, duv, dvv) =
            (quotient(huu, 2.0 * hu.w * du), quotient(huv, hu.w * dv + hv.w * du), quotient(hvv, 2.0 * hv.w * dv));
        Derivatives { point, du, dv, duu, duv, dvv }
    }

    /// The unit normal. At a pole or a collapsed edge it is the limit from inside, and where there is no area, zero.
    pub fn normal(&self, u: f64, v: f64) -> DVec3 {
        let normal_at = |inset: f64| {
            let [(u, u_length), (v, v_length)] = [(0, u), (1, v)].map(|(axis, t)| {
                let knots = &self.knots[axis];
                let [start, end] = [0, 1].map(|next| knots.values()[knots.span(t) + next]);
                (knots.held(t) + inset * (start.midpoint(end) - knots.held(t)), end - start)
            });
            let at = self.derivatives(u, v);
            let (du, dv) = (at.du * u_length, at.dv * v_length);
            (du.cross(dv).length() > 1e-9 * (du.length_squared() + dv.length_squared()))
                .then(|| du.cross(dv).normalize())
        };
        [0.0, 1e-6, 1e-3].into_iter().find_map(normal_at).unwrap_or_default()
    }

    /// The blossom of the piece that holds `(u, v)`, in homogeneous form.
    ///
    /// # Errors
    /// Unless each direction has as many arguments as its degree.
    pub fn blossom(&self, u: f64, v: f64, u_arguments: &[f64], v_arguments: &[f64]) -> Result<DVec4> {
        Ok(self.blend(
            &checked_blossom(&self.knots[0], u, u_arguments)?,
            &checked_blossom(&self.knots[1], v, v_arguments)?,
        ))
    }

    /// The same surface with one more knot, and one more row or column of points.
    ///
    /// # Errors
    /// If `t` is not inside the domain, or already has as many knots as the degree.
    pub fn insert_knot(&self, direction: Direction, t: f64) -> Result<Self> {
        Ok(self.refined(direction, Refinement::inserting(self.knots(direction), t)?))
    }

    /// The same surface at one degree more, with clamped knots, in one direction.
    ///
    /// # Errors
    /// If that would pass [`MAX_DEGREE`](crate::limits::MAX_DEGREE).
    pub fn elevate_degree(&self, direction: Direction) -> Result<Self> {
        Ok(self.refined(direction, Refinement::elevating(self.knots(direction))?))
    }

    /// The parts before and after `t`, which keep their parameters.
    ///
    /// # Errors
    /// If `t` is not inside the domain.
    pub fn split(&self, direction: Direction, t: f64) -> Result<[Self; 2]> {
        Ok(Refinement::splitting(self.knots(direction), t)?.map(|part| self.refined(direction, part)))
    }

    /// Each pair of spans as a Bézier patch, which keeps its parameters. They are listed with u running fastest.
    pub fn bezier_pieces(&self) -> Vec<Self> {
        let mut pieces = Vec::new();
        for strip in Refinement::to_beziers(&self.knots[1]).map(|strip| self.refined(Direction::V, strip)) {
            pieces.extend(Refinement::to_beziers(&self.knots[0]).map(|piece| strip.refined(Direction::U, piece)));
        }
        pieces
    }

    fn refined(&self, direction: Direction, refinement: Refinement) -> Self {
        let mut knots = self.knots.clone();
        knots[direction as usize] = refinement.knots;
        Self { knots, points: blend_net(&self.points, self.width(), direction, &refinement.blends) }
    }
}
