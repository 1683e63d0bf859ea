//! A surface as a grid of Bézier pieces, which points can be projected onto.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, DVec4};

use super::path::{Path, pieces_of};
use crate::Result;
use crate::geometry::free_form::{FreeForm, Spline};
use crate::geometry::spline::{Bezier, Curve, Knots};

/// The most places along an axis from which a search may start.
const MOST_SEEDS: usize = 256;
/// How many of the nearest are tried.
const SEEDS_TRIED: usize = 6;
const MOST_ITERATIONS: usize = 24;

pub(super) struct Net {
    pub breaks: [Vec<f64>; 2],
    /// With u running fastest.
    pieces: Vec<Bezier>,
    /// For each axis, whether its two ends are one curve.
    pub is_closed: [bool; 2],
    seeds: Vec<(DVec2, DVec3)>,
}

impl Net {
    pub fn of_spline(spline: &Spline, tolerance: f64) -> Self {
        Self::new([0, 1].map(|axis| spline.breaks[axis].clone()), spline.pieces.clone(), tolerance)
    }

    pub fn revolving(profile: &Path, origin: DVec3, axis: DVec3, tolerance: f64) -> Result<Self> {
        let turn = pieces_of(&Curve::arc(DVec3::ZERO, DVec3::X, DVec3::Y, TAU)?);
        let axis = axis.normalize();
        Ok(Self::sweeping(&turn, &profile.pieces, tolerance, |turn, point| {
            let out = (point.truncate() - point.w * origin).reject_from_normalized(axis);
            (point - out.extend(0.0)) * turn.w + (out * turn.x + axis.cross(out) * turn.y).extend(0.0)
        }))
    }

    /// Between two shifts of the profile.
    pub fn extruding(profile: &Path, shifts: [DVec3; 2], tolerance: f64) -> Self {
        let rail = Bezier::curve(shifts.map(|shift| shift.extend(0.0)).into());
        Self::sweeping(&profile.pieces, &[rail], tolerance, |point, shift| point + point.w * shift)
    }

    fn sweeping(along_u: &[Bezier], along_v: &[Bezier], tolerance: f64, join: impl Fn(DVec4, DVec4) -> DVec4) -> Self {
        let piece = |u: &Bezier, v: &Bezier| {
            let rows = v.points.iter().flat_map(|&across| u.points.iter().map(move |&along| (along, across)));
            Bezier { width: u.width, points: rows.map(|(along, across)| join(along, across)).collect() }
        };
        let pieces = along_v.iter().flat_map(|v| along_u.iter().map(|u| piece(u, v))).collect();
        Self::new([along_u, along_v].map(|spans| (0..=spans.len()).map(|t| t as f64).collect()), pieces, tolerance)
    }

    fn new(breaks: [Vec<f64>; 2], pieces: Vec<Bezier>, tolerance: f64) -> Self {
        let mut net = Self { breaks, pieces, is_closed: [false; 2], seeds: Vec::new() };
        let [us, vs] = [0, 1].map(|axis| net.steps(axis));
        let places = vs.iter().flat_map(|&v| us.iter().map(move |&u| DVec2::new(u, v)));
        net.seeds = places.map(|at| (at, net.point(at))).collect();
        net.is_closed = [0, 1].map(|axis| {
            let ([start, end], middle) =
                (net.range(axis), net.breaks[axis].iter().sum::<f64>() / net.breaks[axis].len() as f64);
            let gap = |other: f64| {
                let pairs = net.across(axis, start).into_iter().zip(net.across(axis, other));
                pairs.map(|(a, b)| a.distance(b)).fold(0.0, f64::max)
            };
            gap(end) <= tolerance.min(gap(middle) / 64.0)
        });
        net
    }

    /// The middles of even parts of each span.
    fn steps(&self, axis: usize) -> Vec<f64> {
        let (spans, degree) = (self.breaks[axis].len() - 1, self.pieces[0].degrees()[axis]);
        let count = (spans * degree.div_ceil(2)).clamp(2 * degree, MOST_SEEDS);
        let step = |index: usize| {
            let place = (index as f64 + 0.5) * spans as f64 / count as f64;
            let ends = &self.breaks[axis][place as usize..];
            ends[0] + place.fract() * (ends[1] - ends[0])
        };
        (0..count).map(step).collect()
    }

    pub fn range(&self, axis: usize) -> [f64; 2] {
        [self.breaks[axis][0], self.breaks[axis][self.breaks[axis].len() - 1]]
    }

    /// Points of the curve on which `axis` has this value.
    pub fn across(&self, axis: usize, value: f64) -> [DVec3; 7] {
        let [start, end] = self.range(1 - axis);
        std::array::from_fn(|step| {
            let mut at = DVec2::splat(start + (end - start) * step as f64 / 6.0);
            at[axis] = value;
            self.point(at)
        })
    }

    /// The piece at a place, where in it that is, and the piece's size. A closed axis repeats.
    fn locate(&self, at: DVec2) -> (&Bezier, DVec2, DVec2) {
        let (mut index, mut local, mut size) = (0, at, at);
        for (axis, stride) in [(0, 1), (1, self.breaks[0].len() - 1)] {
            let (breaks, [start, end]) = (&self.breaks[axis], self.range(axis));
            let t = if self.is_closed[axis] { start + (at[axis] - start).rem_euclid(end - start) } else { at[axis] };
            let span = breaks.partition_point(|&line| line <= t).clamp(1, breaks.len() - 1) - 1;
            size[axis] = breaks[span + 1] - breaks[span];
            local[axis] = (t - breaks[span]) / size[axis];
            index += span * stride;
        }
        (&self.pieces[index], local, size)
    }

