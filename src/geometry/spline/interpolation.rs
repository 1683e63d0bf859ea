//! Cubic curves that pass through their points, one at each whole parameter.

use glam::DVec3;

use super::{Curve, Knots};
use crate::Result;
use crate::error::bail;

impl Curve {
    /// The curve with these points and first derivatives.
    ///
    /// # Errors
    /// If there are fewer than two points, not one tangent for each, or any is not finite.
    pub fn hermite(points: &[DVec3], tangents: &[DVec3]) -> Result<Self> {
        if points.len() < 2 || points.len() != tangents.len() {
            bail!(
                "a curve needs two or more points with a tangent each, and has {} with {}",
                points.len(),
                tangents.len()
            );
        }
        let last = points.len() - 1;
        let around = points
            .iter()
            .zip(tangents)
            .flat_map(|(&point, &tangent)| [point - tangent / 3.0, point, point + tangent / 3.0]);
        let knots = [0].into_iter().chain((0..=last).flat_map(|knot| [knot; 3])).chain([last]).map(|knot| knot as f64);
        Self::new(Knots::new(3, knots.collect::<Vec<_>>())?, &around.skip(1).take(3 * last + 1).collect::<Vec<_>>())
    }

    /// A cardinal spline. Tension 0 is Catmull-Rom, and 1 is the polyline. An open end points at its neighbour.
    ///
    /// # Errors
    /// If there are fewer than two points, or anything is not finite.
    pub fn cardinal(points: &[DVec3], tension: f64, is_closed: bool) -> Result<Self> {
        let tangents: Vec<DVec3> =
            central_differences(points, is_closed).map(|difference| (1.0 - tension) * difference).collect();
        Self::through(points, &tangents, is_closed)
    }

    /// The natural spline, whose second derivative is continuous, and zero at an open end.
    ///
    /// # Errors
    /// If there are fewer than two points, or any is not finite.
    pub fn natural(points: &[DVec3], is_closed: bool) -> Result<Self> {
        // The tangents solve D[i-1] + 4 D[i] + D[i+1] = 6 differences[i]. At an open end the missing neighbour is the
        // other one. The diagonal dominates twofold, so each Gauss-Seidel sweep at least halves the error.
        let differences: Vec<DVec3> = central_differences(points, is_closed).collect();
        let (mut tangents, n) = (differences.clone(), points.len());
        for i in (0..56).flat_map(|_| 0..n) {
            let [before, after] = neighbours(i, n, is_closed);
            let [before, after] =
                [before.or(after), after.or(before)].map(|neighbour| tangents[neighbour.unwrap_or(i)]);
            tangents[i] = (6.0 * differences[i] - before - after) / 4.0;
        }
        Self::through(points, &tangents, is_closed)
    }

    fn through(points: &[DVec3], tangents: &[DVec3], is_closed: bool) -> Result<Self> {
        let wrapped = |list: &[DVec3]| [list, &list[..usize::from(is_closed && list.len() > 1)]].concat();
        Self::hermite(&wrapped(points), &wrapped(tangents))
    }
}

fn neighbours(i: usize, n: usize, is_closed: bool) -> [Option<usize>; 2] {
    [(is_closed || i > 0).then_some((i + n - 1) % n), (is_closed || i + 1 < n).then_some((i + 1) % n)]
}

/// Half the step from each point's one neighbour to its other, or at an open end the whole step to the only one.
fn central_differences(points: &[DVec3], is_closed: bool) -> impl Iterator<Item = DVec3> {
    (0..points.len()).map(move |i| match neighbours(i, points.len(), is_closed) {
        [Some(before), Some(after)] => (points[after] - points[before]) / 2.0,
        [before, after] => points[after.unwrap_or(i)] - points[before.unwrap_or(i)],
    })
}
