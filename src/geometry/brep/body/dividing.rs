//! Gives a face's spline further knots, so that its pieces suit the cells that will be cut from them.
//!
//! A search along a side of a cell needs that side to bend little. And a cell that lies at a slant to the surface's
//! curvature takes triangles by the square of its size, so a face that will have such cells is cut finer.

use glam::{DVec2, DVec3};

use super::chart::{Chart, Cover};
use crate::Result;
use crate::geometry::brep::p_curve::lerp;
use crate::geometry::spline::Refinement;

/// In radians, as chords measure it. A quarter circle is well within it.
const MOST_TURNING: f64 = 1.7;
/// The most parts that a piece is cut into for the sake of slanted cells.
const MOST_PARTS: f64 = 8.0;

/// `is_box` says whether the face fills its cover, and has no vertices but its corners.
pub(super) fn divide(cover: &mut Cover, chart: &Chart, is_box: bool) -> Result<()> {
    for axis in 0..2 {
        let (breaks, degree) = (cover.form.axes[axis].breaks(), cover.form.axes[axis].basis.degree());
        let mut added = Vec::new();
        for &range in breaks.array_windows().filter(|_| degree > 1) {
            let line = |across: f64| {
                let point = |step: usize| {
                    let mut at = DVec2::lerp(cover.bounds[0], cover.bounds[1], across);
                    at[axis] = lerp(range, step as f64 / (2 * degree) as f64);
                    chart.point(cover.place_of(at))
                };
                (0..=2 * degree).map(point).collect::<Vec<_>>()
            };
            let lines = [0.0, 0.5, 1.0].map(line);
            let most = |measure: &dyn Fn(&[DVec3]) -> f64| lines.iter().map(|line| measure(line)).fold(0.0, f64::max);
            let mut parts = most(&|line| turning(line, chart.tolerances.fit)) / MOST_TURNING;
            if !is_box {
                let sag = most(&sag);
                // Trims may touch one side at both its ends, and no triangle fits between them until it is split.
                let least = if breaks.len() == 2 && sag > chart.tolerances.pole { 2.0 } else { 1.0 };
                parts = parts.max((sag / chart.tolerances.sag).sqrt().clamp(least, MOST_PARTS));
            }
            added.extend((1..parts.ceil() as usize).map(|part| lerp(range, part as f64 / parts.ceil())));
        }
        if !added.is_empty() {
            cover.form = cover.form.refined_by(axis, |knots| Refinement::inserting_all(knots, &added))?;
        }
    }
    Ok(())
}

/// Chords that are shorter than `tolerance` have no direction.
fn turning(line: &[DVec3], tolerance: f64) -> f64 {
    let chords: Vec<DVec3> = line.array_windows().map(|[a, b]| b - a).filter(|it| it.length() > tolerance).collect();
    chords.array_windows().map(|[a, b]| a.angle_between(*b)).sum()
}

/// How far it strays from its chord.
fn sag(line: &[DVec3]) -> f64 {
    let along = (line[line.len() - 1] - line[0]).normalize_or_zero();
    line.iter().map(|point| point - line[0]).map(|it| it.distance(it.dot(along) * along)).fold(0.0, f64::max)
}
