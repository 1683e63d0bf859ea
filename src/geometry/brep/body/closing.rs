//! Closes a face's loops in its chart, where they go round a seam or through a pole.
//!
//! Files differ in whether they have edges along seams, so any that they have are taken out. Each axis that repeats is
//! then cut at one value, which makes the chart a box. What is left of a loop leaves the box at its sides, and comes in
//! again elsewhere. The face lies to the left, so the way from each exit runs counter-clockwise round the box to the next
//! entry, as in the polygon clipping of Weiler and Atherton (1977).

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::Coedge;
use super::chart::{Chart, End};
use super::track::Track;
use crate::Result;
use crate::error::bail;
use crate::geometry::brep::p_curve::CORNERS;

pub(super) type Loop<'a> = Vec<Track<'a>>;

/// As shares of a turn: how far a track must pass a seam to have crossed it, and how far a seam keeps from where tracks
/// turn back.
const SLACK: f64 = 1e-6;
const CLEARANCE: f64 = 1.0 / 64.0;

/// A face's loops, without the edges that they run along both ways. What came to such an edge goes on as what left it.
pub(super) fn without_seams(loops: &[Vec<Coedge>]) -> Vec<Vec<Coedge>> {
    let (mut coedges, mut nexts) = (Vec::<Coedge>::new(), Vec::new());
    for of_loop in loops {
        nexts.extend((1..=of_loop.len()).map(|step| coedges.len() + step % of_loop.len()));
        coedges.extend(of_loop);
    }
    let (mut opposites, mut waiting) = (vec![None; coedges.len()], FxHashMap::default());
    for (index, coedge) in coedges.iter().enumerate() {
        if let Some(other) = waiting.remove(&(coedge.edge, !coedge.is_reversed)) {
            opposites[index] = Some(other);
            opposites[other] = Some(index);
        } else {
            waiting.insert((coedge.edge, coedge.is_reversed), index);
        }
    }
    let (mut kept, mut is_taken) = (Vec::new(), vec![false; coedges.len()]);
    for mut index in 0..coedges.len() {
        let mut of_loop = Vec::new();
        while !std::mem::replace(&mut is_taken[index], true) {
            of_loop.extend(opposites[index].is_none().then_some(coedges[index]));
            index = nexts[opposites[index].unwrap_or(index)];
        }
        kept.push(of_loop);
    }
    kept.retain(|of_loop| !of_loop.is_empty());
    kept
}

/// Twice the area that a loop goes counter-clockwise round.
pub(super) fn area(tracks: &[Track]) -> f64 {
    let origin = tracks[0].start();
    let pairs = tracks.iter().flat_map(|track| track.samples.array_windows());
    pairs.map(|[from, to]| (from.at - origin).perp_dot(to.at - origin)).sum()
}

/// The chart, cut open.
pub(super) struct Outline<'a> {
    chart: &'a Chart<'a>,
    corners: [DVec2; 2],
    /// The loops that are whole, and the parts of the others from an entry to an exit.
    closed: Vec<Loop<'a>>,
    open: Vec<Loop<'a>>,
}

impl<'a> Outline<'a> {
    pub fn new(mut loops: Vec<Loop<'a>>, chart: &'a Chart<'a>) -> Self {
        let [us, vs] = [0, 1].map(|axis| match chart.period(axis) {
            Some(period) => cut_open(&mut loops, axis, period, chart),
            None => [0, 1].map(|end| chart.ends[axis][end].limit().unwrap_or([-1e30, 1e30][end])),
        });
        let corners = [0, 1].map(|end| DVec2::new(us[end], vs[end]));
        let mut outline = Self { chart, corners, closed: Vec::new(), open: Vec::new() };
        loops.into_iter().filter(|tracks| !tracks.is_empty()).for_each(|tracks| outline.add(tracks));
        outline
    }

