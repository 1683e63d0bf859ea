//! Fits trim curves to tracks, in the parameters of the spline that covers their face.
//!
//! Only a curve's shape is fitted. Its parametrisation may be any, since a [`Warp`](super::super::warp::Warp) later
//! matches it to that of the face on the edge's other side.

use glam::{DVec2, DVec4, Vec3Swizzles};

use super::chart::{Chart, Cover};
use super::track::{Sample, Track};
use crate::geometry::brep::p_curve::{lerp, plane_point, remap, straight};
use crate::geometry::free_form::OnEdge;
use crate::geometry::spline::{Bezier, binomial};

/// Where a polynomial of degree six passes through the track: the Chebyshev-Lobatto points. Every other one of them
/// serves a cubic.
const NODES: [f64; 7] = [0.0, 0.066_987_298_107_780_68, 0.25, 0.5, 0.75, 0.933_012_701_892_219_3, 1.0];
/// Where it is tried, besides at the track's samples.
const PROBES: [f64; 2] = [0.37, 0.85];
/// How often a part is halved past one piece of its path. Only a kink needs so many.
const MOST_HALVINGS: f64 = 4.0;

pub(super) struct Fitter<'a> {
    pub chart: &'a Chart<'a>,
    pub cover: &'a Cover,
    /// Those between the cover's pieces, along each axis.
    pub lines: [Vec<f64>; 2],
    pub arcs: Vec<(Bezier, OnEdge)>,
}

impl Fitter<'_> {
    pub fn add(&mut self, track: Track) {
        let (first, last) = (track.samples[0], track.samples[track.samples.len() - 1]);
        let Some(path) = track.path.filter(|_| track.constant == [None; 2]) else {
            let ends = [first, last].map(|end| self.cover.parameters_at(end.at));
            return self.arcs.push((straight(ends), track.on_edge(first.t)));
        };
        if path.is_simple() && self.chart.plane().is_some() {
            return self.add_exactly(&track);
        }
        let slack = 1e-7 * (self.cover.bounds[1] - self.cover.bounds[0]);
        for part in track.cut(0, &self.lines[0], slack.x, self.chart) {
            for part in part.cut(1, &self.lines[1], slack.y, self.chart) {
                self.fit(&part, [part.samples[0], part.samples[part.samples.len() - 1]]);
            }
        }
    }

    /// A plane's parameters are an affine map of space, which keeps a curve's control points.
    fn add_exactly(&mut self, track: &Track) {
        let (Some(path), Some(frame), first) = (track.path, self.chart.plane(), self.arcs.len()) else { return };
        for (index, piece) in path.pieces.iter().enumerate() {
            let in_plane = |point: &DVec4| {
                (frame.matrix3.transpose() * (point.truncate() - point.w * frame.translation))
                    .xy()
                    .extend(0.0)
                    .extend(point.w)
            };
            let arc = Bezier::curve(piece.points.iter().map(in_plane).collect());
            self.arcs.push((if track.is_reversed { arc.reversed() } else { arc }, track.on_edge(index as f64)));
        }
        let arcs = &mut self.arcs[first..];
        if track.is_reversed {
            arcs.reverse();
        }
        let put = |point: &mut DVec4, at: DVec2| *point = at.extend(0.0).extend(1.0) * point.w;
        put(&mut arcs[0].0.points[0], track.start());
        arcs.last_mut().and_then(|(arc, _)| arc.points.last_mut()).into_iter().for_each(|end| put(end, track.end()));
    }

    fn fit(&mut self, track: &Track, [from, to]: [Sample; 2]) {
        let range = [from.t, to.t];
        let sample = |share: f64| match share {
            0.0 => (share, from.at),
            1.0 => (share, to.at),
            _ => (share, track.at(lerp(range, share), self.chart)),
        };
        let nodes = NODES.map(sample);
        let inner = track.samples.iter().map(|it| (remap(it.t, range, [0.0, 1.0]), it.at));
        let checks: Vec<_> = inner
            .filter(|it| 0.0 < it.0 && it.0 < 1.0)
            .chain(nodes[1..6].iter().copied())
            .chain(PROBES.map(sample))
            .collect();

        let through = |step: usize| self.through(nodes.iter().step_by(step));
        let is_short = (to.t - from.t).abs() * MOST_HALVINGS.exp2() <= 1.0;
        let found = [6, 2, 1].into_iter().map(through).find(|arc| self.follows(arc, &checks, track.gap));
        if let Some(arc) = found.or_else(|| is_short.then(|| through(2))) {
            return self.arcs.push((arc, track.on_edge(from.t)));
        }
        // A path is least smooth where its pieces meet.
        let (middle, knot) = (from.t.midpoint(to.t), from.t.midpoint(to.t).round());
        let t = if (knot - middle).abs() < 0.45 * (to.t - from.t).abs() { knot } else { middle };
        let middle = Sample { t, at: track.at(t, self.chart) };
        self.fit(track, [from, middle]);
        self.fit(track, [middle, to]);
    }

    /// The polynomial through places at shares of its range, kept within the cover.
    fn through<'n>(&self, nodes: impl Iterator<Item = &'n (f64, DVec2)>) -> Bezier {
        let (shares, mut values): (Vec<f64>, Vec<DVec2>) =
            nodes.map(|&(share, at)| (share, self.cover.parameters_at(at))).unzip();
        let (degree, ends) = (shares.len() - 1, [values[0], values[values.len() - 1]]);
        // Newton's divided differences, and then Horner's rule on Bernstein coefficients times their binomials.
        for order in 1..=degree {
            for index in (order..=degree).rev() {
                values[index] = (values[index] - values[index - 1]) / (shares[index] - shares[index - order]);
            }
        }
        let mut sum = vec![values[degree]];
        for (&share, &value) in shares.iter().zip(&values).rev().skip(1) {
            let term = |index: usize| sum.get(index).copied().unwrap_or_default();
            let raised =
                |k: usize| (1.0 - share) * term(k.wrapping_sub(1)) - share * term(k) + binomial(sum.len(), k) * value;
            sum = (0..=sum.len()).map(raised).collect();
        }
        (sum[0], sum[degree]) = ends.into();
        let [low, high] = self.cover.bounds;
        let point =
            |(k, point): (usize, &DVec2)| (point / binomial(degree, k)).clamp(low, high).extend(0.0).extend(1.0);
        Bezier::curve(sum.iter().enumerate().map(point).collect())
    }

    /// Whether it passes near enough to each place, at about the share of its range that comes with that.
    fn follows(&self, arc: &Bezier, checks: &[(f64, DVec2)], gap: f64) -> bool {
        let allowed = self.chart.tolerances.fit + (gap / 2.0).min(self.chart.tolerances.pole);
        let size = self.cover.bounds[1] - self.cover.bounds[0];
        checks.iter().all(|&(share, at)| {
            let [here, slope, _] = arc.with_slopes(share, 0.0).map(|it| it.xy() / size);
            let slide = (self.cover.parameters_at(at) / size - here).dot(slope) / slope.length_squared().max(1e-300);
            let nearest = self.cover.place_of(plane_point(arc, (share + slide).clamp(0.0, 1.0)));
            self.chart.point(nearest).distance(self.chart.point(at)) <= allowed
        })
    }
}
