//! Finds where curves on surfaces run together, in whole or in part, however each surface is cut into pieces.
//!
//! An overlap starts and ends at an end of one curve or the other, so only the ends are looked for.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::trimming::{bisect, plane_point, straight};
use crate::geometry::spline::Bezier;
use crate::geometry::{Bounds, Normalisation};

/// As a share of the model's radius. The two curves come from different numbers, which a file may hold in `f32`.
const TOLERANCE: f64 = 1e-6;
/// The chords that stand for a curve in the first, rough search.
const CHORDS: usize = 8;
/// How many curves one end is tried against. This keeps the time linear where thousands meet at a point.
const MAX_CANDIDATES: usize = 64;

/// A curve on a surface's piece.
pub(crate) struct Track<'a> {
    pub piece: &'a Bezier,
    /// In the piece's parameters.
    pub path: Bezier,
}

impl<'a> Track<'a> {
    /// Sides run counter-clockwise from v = 0.
    pub fn side_of(piece: &'a Bezier, side: usize) -> Self {
        let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y];
        Self { piece, path: straight([corners[side], corners[(side + 1) % 4]]) }
    }

    pub fn parameters(&self, t: f64) -> DVec2 {
        plane_point(&self.path, t)
    }

    fn point(&self, t: f64) -> DVec3 {
        let DVec2 { x, y } = self.parameters(t);
        self.piece.point(x, y)
    }
}

/// Two tracks that trace one curve at the same pace.
pub(crate) struct Overlap {
    /// The lower first.
    pub tracks: [usize; 2],
    /// On each track, where the overlap starts and where it ends. The first ascends. A track's end is exactly 0 or 1.
    pub ranges: [[f64; 2]; 2],
}

struct Sampled<'a> {
    track: &'a Track<'a>,
    points: [DVec3; CHORDS + 1],
    /// A generous guess at how far the track strays from the chords between `points`.
    reach: f64,
}

impl<'a> Sampled<'a> {
    fn new(track: &'a Track, tolerance: f64) -> Self {
        let points: [DVec3; CHORDS + 1] = std::array::from_fn(|i| track.point(i as f64 / CHORDS as f64));
        let stray = |&[a, b, c]: &[DVec3; 3]| {
            (b - a).reject_from_normalized((c - a).normalize_or_zero()).length() + a.distance(c) / 32.0
        };
        Self { track, points, reach: points.array_windows().map(stray).fold(0.0, f64::max) + tolerance }
    }

    fn bounds(&self) -> Rectangle<[f64; 3]> {
        let Bounds { min, max } = Bounds::around(self.points);
        Rectangle::from_corners((min - self.reach).into(), (max + self.reach).into())
    }

    fn ends(&self) -> [(f64, DVec3); 2] {
        [(0.0, self.points[0]), (1.0, self.points[CHORDS])]
    }

    /// Where the track passes through `point`.
    fn locate(&self, point: DVec3, tolerance: f64) -> Option<f64> {
        let search = |chord: usize| {
            let (start, (direction, length)) =
                (self.points[chord], (self.points[chord + 1] - self.points[chord]).normalize_and_length());
            let along = (point - start).dot(direction);
            let is_beside = (-tolerance..=length + tolerance).contains(&along)
                && point.distance(start + along * direction) <= self.reach;
            let range = [chord, chord + 1].map(|sample| sample as f64 / CHORDS as f64);
            let t = is_beside.then(|| bisect(range, |t| (self.track.point(t) - point).dot(direction) > 0.0))?;
            (self.track.point(t).distance(point) <= tolerance).then_some(t)
        };
        let end = self.ends().into_iter().find(|(_, end)| end.distance(point) <= tolerance);
        end.map(|(t, _)| t).or_else(|| (0..CHORDS).find_map(search))
    }
}

/// In the order of their tracks.
pub(crate) fn overlaps(tracks: &[Track], normalisation: &Normalisation) -> Vec<Overlap> {
    let tolerance = TOLERANCE * normalisation.radius;
    let sampled: Vec<_> = tracks.iter().map(|track| Sampled::new(track, tolerance)).collect();
    let is_usable = |track: &Sampled| {
        track.points.iter().all(|point| point.is_finite()) && Bounds::around(track.points).diagonal() > 4.0 * tolerance
    };
    let usable = || sampled.iter().enumerate().filter(|(_, track)| is_usable(track));
    let tree = RTree::bulk_load(usable().map(|(index, track)| GeomWithData::new(track.bounds(), index)).collect());

    // For each pair of tracks that touch, the parameters on both at which they do.
    let mut contacts: BTreeMap<[usize; 2], Vec<[f64; 2]>> = BTreeMap::new();
    for (a, (s, end)) in usable().flat_map(|(index, track)| track.ends().map(|end| (index, end))) {
        for b in tree.locate_all_at_point(end.to_array()).map(|near| near.data).filter(|&b| b != a).take(MAX_CANDIDATES)
        {
            if let Some(t) = sampled[b].locate(end, tolerance) {
                contacts.entry([a.min(b), a.max(b)]).or_default().push(if a < b { [s, t] } else { [t, s] });
            }
        }
    }

    let overlap = |(pair, mut contacts): ([usize; 2], Vec<[f64; 2]>)| {
        contacts.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let ranges = [0, 1].map(|k| [contacts[0][k], contacts[contacts.len() - 1][k]]);
        let probe = |k: usize, share: f64| tracks[pair[k]].point(ranges[k][0] + share * (ranges[k][1] - ranges[k][0]));
        let agrees = |share: f64| probe(0, share).distance(probe(1, share)) <= 2.0 * tolerance;
        let is_overlap =
            ranges.iter().all(|[start, end]| start != end) && [0.5, 0.1, 0.27, 0.69, 0.87].into_iter().all(agrees);
        is_overlap.then_some(Overlap { tracks: pair, ranges })
    };
    contacts.into_iter().filter_map(overlap).collect()
}
