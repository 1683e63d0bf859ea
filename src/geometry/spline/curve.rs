//! Curves.

use glam::{DVec3, DVec4};

use super::{Bezier, Direction, Knots, Refinement, binomial, blend_net};
use crate::Result;
use crate::error::bail;

/// A NURBS curve. Every method that takes a parameter holds it within the knots' domain.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    knots: Knots,
    points: Vec<DVec4>,
}

/// Multiplies `count` points by their weights.
pub(super) fn homogeneous(points: &[DVec3], weights: &[f64], count: usize) -> Result<Vec<DVec4>> {
    if points.len() != count || weights.len() != count {
        bail!("the knots call for {count} points, and there are {} points and {} weights", points.len(), weights.len());
    }
    let points: Vec<DVec4> = points.iter().zip(weights).map(|(point, weight)| point.extend(1.0) * *weight).collect();
    match points.iter().position(|point| !crate::geometry::is_usable(point.truncate()) || !point.is_finite()) {
        Some(index) => bail!("the point at index {index} is not finite"),
        None => Ok(points),
    }
}

impl Curve {
    /// A polynomial B-spline.
    ///
    /// # Errors
    /// If the points are not finite, or not as many as the knots call for.
    pub fn new(knots: Knots, points: &[DVec3]) -> Result<Self> {
        Self::rational(knots, points, &vec![1.0; points.len()])
    }

    /// A rational B-spline. The points are not yet multiplied by their weights, which may be zero or negative.
    ///
    /// # Errors
    /// As for [`new`](Self::new), or if the denominator reaches zero.
    pub fn rational(knots: Knots, points: &[DVec3], weights: &[f64]) -> Result<Self> {
        let curve = Self { points: homogeneous(points, weights, knots.point_count())?, knots };
        curve
            .bezier_pieces()
            .into_iter()
            .try_for_each(|piece| Bezier::curve(piece.points).sign_of_denominator().map(drop))?;
        Ok(curve)
    }

    /// A Bézier curve over 0 to 1.
    ///
    /// # Errors
    /// If the points are not finite, or give a degree out of range.
    pub fn bezier(points: &[DVec3]) -> Result<Self> {
        Self::new(Knots::clamped(points.len().saturating_sub(1), points.len())?, points)
    }

    /// A closed uniform B-spline, with one span for each point.
    ///
    /// # Errors
    /// If there are no points, they are not finite, or the degree is out of range.
    pub fn closed(degree: usize, points: &[DVec3]) -> Result<Self> {
        let knots = Knots::uniform(degree, points.len().saturating_add(degree))?;
        let wrapped: Vec<DVec3> = points.iter().copied().cycle().take(knots.point_count()).collect();
        Self::new(knots, &wrapped)
    }

    /// The degree and knots.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The control points in homogeneous form: each multiplied by its weight, which is its `w`.
    pub fn control_points(&self) -> &[DVec4] {
        &self.points
    }

    /// The point at `t`.
    pub fn point(&self, t: f64) -> DVec3 {
        self.derivatives(t, 0)[0]
    }

    /// The point at `t`, followed by its derivatives up to `order`. At a knot they are those of the span after it.
    pub fn derivatives(&self, t: f64, order: usize) -> Vec<DVec3> {
        let weighted: Vec<DVec4> = (0..=order).map(|k| self.knots.derivative(t, k).of(|i| self.points[i])).collect();
        // Leibniz's rule for the product of the curve and its denominator, solved for the highest derivative.
        let mut derivatives: Vec<DVec3> = Vec::new();
        for k in 0..=order {
            let lower: DVec3 = (0..k).map(|i| binomial(k, i) * weighted[k - i].w * derivatives[i]).sum();
            derivatives.push((weighted[k].truncate() - lower) / weighted[0].w);
        }
        derivatives
    }

    /// Every stage of de Boor's algorithm at `t`, in homogeneous form, from the span's control points down to the one
    /// point on the curve. For a Bézier curve this is de Casteljau's algorithm.
    pub fn construction(&self, t: f64) -> Vec<Vec<DVec4>> {
        de_boor(&self.knots, &self.points, t)
    }

    /// The blossom of the span that holds `t`, in homogeneous form.
    ///
    /// # Errors
    /// Unless there are as many arguments as the degree.
    pub fn blossom(&self, t: f64, arguments: &[f64]) -> Result<DVec4> {
        Ok(checked_blossom(&self.knots, t, arguments)?.of(|i| self.points[i]))
    }

    /// The same curve with one more knot and control point.
    ///
    /// # Errors
    /// If `t` is not inside the domain, or already has as many knots as the degree.
    pub fn insert_knot(&self, t: f64) -> Result<Self> {
        Ok(self.refined(Refinement::inserting(&self.knots, t)?))
    }

    /// The same curve at one degree more, with clamped knots.
    ///
    /// # Errors
    /// If that would pass [`MAX_DEGREE`](crate::limits::MAX_DEGREE).
    pub fn elevate_degree(&self) -> Result<Self> {
        Ok(self.refined(Refinement::elevating(&self.knots)?))
    }

    /// The parts before and after `t`, which keep their parameters.
    ///
    /// # Errors
    /// If `t` is not inside the domain.
    pub fn split(&self, t: f64) -> Result<[Self; 2]> {
        Ok(Refinement::splitting(&self.knots, t)?.map(|part| self.refined(part)))
    }

    /// Each span as a Bézier curve, which keeps its parameters.
    pub fn bezier_pieces(&self) -> Vec<Self> {
        Refinement::to_beziers(&self.knots).map(|piece| self.refined(piece)).collect()
    }

    fn refined(&self, refinement: Refinement) -> Self {
        Self {
            points: blend_net(&self.points, self.points.len(), Direction::U, &refinement.blends),
            knots: refinement.knots,
        }
    }
}

fn de_boor(knots: &Knots, points: &[DVec4], t: f64) -> Vec<Vec<DVec4>> {
    let (t, span, degree) = (knots.held(t), knots.span(t), knots.degree());
    let mut stages = vec![points[span - degree..=span].to_vec()];
    for stage in 1..=degree {
        let between = |(i, pair): (usize, &[DVec4])| {
            let (left, right) = (knots.values()[span + i + stage - degree], knots.values()[span + i + 1]);
            pair[0].lerp(pair[1], (t - left) / (right - left))
        };
        stages.push(stages[stage - 1].windows(2).enumerate().map(between).collect());
    }
    stages
}

pub(super) fn checked_blossom(knots: &Knots, t: f64, arguments: &[f64]) -> Result<super::Blend> {
    if arguments.len() != knots.degree() {
        bail!("a blossom of degree {} takes as many arguments, not {}", knots.degree(), arguments.len());
    }
    Ok(knots.blossom(knots.span(t), arguments.iter().copied()))
}