    fn add(&mut self, mut tracks: Loop<'a>) {
        let mut exits = Vec::new();
        for index in 0..tracks.len() {
            let next = (index + 1) % tracks.len();
            let (mut exit, mut entry) = (tracks[index].end(), tracks[next].start());
            let mut leaves = tracks[index].is_at_pole[1] && tracks[next].is_at_pole[0];
            for axis in 0..2 {
                if !leaves && self.chart.period(axis).is_some_and(|period| (exit - entry)[axis].abs() > period / 2.0) {
                    let is_up = exit[axis] > entry[axis];
                    exit[axis] = self.corners[usize::from(is_up)][axis];
                    entry[axis] = self.corners[usize::from(!is_up)][axis];
                    (*tracks[index].end_mut(), *tracks[next].start_mut()) = (exit, entry);
                    leaves = true;
                }
            }
            exits.extend(leaves.then_some(index + 1));
        }
        let Some(&last) = exits.last() else { return self.closed.push(tracks) };
        let mut carried = tracks.split_off(last);
        let mut tracks = tracks.into_iter();
        for (start, end) in [0].into_iter().chain(exits.iter().copied()).zip(&exits) {
            carried.extend(tracks.by_ref().take(end - start));
            self.open.push(std::mem::take(&mut carried));
        }
    }

    /// With the face on the other side of each loop.
    pub fn reverse(&mut self) {
        for tracks in self.closed.iter_mut().chain(&mut self.open) {
            *tracks = tracks.drain(..).rev().map(Track::reversed).collect();
        }
    }

    /// The axis that a side of the box lies across, and which end of that it is.
    fn side(side: usize) -> (usize, usize) {
        [(1, 0), (0, 1), (1, 1), (0, 0)][side]
    }

    fn corner(&self, index: usize) -> DVec2 {
        DVec2::select(CORNERS[index % 4].cmpeq(DVec2::ZERO), self.corners[0], self.corners[1])
    }

    /// The side that a place is on, and a number that rises along that side. A pole comes before a seam.
    fn round(&self, at: DVec2) -> (usize, f64) {
        let distance = |side: usize| {
            let (axis, end) = Self::side(side);
            let is_seam = self.chart.period(axis).is_some();
            (at[axis] - self.corners[end][axis]).abs() / (self.corners[1] - self.corners[0])[axis]
                + f64::from(is_seam) * f64::MIN_POSITIVE
                + f64::from(matches!(self.chart.ends[axis][end], End::Border(_) | End::Endless))
        };
        let side = (0..4).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        (side, at[side % 2] * if side < 2 { 1.0 } else { -1.0 })
    }

    /// Loops that have the face on their left and stay in the box. An error means that it would have no end. Seams and
    /// poles take the numbers of edges from `first_edge` on.
    pub fn loops(&self, first_edge: u32) -> Result<Vec<Loop<'a>>> {
        let mut loops = Vec::new();
        let mut is_used = vec![false; self.open.len()];
        let entries: Vec<(usize, f64)> = self.open.iter().map(|tracks| self.round(tracks[0].start())).collect();
        while let Some(first) = is_used.iter().position(|&is_used| !is_used) {
            let (mut tracks, mut current) = (Vec::new(), first);
            while !std::mem::replace(&mut is_used[current], true) {
                tracks.extend_from_slice(&self.open[current]);
                let exit = tracks[tracks.len() - 1].end();
                let (side, place) = self.round(exit);
                let way = |index: usize| match (entries[index].0 + 4 - side) % 4 {
                    0 if entries[index].1 < place - 1e-12 * place.abs() => (4, entries[index].1),
                    corners => (corners, entries[index].1),
                };
                let free = (0..entries.len()).filter(|&index| index == first || !is_used[index]);
                current = free
                    .min_by(|&a, &b| way(a).partial_cmp(&way(b)).unwrap_or(std::cmp::Ordering::Equal))
                    .unwrap_or(first);
                self.link(&mut tracks, [exit, self.open[current][0].start()], side, way(current).0)?;
            }
            loops.push(tracks);
        }
        let largest = self.closed.iter().map(|tracks| area(tracks)).max_by(|a, b| a.abs().total_cmp(&b.abs()));
        if loops.is_empty() && largest.is_none_or(|area| area <= 0.0) {
            self.link(loops.push_mut(Vec::new()), [self.corner(0); 2], 0, 4)?;
        }
        self.number_links(&mut loops, first_edge);
        loops.extend_from_slice(&self.closed);
        Ok(loops)
    }

    /// Adds the way from an exit on `side` to an entry, round some corners. Until they are numbered, the links have
    /// their side for their edge.
    fn link(&self, tracks: &mut Loop<'a>, [mut from, entry]: [DVec2; 2], side: usize, corners: usize) -> Result<()> {
        for step in 0..=corners {
            let to = if step == corners { entry } else { self.corner(side + step + 1) };
            let (axis, end) = Self::side((side + step) % 4);
            // A surface with no loops at all is bounded by its own borders.
            let is_bare = self.open.is_empty() && self.closed.is_empty();
            match self.chart.ends[axis][end] {
                _ if from == to => continue,
                End::Seam(_) | End::Pole(_) => {}
                End::Border(_) if is_bare => {}
                _ => bail!("its loops do not enclose a part of its surface"),
            }
            tracks.push(Track::link(((side + step) % 4) as u32, false, [from, to]));
            from = to;
        }
        Ok(())
    }

    /// The links along the two sides of a seam are one edge, two by two.
    fn number_links(&self, loops: &mut [Loop], first_edge: u32) {
        let mut links: Vec<&mut Track> = loops.iter_mut().flatten().filter(|track| track.path.is_none()).collect();
        let place = |link: &Track| link.range(link.edge as usize % 2)[0];
        links.sort_by(|a, b| a.edge.cmp(&b.edge).then(place(a).total_cmp(&place(b))));
        for of_side in links.chunk_by_mut(|a, b| a.edge == b.edge) {
            let side = of_side[0].edge;
            let is_far_side = side >= 2 && self.chart.period(Self::side(side as usize).0).is_some();
            for (rank, link) in (0..).zip(of_side) {
                link.edge = first_edge + 4 * rank + if is_far_side { side - 2 } else { side };
                link.is_reversed = is_far_side;
            }
        }
    }
}

