//! Makes exact what a file has only nearly: tracks that keep to one value of u or v, and the corners where tracks meet.
//!
//! Most curved faces are then a box in their chart, and need no triangles.

use glam::DVec2;

use super::chart::Chart;
use super::closing::Loop;
use super::track::Track;

pub(super) fn straighten(loops: &mut [Loop], chart: &Chart) {
    if chart.plane().is_none() {
        (0..2).for_each(|axis| find_constants(loops, axis, chart));
    }
    for tracks in loops {
        for index in 0..tracks.len() {
            let next = (index + 1) % tracks.len();
            let (before, after) = (&tracks[index], &tracks[next]);
            let corner = [0, 1].map(|axis| {
                let of_link = after.constant[axis].filter(|_| after.path.is_none());
                let constant = of_link.or(before.constant[axis]).or(after.constant[axis]);
                constant.unwrap_or(before.end()[axis].midpoint(after.start()[axis]))
            });
            *tracks[index].end_mut() = corner.into();
            *tracks[next].start_mut() = corner.into();
        }
    }
}

/// Whether moving a track to a value of one parameter would move it by no more than its edge is off anyway.
fn lies_along(track: &Track, axis: usize, value: f64, chart: &Chart) -> bool {
    let allowed = chart.tolerances.fit + (2.0 * track.gap).min(chart.tolerances.pole);
    track.samples.iter().all(|sample| {
        let (mut moved, mut halfway) = (sample.at, sample.at);
        moved[axis] = value;
        halfway[axis] = value.midpoint(sample.at[axis]);
        // The two ends of a seam are one point too.
        let here = chart.point(sample.at);
        [halfway, moved].into_iter().all(|at| at == sample.at || chart.point(at).distance(here) <= allowed)
    })
}

/// Tracks take the value of a knot, a seam or each other where they can, so that no sliver is left between them.
fn find_constants(loops: &mut [Loop], axis: usize, chart: &Chart) {
    let range = bounds(loops).map(|corner| corner[axis]);
    let mut known = chart.knots(axis, range);
    known.extend(loops.iter().flatten().filter_map(|track| track.constant[axis]));
    for track in loops.iter_mut().flatten().filter(|track| track.path.is_some()) {
        let ([low, high], own) = (track.range(axis), track.samples[track.samples.len() / 2].at[axis]);
        // A face that is thinner than the tolerance must keep its width.
        let is_slight = |change: f64| change <= (range[1] - range[0]) / 16.0;
        if !is_slight(high - low) || !lies_along(track, axis, own, chart) {
            continue;
        }
        let nearest = known.iter().copied().min_by(|a, b| (a - own).abs().total_cmp(&(b - own).abs()));
        let shared = nearest.filter(|&value| is_slight((value - own).abs()) && lies_along(track, axis, value, chart));
        let value = shared.unwrap_or_else(|| *known.push_mut(own));
        track.samples.iter_mut().for_each(|sample| sample.at[axis] = value);
        track.constant[axis] = Some(value);
    }
}

/// A box round the samples.
pub(super) fn bounds(loops: &[Loop]) -> [DVec2; 2] {
    let places = loops.iter().flatten().flat_map(|track| &track.samples).map(|sample| sample.at);
    places.fold([DVec2::MAX, DVec2::MIN], |[low, high], at| [low.min(at), high.max(at)])
}

/// The same, with room wherever a track turns back between its samples, so far as the chart has it.
pub(super) fn roomy_bounds(loops: &[Loop], chart: &Chart) -> [DVec2; 2] {
    let [mut low, mut high] = bounds(loops);
    for axis in 0..2 {
        let is_fixed =
            |value: f64| loops.iter().flatten().any(|it| it.path.is_none() && it.constant[axis] == Some(value));
        let limits = [(0, low[axis], f64::MIN), (1, high[axis], f64::MAX)].map(|(end, value, far)| {
            if is_fixed(value) { value } else { chart.ends[axis][end].limit().unwrap_or(far) }
        });
        for &[a, b, c] in loops.iter().flatten().flat_map(|track| track.samples.array_windows()) {
            let [before, after] = [(b.at - a.at)[axis], (c.at - b.at)[axis]];
            if before * after <= 0.0 {
                let reach = before.abs().max(after.abs());
                low[axis] = low[axis].min(b.at[axis] - reach).max(limits[0]);
                high[axis] = high[axis].max(b.at[axis] + reach).min(limits[1]);
            }
        }
    }
    [low, high]
}
