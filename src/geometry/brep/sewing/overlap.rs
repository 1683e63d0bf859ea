//! Says where two p-curves run side by side in space, however each is parametrised.
//!
//! An overlap starts and ends at an end of one or the other, so only the ends are looked for.

use glam::DVec3;
use rstar::{AABB, Envelope};

use super::Tolerances;
use crate::geometry::Bounds;
use crate::geometry::brep::p_curve::{SurfaceCurve, lerp, nearest};
use crate::geometry::brep::warp::Warp;
use crate::geometry::brep::work::Work;

/// The chords that stand for a curve in the first, rough search.
const CHORDS: usize = 8;
/// Where, between its ends, an overlap is tried. The shares are uneven, so that no symmetry passes for one.
const PROBES: [f64; 5] = [0.5, 0.1, 0.27, 0.69, 0.87];
/// Two stretches cross, and do not run together, if the shorter is less than this share of the longer.
const LEAST_LENGTH_RATIO: f64 = 0.8;
/// The cosine of one degree. Faces that leave an edge closer together than that are folded onto each other.
const FOLDED: f64 = 0.999_85;
/// In parameters: the step by which directions are found.
const STEP: f64 = 1e-5;

/// A side of a face's boundary, with its rough shape in space.
#[derive(Debug)]
pub(super) struct Trace {
    points: [DVec3; CHORDS + 1],
    /// A generous guess at how far from the chords between `points` a point may be that is sewn to it.
    reach: f64,
    /// The diagonal of the box round `points`.
    pub size: f64,
    /// Round everything that may be sewn to it.
    pub bounds: AABB<[f64; 3]>,
}

impl Trace {
    /// None if the curve is not finite.
    pub fn new(curve: &SurfaceCurve, tolerances: Tolerances) -> Option<Self> {
        Work::Sample.count();
        let points: [DVec3; CHORDS + 1] = curve.p_curve.samples(&curve.surface);
        let stray = |&[a, b, c]: &[DVec3; 3]| {
            let (direction, length) = (c - a).normalize_and_length();
            (b - a).reject_from_normalized(direction).length() + length / 32.0
        };
        let reach = points.array_windows().map(stray).fold(0.0, f64::max) + tolerances.gap;
        let around = Bounds::around(points);
        let bounds = AABB::from_corners((around.min - reach).into(), (around.max + reach).into());
        let is_finite = reach.is_finite() && points.iter().all(|point| point.is_finite());
        is_finite.then_some(Self { points, reach, size: around.diagonal(), bounds })
    }

    pub fn ends(&self) -> [DVec3; 2] {
        [self.points[0], self.points[CHORDS]]
    }

    /// A point of its box that its twins have too, whichever way they run, and few others do.
    pub fn key(&self) -> DVec3 {
        self.points[0].min(self.points[CHORDS]).midpoint(self.points[CHORDS / 2])
    }

    /// If the two are the same curve at the same pace, whether they run against each other.
    pub fn twin_direction(&self, other: &Self, tolerance: f64) -> Option<bool> {
        Work::Compare.count();
        // Tiny curves end to end are not one curve.
        let tolerance = tolerance.min(self.size.min(other.size) / 4.0);
        let is_near = |(a, b): (&DVec3, &DVec3)| a.distance_squared(*b) <= tolerance * tolerance;
        if self.points.iter().zip(other.points.iter().rev()).all(is_near) {
            return Some(true);
        }
        self.points.iter().zip(&other.points).all(is_near).then_some(false)
    }

    /// Where its curve comes nearest to `point`, and how near, if that is near enough to be sewn.
    fn locate(&self, curve: &SurfaceCurve, point: DVec3, tolerances: Tolerances) -> Option<(f64, f64)> {
        if !self.bounds.contains_point(&point.into()) {
            return None;
        }
        let ends = [0, 1].map(|end| (end as f64, self.ends()[end].distance(point)));
        let mut best = if ends[0].1 <= ends[1].1 { ends[0] } else { ends[1] };
        for (chord, &[from, to]) in self.points.array_windows().enumerate() {
            let (direction, length) = (to - from).normalize_and_length();
            let on_chord = from + direction * (point - from).dot(direction).clamp(0.0, length);
            if best.1 > tolerances.point && point.distance(on_chord) <= self.reach {
                let t = nearest([chord, chord + 1].map(|it| it as f64 / CHORDS as f64), point, |t| curve.point(t));
                let distance = curve.point(t).distance(point);
                if distance < best.1 {
                    best = (t, distance);
                }
            }
        }
        (best.1 <= tolerances.gap).then_some(best)
    }
}