/// Cuts the tracks at a seam, moves each part into one turn, and returns that turn.
fn cut_open(loops: &mut [Loop], axis: usize, period: f64, chart: &Chart) -> [f64; 2] {
    let seam = choose_seam(loops, axis, period, chart);
    let turn_of = |value: f64| ((value - seam) / period).floor();
    for tracks in loops {
        for track in std::mem::take(tracks) {
            let [first, last] = track.range(axis).map(|value| turn_of(value) as i32);
            let lines: Vec<f64> = (first..=last + 1).map(|turn| seam + f64::from(turn) * period).collect();
            for mut part in track.cut(axis, &lines, SLACK * period, chart) {
                let [low, high] = part.range(axis);
                let shift = period * turn_of(low.midpoint(high));
                for sample in &mut part.samples {
                    sample.at[axis] = (sample.at[axis] - shift).clamp(seam, seam + period);
                }
                tracks.push(part);
            }
        }
    }
    [seam, seam + period]
}

/// Best is a value that no track has. Otherwise it is one that tracks only cross, and if it can be, at a vertex.
fn choose_seam(loops: &[Loop], axis: usize, period: f64, chart: &Chart) -> f64 {
    let own = chart.own_seam(axis).unwrap_or(0.0);
    let tracks = || loops.iter().flatten();
    let (middle, width) = widest_gap(tracks().map(|track| track.range(axis)).collect(), own, period);
    if width > 16.0 * SLACK * period {
        return middle;
    }
    let mut turning = Vec::new();
    for &[a, b, c] in tracks().flat_map(|track| track.samples.array_windows()) {
        let [before, after] = [(b.at - a.at)[axis], (c.at - b.at)[axis]];
        if before * after <= 0.0 || before.abs().max(after.abs()) < SLACK * period {
            let reach = before.abs().min(after.abs());
            turning.push([b.at[axis] - reach, b.at[axis] + reach]);
        }
    }
    let is_clear = |&value: &f64| {
        turning.iter().all(|&[low, high]| {
            let margin = CLEARANCE * period;
            (value - low + margin).rem_euclid(period) > high - low + 2.0 * margin
        })
    };
    let vertices = tracks().map(|track| own + (track.start()[axis] - own).rem_euclid(period)).take(16);
    let first = chart.own_seam(axis).into_iter().chain(vertices).find(is_clear);
    first.unwrap_or_else(|| widest_gap(turning.clone(), own, period).0)
}

/// The middle and the width of the widest part of a turn that no range has. What follows it starts in the turn from `start`.
fn widest_gap(mut ranges: Vec<[f64; 2]>, start: f64, period: f64) -> (f64, f64) {
    for range in &mut ranges {
        let shift = period * ((range[0] - start) / period + SLACK).floor();
        *range = range.map(|value| value - shift);
    }
    ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let Some(mut reached) = ranges.iter().map(|range| range[1] - period).reduce(f64::max) else {
        return (start, period);
    };
    let mut widest = (start, 0.0);
    for [low, high] in ranges {
        if low - reached > widest.1 {
            widest = (low.midpoint(reached), low - reached);
        }
        reached = reached.max(high);
    }
    widest
}
