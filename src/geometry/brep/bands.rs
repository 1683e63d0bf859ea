//! Carries a point of a face's boundary across the face, so that the cells beside it stay quads.
//!
//! A **band** is a run of quads, each entered by one side and left by the opposite one. A point on its end would leave a
//! triangle there, whose sides cross the surface's curvature at a slant. Cutting all along the band costs less.

use std::collections::BTreeMap;

use super::cell::Across;
use super::cells::{BoundaryPoint, Cells, points_on};

/// Two points face each other well enough if they are within this share of their sides.
const NEARLY_OPPOSITE: f64 = 1.0 / 16.0;
/// A longer band has cells that are small beside the face, so a triangle among them costs little.
const LONGEST: usize = 4;

/// Each quad of the band that starts at a side of the boundary, with the side by which it is left. It is empty if
/// there is nothing to gain.
fn band_from(cells: &Cells, p_curve: usize) -> Vec<(usize, usize)> {
    let start = &cells.boundary[p_curve];
    let along = start.p_curve.at(1.0) - start.p_curve.at(0.0);
    if cells.rulings.is_along(along) {
        return Vec::new();
    }
    let (mut band, mut next) = (Vec::new(), Across::Cell { cell: start.cell, side: start.side });
    while let Across::Cell { cell, side } = next {
        let figure = &cells.list[cell].figure;
        // A point on a leg could fold the cells on a curved base.
        if figure.side_count() == 3 || (side % 2 == 1 && figure.curved_base().is_some()) {
            break;
        }
        if band.len() == LONGEST {
            return Vec::new();
        }
        band.push((cell, (side + 2) % 4));
        next = cells.list[cell].across((side + 2) % 4);
    }
    band
}

/// The points that are lacking at the far ends of the bands from `points`, which ascend.
pub(super) fn points_opposite(cells: &Cells, points: &[BoundaryPoint]) -> Vec<BoundaryPoint> {
    let mut needed = Vec::new();
    for on_side in points.chunk_by(|a, b| a.p_curve == b.p_curve) {
        let Some(&(cell, side)) = band_from(cells, on_side[0].p_curve).last() else { continue };
        let Across::Boundary(p_curve) = cells.list[cell].across(side) else { continue };
        let known = points_on(points, p_curve);
        for t in on_side.iter().map(|point| 1.0 - point.t) {
            let next = known.partition_point(|other| other.t < t);
            let before = next.checked_sub(1).map_or(0.0, |index| known[index].t);
            let after = known.get(next).map_or(1.0, |other| other.t);
            if (t - before).min(after - t) > NEARLY_OPPOSITE {
                needed.push(BoundaryPoint { p_curve, t });
            }
        }
    }
    needed
}

/// Where the cuts from `points` cross the sides within their bands: each side once, as a cell, its side and parameters
/// along that, which ascend.
pub(super) fn crossings(cells: &Cells, points: &[BoundaryPoint]) -> Vec<((usize, usize), Vec<f64>)> {
    let mut by_side = BTreeMap::<_, Vec<f64>>::new();
    for on_side in points.chunk_by(|a, b| a.p_curve == b.p_curve) {
        for &[exit, (cell, side)] in band_from(cells, on_side[0].p_curve).array_windows() {
            let entry = (cell, (side + 2) % 4);
            let shares = on_side.iter().map(|point| if entry < exit { point.t } else { 1.0 - point.t });
            by_side.entry(entry.min(exit)).or_default().extend(shares);
        }
    }
    for shares in by_side.values_mut() {
        shares.retain(|t| t.min(1.0 - t) > NEARLY_OPPOSITE);
        shares.sort_by(f64::total_cmp);
        shares.dedup_by(|later, earlier| *later - *earlier <= NEARLY_OPPOSITE);
    }
    by_side.into_iter().collect()
}