/// Stretches of two p-curves that run side by side. The first is the leader's, whose pace the other must keep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Overlap {
    pub p_curves: [usize; 2],
    /// On each, where it starts and ends. The follower's ascends.
    pub ranges: [[f64; 2]; 2],
    /// From a share of the first range to the same place in the second.
    pub warp: Warp,
    /// How far apart they are at most.
    pub gap: f64,
    pub length: f64,
    /// Whether the faces lie one on the other, as those of two parallel sheets do.
    pub is_folded: bool,
}

impl Overlap {
    /// That of two twins. Nothing is known of their faces, so it yields to any other that is as close.
    pub fn whole(p_curves: [usize; 2], is_reversed: bool, length: f64) -> Self {
        let ranges = [if is_reversed { [1.0, 0.0] } else { [0.0, 1.0] }, [0.0, 1.0]];
        Self { p_curves, ranges, warp: Warp::NONE, gap: 0.0, length, is_folded: true }
    }

    /// That of any two p-curves, if they have one.
    pub fn find(
        p_curves: [usize; 2],
        traces: [&Trace; 2],
        curves: [&SurfaceCurve; 2],
        tolerances: Tolerances,
    ) -> Option<Self> {
        Work::Compare.count();
        let locate = |on: usize, point: DVec3| traces[on].locate(curves[on], point, tolerances);
        // The parameters on both at which an end of one lies on the other, and the gap there.
        let mut contacts: Vec<([f64; 2], f64)> = Vec::new();
        for (end, t) in [0.0, 1.0].into_iter().enumerate() {
            contacts.extend(locate(1, traces[0].ends()[end]).map(|(found, gap)| ([t, found], gap)));
            contacts.extend(locate(0, traces[1].ends()[end]).map(|(found, gap)| ([found, t], gap)));
        }
        // Where an end of each is near the other's, the closer contact is the one that is not past an end.
        contacts.sort_by(|a, b| a.1.total_cmp(&b.1));

        let between = |start: ([f64; 2], f64), end: ([f64; 2], f64)| {
            let [start, end] = if start.0[1] < end.0[1] { [start, end] } else { [end, start] };
            let ranges = [0, 1].map(|it| [start.0[it], end.0[it]]);
            let point = |on: usize, share: f64| curves[on].point(lerp(ranges[on], share));
            if ranges.iter().any(|range| range[0] == range[1]) {
                return None;
            }
            let lengths = [0, 1].map(|on| {
                [0.0, 0.25, 0.5, 0.75, 1.0].map(|it| point(on, it)).array_windows().map(|[a, b]| a.distance(*b)).sum()
            });
            let (length, mut gap) = (f64::min(lengths[0], lengths[1]), start.1.max(end.1));
            // Ends that pass each other by no more than the gap are one point.
            let is_slight =
                !ranges.iter().any(|range| (range[1] - range[0]).abs() == 1.0) && length <= gap + tolerances.point;
            if is_slight || length < LEAST_LENGTH_RATIO * f64::max(lengths[0], lengths[1]) {
                return None;
            }
            let mut middle = 0.0;
            for share in PROBES {
                let (mut found, ours) = (lerp(ranges[1], share), point(0, share));
                let mut apart = ours.distance(point(1, share));
                if apart > tolerances.point {
                    (found, apart) = locate(1, ours).filter(|it| (ranges[1][0]..=ranges[1][1]).contains(&it.0))?;
                }
                gap = gap.max(apart);
                if share == 0.5 {
                    middle = found;
                }
            }
            let is_folded = inwards(curves[0], lerp(ranges[0], 0.5)).dot(inwards(curves[1], middle)) > FOLDED;
            let warp = curves[0].warp_of(ranges[0], curves[1], ranges[1], tolerances.point);
            Some(Self { p_curves, ranges, warp, gap, length, is_folded })
        };
        let pairs = (1..contacts.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        pairs.filter_map(|(first, second)| between(contacts[first], contacts[second])).next()
    }

    /// Whether they are one curve, and not merely near.
    pub fn is_exact(&self, tolerances: Tolerances) -> bool {
        self.gap <= 2.0 * tolerances.point
    }

    /// Whether they run against each other, as they do between faces that agree on which side is outside.
    pub fn is_reversed(&self) -> bool {
        self.ranges[0][0] > self.ranges[0][1]
    }
}

/// The direction in which a face leaves a side of its boundary at right angles.
fn inwards(curve: &SurfaceCurve, t: f64) -> DVec3 {
    let (at, heading) = (curve.p_curve.at(t), curve.p_curve.path.heading(t).truncate().normalize_or_zero());
    let [here, ahead, left] = [at, at + STEP * heading, at + STEP * heading.perp()]
        .map(|at| curve.surface.pieces[curve.p_curve.piece].point(at.x, at.y));
    (left - here).reject_from_normalized((ahead - here).normalize_or_zero()).normalize_or_zero()
}
