//! Knot vectors, and the basis functions over them.

use super::Blend;
use crate::Result;
use crate::error::bail;
use crate::limits::MAX_DEGREE;

/// A degree and a knot vector, which together define a B-spline basis.
///
/// Every method that takes a parameter holds it within the [`domain`](Self::domain).
#[derive(Clone, Debug, PartialEq)]
pub struct Knots {
    degree: usize,
    values: Vec<f64>,
}

pub(crate) fn check_degree(degree: i64) -> Result<usize> {
    match usize::try_from(degree) {
        Ok(degree @ 1..=MAX_DEGREE) => Ok(degree),
        Ok(1..) => bail!(Limit: "degree {degree} is past the limit of {MAX_DEGREE}"),
        _ => bail!("the degree is {degree}, and must be at least 1"),
    }
}

impl Knots {
    /// Knots for `values.len() - degree - 1` control points.
    ///
    /// # Errors
    /// If the degree is 0 or past [`MAX_DEGREE`], or the knots are too few, not finite, decrease, or span nothing.
    pub fn new(degree: usize, values: impl Into<Vec<f64>>) -> Result<Self> {
        check_degree(degree.try_into().unwrap_or(i64::MAX))?;
        let values: Vec<f64> = values.into();
        if values.len() < 2 * degree + 2 {
            bail!("degree {degree} needs at least {} knots, and there are {}", 2 * degree + 2, values.len());
        }
        if let Some(value) = values.iter().find(|value| !value.is_finite()) {
            bail!("the knot {value} is not finite");
        }
        if let Some(pair) = values.windows(2).find(|pair| pair[1] < pair[0]) {
            bail!("the knots decrease, from {} to {}", pair[0], pair[1]);
        }
        let knots = Self { degree, values };
        if knots.spans().next().is_none() {
            bail!("the knots leave no range to draw: it starts and ends at {}", knots.domain()[0]);
        }
        Ok(knots)
    }

    /// Knots one apart, with a domain that starts at 0.
    ///
    /// # Errors
    /// If the degree is out of range, or there are no more points than the degree.
    pub fn uniform(degree: usize, points: usize) -> Result<Self> {
        check_degree(degree.try_into().unwrap_or(i64::MAX))?;
        if points <= degree {
            bail!("degree {degree} needs at least {} points, and there are {points}", degree + 1);
        }
        Self::new(degree, (0..=points + degree).map(|i| i as f64 - degree as f64).collect::<Vec<_>>())
    }

    /// Like [`uniform`](Self::uniform), with the end knots repeated so that a curve reaches its end points.
    ///
    /// # Errors
    /// As for [`uniform`](Self::uniform).
    pub fn clamped(degree: usize, points: usize) -> Result<Self> {
        let uniform = Self::uniform(degree, points)?;
        Ok(uniform.clamped_to(uniform.domain()))
    }

    /// The knots inside `range`, between `degree + 1` copies of each of its ends.
    pub(crate) fn clamped_to(&self, range: [f64; 2]) -> Self {
        let inside = self.values.iter().copied().filter(|&knot| range[0] < knot && knot < range[1]);
        let [start, end] = range.map(|knot| std::iter::repeat_n(knot, self.degree + 1));
        Self { degree: self.degree, values: start.chain(inside).chain(end).collect() }
    }

    /// The degree of the polynomials, which is one less than their order.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The knots.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of basis functions, and so of control points.
    pub fn point_count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The range of parameters over which the basis functions sum to 1. Its last point belongs to its last span.
    pub fn domain(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.point_count()]]
    }

    /// How many knots equal `t`.
    pub fn multiplicity(&self, t: f64) -> usize {
        self.values.iter().filter(|&&knot| knot == t).count()
    }

    /// The value of every basis function at `t`, by the Cox-de Boor recurrence.
    pub fn basis(&self, t: f64) -> Vec<f64> {
        let (first, local) = self.local_basis(t);
        let mut values = vec![0.0; self.point_count()];
        values[first..][..=self.degree].copy_from_slice(&local);
        values
    }

    /// The same for just the functions that may be nonzero at `t`, which are one more than the degree, with the index
    /// of the first.
    pub fn local_basis(&self, t: f64) -> (usize, Vec<f64>) {
        let blend = self.derivative(t, 0);
        (blend.first, blend.weights)
    }

    pub(crate) fn held(&self, t: f64) -> f64 {
        t.max(self.domain()[0]).min(self.domain()[1])
    }

    /// The first knot of each span of the domain that is not empty.
    pub(crate) fn spans(&self) -> impl Iterator<Item = usize> {
        (self.degree..self.point_count()).filter(|&span| self.values[span] < self.values[span + 1])
    }

    pub(crate) fn span(&self, t: f64) -> usize {
        let (t, end) = (self.held(t), self.domain()[1]);
        self.values.partition_point(|&knot| knot <= t && knot < end) - 1
    }

    /// The blossom of one span's polynomial, as weights of the control points.
    pub(crate) fn blossom(&self, span: usize, arguments: impl IntoIterator<Item = f64>) -> Blend {
        self.multiaffine(span, arguments.into_iter().map(|t| (t, 1.0)))
    }

    /// A derivative is the blossom with that many of its arguments replaced by the unit vector.
    pub(crate) fn derivative(&self, t: f64, order: usize) -> Blend {
        let points = std::iter::repeat_n((self.held(t), 1.0), self.degree.saturating_sub(order));
        let vectors = (1..=self.degree).rev().map(|k| (if order > self.degree { 0.0 } else { k as f64 }, 0.0));
        self.multiaffine(self.span(t), points.chain(vectors))
    }

    /// Each argument is homogeneous: `(t, 1)` for a parameter, and `(length, 0)` for a vector.
    fn multiaffine(&self, span: usize, arguments: impl Iterator<Item = (f64, f64)>) -> Blend {
        let mut weights = Vec::with_capacity(self.degree + 1);
        weights.push(1.0);
        for (order, (t, unit)) in (1..=self.degree).zip(arguments) {
            let mut carried = 0.0;
            for (i, weight) in weights.iter_mut().enumerate() {
                let (left, right) = (self.values[span + i + 1 - order], self.values[span + i + 1]);
                let rising = (t - unit * left) / (right - left);
                (*weight, carried) = (carried + *weight * (unit - rising), *weight * rising);
            }
            weights.push(carried);
        }
        Blend { first: span - self.degree, weights }
    }
}
