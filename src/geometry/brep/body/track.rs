//! Tracks: edges as they run through a face's chart, found by projection.

use glam::DVec2;

use super::Coedge;
use super::chart::Chart;
use super::path::Path;
use crate::geometry::brep::p_curve::remap;
use crate::geometry::free_form::OnEdge;

/// How far from each end a sample shows which way a track leaves it, as a share of a step.
const NEAR_END: f64 = 1.0 / 16.0;
/// Samples are added until none is farther than this share of a turn from the next, or they are this close on the path.
const WIDEST_TURN: f64 = 1.0 / 12.0;
const NARROWEST_STEP: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// On the path.
    pub t: f64,
    pub at: DVec2,
}

/// A part of a face's boundary, in its loop's direction.
#[derive(Clone)]
pub(super) struct Track<'a> {
    pub edge: u32,
    /// Whether it runs against its edge.
    pub is_reversed: bool,
    /// None for a seam or a pole, which the file does not have.
    pub path: Option<&'a Path>,
    /// Two or more.
    pub samples: Vec<Sample>,
    /// For each axis, the value that it keeps to, if it does.
    pub constant: [Option<f64>; 2],
    /// Whether it starts, and whether it ends, at a pole.
    pub is_at_pole: [bool; 2],
    /// The farthest that its edge lies from the surface.
    pub gap: f64,
}

impl<'a> Track<'a> {
    /// One for each part of an edge between poles.
    pub fn all_of(coedge: Coedge, path: &'a Path, chart: &Chart) -> Vec<Self> {
        let (poles, reach) = (chart.poles(), chart.tolerances.pole);
        let pole_at = |t: f64| poles.iter().find(|pole| pole.2.distance(path.point(t)) <= reach);
        let mut cuts = vec![0.0, path.end()];
        for (.., pole) in
            poles.iter().filter(|pole| cuts.iter().all(|&t| pole.2.distance(path.point(t)) > reach)).collect::<Vec<_>>()
        {
            cuts.extend(Some(path.nearest(*pole)).filter(|&t| pole_at(t).is_some()));
        }
        cuts.sort_by(f64::total_cmp);

        let mut tracks = Vec::new();
        for &[from, to] in cuts.array_windows() {
            let at_poles = [from, to].map(pole_at);
            if at_poles[0].is_some() && at_poles[0] == at_poles[1] && at_poles[0] == pole_at(from.midpoint(to)) {
                continue;
            }
            let mut track = Self {
                edge: coedge.edge as u32,
                is_reversed: false,
                path: Some(path),
                samples: Vec::new(),
                constant: [None; 2],
                is_at_pole: at_poles.map(|pole| pole.is_some()),
                gap: 0.0,
            };
            track.sample(path, [from, to], chart);
            // At a pole the other parameter says nothing, so it is that of the way there.
            let last = track.samples.len() - 1;
            for (pole, end, inner) in [(at_poles[0], 0, 1), (at_poles[1], last, last - 1)] {
                if let Some(&(axis, value, _)) = pole {
                    track.samples[end].at = track.samples[inner].at;
                    track.samples[end].at[axis] = value;
                }
            }
            tracks.push(if coedge.is_reversed { track.reversed() } else { track });
        }
        if coedge.is_reversed {
            tracks.reverse();
        }
        tracks
    }

    /// A straight one, along no path.
    pub fn link(edge: u32, is_reversed: bool, ends: [DVec2; 2]) -> Self {
        let samples = vec![Sample { t: 0.0, at: ends[0] }, Sample { t: 1.0, at: ends[1] }];
        let constant = [0, 1].map(|axis| Some(ends[0][axis]).filter(|&value| value == ends[1][axis]));
        Self { edge, is_reversed, path: None, samples, constant, is_at_pole: [false; 2], gap: 0.0 }
    }

    fn sample(&mut self, path: &Path, [from, to]: [f64; 2], chart: &Chart) {
        let mut steps: Vec<f64> = path.steps().map(|t| remap(t, [0.0, path.end()], [from, to])).collect();
        let nudge = NEAR_END * (steps[1] - steps[0]);
        steps.insert(1, from + nudge);
        steps.insert(steps.len() - 1, to - nudge);
        steps.reverse();
        while let Some(&t) = steps.last() {
            // A pole is no place to search from, and the turn there is no sign of too long a step.
            let before = self.samples.last().copied().filter(|_| !(self.samples.len() == 1 && self.is_at_pole[0]));
            let point = path.point(t);
            let at = chart.project(point, before.map(|it| it.at), 2.0 * self.gap + chart.tolerances.pole);
            let turns_far = |before: &Sample| {
                let is_far =
                    |axis: usize| chart.period(axis).is_some_and(|it| (at - before.at)[axis].abs() > WIDEST_TURN * it);
                (is_far(0) || is_far(1)) && t - before.t > NARROWEST_STEP && !(t == to && self.is_at_pole[1])
            };
            if let Some(before) = before.filter(turns_far) {
                steps.push(before.t.midpoint(t));
                continue;
            }
            self.gap = self.gap.max(chart.point(at).distance(point));
            self.samples.push(Sample { t, at });
            steps.pop();
        }
    }