    pub fn point(&self, at: DVec2) -> DVec3 {
        let (piece, local, _) = self.locate(at);
        piece.point(local.x, local.y)
    }

    /// The nearest place of all, and its distance. The search ends at one that is within `enough`.
    pub fn search(&self, point: DVec3, enough: f64) -> (DVec2, f64) {
        let mut seeds: Vec<(f64, DVec2)> =
            self.seeds.iter().map(|&(at, seed)| (seed.distance_squared(point), at)).collect();
        let tried = SEEDS_TRIED.min(seeds.len());
        seeds.select_nth_unstable_by(tried - 1, |a, b| a.0.total_cmp(&b.0));
        seeds[..tried].sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best = (seeds[0].1, f64::INFINITY);
        for &(_, seed) in &seeds[..tried] {
            let found = self.descend(point, seed, enough);
            if found.1 < best.1 {
                best = found;
            }
            if best.1 <= enough {
                break;
            }
        }
        best
    }

    /// The nearest place round about `at`, to well within `tolerance`, and its distance. This is the Gauss-Newton
    /// method, with a step halved until it helps.
    pub fn descend(&self, point: DVec3, at: DVec2, tolerance: f64) -> (DVec2, f64) {
        let limit = |end: usize, far: f64| {
            DVec2::from([0, 1].map(|it| if self.is_closed[it] { far } else { self.range(it)[end] }))
        };
        let (low, high) = (limit(0, f64::MIN), limit(1, f64::MAX));
        let mut best = (at.clamp(low, high), f64::INFINITY);
        let mut step = DVec2::ZERO;
        for _ in 0..MOST_ITERATIONS {
            let at = (best.0 + step).clamp(low, high);
            let (piece, local, size) = self.locate(at);
            let [here, du, dv] = piece.with_slopes(local.x, local.y);
            let (offset, slopes) = (point - here, [du / size.x, dv / size.y]);
            if offset.length() < best.1 {
                best = (at, offset.length());
                let is_held = |axis: usize| {
                    let pull = slopes[axis].dot(offset);
                    (at[axis] <= low[axis] && pull < 0.0) || (at[axis] >= high[axis] && pull > 0.0)
                };
                step = least_squares([0, 1].map(|axis| if is_held(axis) { DVec3::ZERO } else { slopes[axis] }), offset);
                // No farther than across two pieces, where the slopes would say nothing.
                step /= (step / size).abs().max_element().max(2.0) / 2.0;
            } else {
                step /= 2.0;
            }
            if (slopes[0] * step.x).length() + (slopes[1] * step.y).length() < tolerance / 256.0 {
                break;
            }
        }
        best
    }

    /// The surface over `bounds`, which may run past the end of a closed axis.
    pub fn cover(&self, bounds: [DVec2; 2]) -> Result<FreeForm> {
        let [us, vs] = [0, 1].map(|axis| self.spans_over(axis, [bounds[0][axis], bounds[1][axis]]));
        let (degrees, columns) = (self.pieces[0].degrees(), self.breaks[0].len() - 1);
        let width = us.len() * degrees[0] + 1;
        let mut points = vec![DVec4::ZERO; width * (vs.len() * degrees[1] + 1)];
        for (row, (v, _)) in vs.iter().enumerate() {
            for (column, (u, _)) in us.iter().enumerate() {
                let (piece, first) = (&self.pieces[v * columns + u], row * degrees[1] * width + column * degrees[0]);
                // Weights may be scaled differently on the two sides of a seam.
                let scale = if first == 0 { 1.0 } else { points[first].w / piece.points[0].w };
                for (index, point) in piece.points.iter().enumerate() {
                    points[first + index / piece.width * width + index % piece.width] = point * scale;
                }
            }
        }
        let knots = |spans: &[(usize, [f64; 2])], degree: usize| {
            let ends = spans.iter().flat_map(|(_, range)| vec![range[1]; degree]);
            let values = vec![spans[0].1[0]; degree + 1].into_iter().chain(ends).chain([spans[spans.len() - 1].1[1]]);
            Knots::new(degree, values.collect::<Vec<_>>())
        };
        FreeForm::nurbs(&[&knots(&us, degrees[0])?, &knots(&vs, degrees[1])?], &points)
    }

    /// Each span that a range enters, with its own range there.
    pub fn spans_over(&self, axis: usize, [from, to]: [f64; 2]) -> Vec<(usize, [f64; 2])> {
        let [start, end] = self.range(axis);
        let turn = |t: f64| if self.is_closed[axis] { ((t - start) / (end - start)).floor() as i32 } else { 0 };
        let mut spans = Vec::new();
        for shift in (turn(from)..=turn(to)).map(|turn| f64::from(turn) * (end - start)) {
            let all = self.breaks[axis].array_windows().map(|ends: &[f64; 2]| ends.map(|t| t + shift)).enumerate();
            let slack = 1e-12 * (end - start);
            spans.extend(all.filter(|(_, range)| range[1] > from + slack && range[0] < to - slack));
        }
        if spans.is_empty() { vec![(0, [start, self.breaks[axis][1]])] } else { spans }
    }
}

/// The sum of two slopes that comes nearest to `offset`. One that vanishes, as at a pole, takes no part.
fn least_squares([du, dv]: [DVec3; 2], offset: DVec3) -> DVec2 {
    let floor = 1e-24 * (du.length_squared() + dv.length_squared()) + f64::MIN_POSITIVE.sqrt();
    let [uu, vv] = [du, dv].map(|slope| slope.length_squared() * (1.0 + 1e-9) + floor);
    let (uv, pull) = (du.dot(dv), DVec2::new(du.dot(offset), dv.dot(offset)));
    DVec2::new(vv * pull.x - uv * pull.y, uu * pull.y - uv * pull.x) / (uu * vv - uv * uv)
}
