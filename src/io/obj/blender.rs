//! Mends the knots of Blender 4.2's curves.
//!
//! It writes four more knots than points whatever the degree, which is right only for a cubic. They are not the curve's
//! own, but evenly spaced from 0 to 1, with the first repeated if the curve reaches its end points.

use crate::geometry::spline::Knots;

/// The knots that were meant, if `written` has that fault.
pub(super) fn mended_knots(degree: usize, points: usize, written: &[f64]) -> Option<Vec<f64>> {
    if degree == 3 || written.len() != points + 4 || !written.is_sorted() {
        return None;
    }
    let is_clamped = written[0] == written[1];
    let knots = if is_clamped { Knots::clamped(degree, points) } else { Knots::uniform(degree, points) }.ok()?;
    // The curve's range is written as that of all the knots, so the domain must fill it.
    let (first, last, spans) = (written[0], written[points + 3], knots.domain()[1]);
    Some(knots.values().iter().map(|knot| first + (last - first) * knot / spans).collect())
}