    pub fn reversed(mut self) -> Self {
        self.samples.reverse();
        self.is_at_pole.reverse();
        self.is_reversed = !self.is_reversed;
        self
    }

    pub fn start(&self) -> DVec2 {
        self.samples[0].at
    }

    pub fn end(&self) -> DVec2 {
        self.samples[self.samples.len() - 1].at
    }

    pub fn start_mut(&mut self) -> &mut DVec2 {
        &mut self.samples[0].at
    }

    pub fn end_mut(&mut self) -> &mut DVec2 {
        let last = self.samples.len() - 1;
        &mut self.samples[last].at
    }

    pub fn values(&self, axis: usize) -> impl Iterator<Item = f64> {
        self.samples.iter().map(move |sample| sample.at[axis])
    }

    pub fn range(&self, axis: usize) -> [f64; 2] {
        self.values(axis).fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
    }

    /// What a trim that starts at this parameter is part of.
    pub fn on_edge(&self, t: f64) -> OnEdge {
        OnEdge {
            edge: self.edge,
            is_reversed: self.is_reversed,
            is_seam: self.path.is_none(),
            order: if self.is_reversed { -t } else { t },
        }
    }

    /// Where it is at a parameter.
    pub fn at(&self, t: f64, chart: &Chart) -> DVec2 {
        let is_descending = self.samples[0].t > self.samples[1].t;
        let next = self.samples.partition_point(|it| (it.t < t) != is_descending).clamp(1, self.samples.len() - 1);
        let (before, after) = (self.samples[next - 1], self.samples[next]);
        let guess = before.at.lerp(after.at, (t - before.t) / (after.t - before.t));
        self.path.map_or(guess, |path| chart.project(path.point(t), Some(guess), f64::INFINITY))
    }

    /// Its parts between some ascending lines across an axis. It must pass one by `slack` to have crossed it.
    pub fn cut(self, axis: usize, lines: &[f64], slack: f64, chart: &Chart) -> Vec<Self> {
        let strip_of = |value: f64| {
            let [low, high] = [value - slack, value + slack].map(|it| lines.partition_point(|&line| line < it));
            (low == high).then_some(low)
        };
        // Each crossing, with the index of the sample after it.
        let (mut crossings, mut last) = (Vec::new(), None);
        for (index, strip) in self.values(axis).enumerate().filter_map(|(index, it)| Some((index, strip_of(it)?))) {
            let Some((earlier, from)) = last.replace((index, strip)) else { continue };
            for step in 0..strip.abs_diff(from) {
                let line = lines[if from < strip { from + step } else { from - 1 - step }];
                let is_past = |after: &usize| (self.samples[*after].at[axis] > line) == (from < strip);
                let after = (earlier + 1..index).find(is_past).unwrap_or(index);
                crossings.push((after, self.crossing(after, axis, line, chart)));
            }
        }
        if crossings.is_empty() {
            return vec![self];
        }

        let part = |samples: Vec<Sample>, is_at_pole| Self { samples, is_at_pole, ..self };
        let (mut parts, mut samples, mut taken) = (Vec::new(), Vec::new(), 0);
        for (after, crossing) in crossings {
            samples.extend(self.samples[taken..after].iter().filter(|it| it.t != crossing.t));
            samples.push(crossing);
            taken = after + usize::from(self.samples[after].t == crossing.t);
            parts.push(part(
                std::mem::replace(&mut samples, vec![crossing]),
                [parts.is_empty() && self.is_at_pole[0], false],
            ));
        }
        samples.extend(&self.samples[taken..]);
        parts.push(part(samples, [false, self.is_at_pole[1]]));
        parts.retain(|part| part.samples.len() > 1);
        parts
    }

    /// Where it crosses a line just before a sample, by the Illinois method.
    fn crossing(&self, after: usize, axis: usize, line: f64, chart: &Chart) -> Sample {
        let [mut kept, mut latest] = [after - 1, after].map(|index| self.samples[index]);
        let (mut weight, close) = (kept.at[axis] - line, 1e-9 * (latest.at - kept.at)[axis].abs());
        if weight.abs() <= close {
            latest = kept;
        }
        for _ in 0..16 {
            let miss = latest.at[axis] - line;
            if miss.abs() <= close || miss == weight {
                break;
            }
            let t = latest.t + (kept.t - latest.t) * (miss / (miss - weight)).clamp(0.0, 1.0);
            let found = Sample { t, at: self.at(t, chart) };
            if (found.at[axis] - line) * miss < 0.0 {
                kept = latest;
                weight = miss;
            } else {
                weight /= 2.0;
            }
            latest = found;
        }
        latest.at[axis] = line;
        latest
    }
}
