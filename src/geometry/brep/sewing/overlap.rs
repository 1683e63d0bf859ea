//! Says where two p-curves trace one curve in space, with the same parametrisation but for scale.
//!
//! An overlap starts and ends at an end of one or the other, so only the ends are looked for.

use glam::DVec3;
use rstar::{AABB, Envelope};

use crate::geometry::Bounds;
use crate::geometry::brep::p_curve::{PCurve, bisect, lerp};
use crate::geometry::brep::work::Work;
use crate::geometry::free_form::Spline;

/// The chords that stand for a curve in the first, rough search.
const CHORDS: usize = 8;
/// Where, between its ends, an overlap is tried. The shares are uneven, so that no symmetry passes for one.
const PROBES: [f64; 5] = [0.5, 0.1, 0.27, 0.69, 0.87];

/// A p-curve's rough shape in space.
#[derive(Debug)]
pub(super) struct Samples {
    points: [DVec3; CHORDS + 1],
    /// A generous guess at how far the curve strays from the chords between `points`.
    reach: f64,
    /// The diagonal of the box round `points`.
    size: f64,
    /// Round everything that is within the tolerance of the curve.
    pub bounds: AABB<[f64; 3]>,
}

impl Samples {
    /// None if the curve is not finite.
    pub fn new(surface: &Spline, p_curve: &PCurve, tolerance: f64) -> Option<Self> {
        Work::Sample.count();
        let points: [DVec3; CHORDS + 1] = p_curve.samples(surface);
        let stray = |&[a, b, c]: &[DVec3; 3]| {
            let (direction, length) = (c - a).normalize_and_length();
            (b - a).reject_from_normalized(direction).length() + length / 32.0
        };
        let reach = points.array_windows().map(stray).fold(0.0, f64::max) + 2.0 * tolerance;
        let around = Bounds::around(points);
        let bounds = AABB::from_corners((around.min - reach).into(), (around.max + reach).into());
        let is_finite = reach.is_finite() && points.iter().all(|point| point.is_finite());
        is_finite.then_some(Self { points, reach, size: around.diagonal(), bounds })
    }

    pub fn ends(&self) -> [DVec3; 2] {
        [self.points[0], self.points[CHORDS]]
    }

    /// A point of its box that curves which overlap it whole have too, whichever way they run, and few others do.
    pub fn key(&self) -> DVec3 {
        self.points[0].min(self.points[CHORDS]).midpoint(self.points[CHORDS / 2])
    }

    /// Whether it is long enough for a point inside it to be told from its ends.
    pub fn is_divisible(&self, tolerance: f64) -> bool {
        self.size > 2.0 * tolerance
    }
}

/// A side of a face's boundary.
#[derive(Clone, Copy)]
pub(super) struct Trace<'a> {
    pub surface: &'a Spline,
    pub p_curve: &'a PCurve,
    pub samples: &'a Samples,
}

/// On each of two curves, where their overlap starts and where it ends. The first ascends. A curve's end is exactly 0 or 1.
pub(super) type Ranges = [[f64; 2]; 2];

impl Trace<'_> {
    fn point(&self, t: f64) -> DVec3 {
        self.p_curve.point(self.surface, t)
    }

    /// The overlap that is the whole of both. The samples are enough to tell.
    pub fn whole_overlap(&self, other: &Self, tolerance: f64) -> Option<Ranges> {
        Work::Compare.count();
        // Tiny curves end to end are not one curve.
        let tolerance = tolerance.min(self.samples.size.min(other.samples.size) / 4.0);
        let is_near = |(a, b): (&DVec3, &DVec3)| a.distance_squared(*b) <= tolerance * tolerance;
        let (ours, theirs) = (&self.samples.points, &other.samples.points);
        if ours.iter().zip(theirs.iter().rev()).all(is_near) {
            return Some([[0.0, 1.0], [1.0, 0.0]]);
        }
        ours.iter().zip(theirs).all(is_near).then_some([[0.0, 1.0]; 2])
    }

    /// An overlap of any extent.
    pub fn overlap(&self, other: &Self, tolerance: f64) -> Option<Ranges> {
        Work::Compare.count();
        // The parameters on both at which an end of one lies on the other.
        let mut contacts: Vec<[f64; 2]> = Vec::new();
        for (end, t) in [0.0, 1.0].into_iter().enumerate() {
            contacts.extend(other.locate(self.samples.ends()[end], tolerance).map(|on_other| [t, on_other]));
            contacts.extend(self.locate(other.samples.ends()[end], tolerance).map(|on_self| [on_self, t]));
        }
        contacts.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // There are more than two only where a curve is closed, or the two meet again away from their overlap.
        for (index, start) in contacts.iter().enumerate() {
            for end in contacts[index + 1..].iter().rev().filter(|end| end[0] != start[0] && end[1] != start[1]) {
                let ranges = [[start[0], end[0]], [start[1], end[1]]];
                let gap = |share| self.point(lerp(ranges[0], share)).distance(other.point(lerp(ranges[1], share)));
                if PROBES.into_iter().all(|share| gap(share) <= 2.0 * tolerance) {
                    return Some(ranges);
                }
            }
        }
        None
    }

    /// Where it passes through `point`.
    fn locate(&self, point: DVec3, tolerance: f64) -> Option<f64> {
        let Samples { points, reach, bounds, .. } = self.samples;
        if !bounds.contains_point(&point.into()) {
            return None;
        }
        if let Some(end) = self.samples.ends().iter().position(|end| end.distance(point) <= tolerance) {
            return Some(end as f64);
        }
        (0..CHORDS).find_map(|chord| {
            let (direction, length) = (points[chord + 1] - points[chord]).normalize_and_length();
            let along = (point - points[chord]).dot(direction);
            if along < -tolerance
                || along > length + tolerance
                || point.distance(points[chord] + along * direction) > *reach
            {
                return None;
            }
            let range = [chord, chord + 1].map(|sample| sample as f64 / CHORDS as f64);
            let t = bisect(range, |t| (self.point(t) - point).dot(direction) > 0.0);
            (self.point(t).distance(point) <= tolerance).then_some(t)
        })
    }
}
