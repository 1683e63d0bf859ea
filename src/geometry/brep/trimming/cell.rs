//! Triangulates one trimmed cell: a constrained Delaunay triangulation of the arcs' chords, with arcs halved until
//! every triangle can be bent onto its arc without folding.

use glam::DVec2;
use rustc_hash::FxHashMap;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::{Arc, SNAP, Trimming, bisect, plane_point, straight};
use crate::geometry::spline::{Bezier, Direction};

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// A kept triangle, counter-clockwise in its cell.
pub(crate) struct Triangle {
    /// The points of the rim come first, in their order, and then those inside.
    pub corners: [usize; 3],
    /// The side from the first corner to the second. The other two are straight.
    pub base: Bezier,
    pub apex: DVec2,
}

impl Triangle {
    pub fn side(&self, side: usize) -> Bezier {
        match side {
            0 => self.base.clone(),
            1 => straight([plane_point(&self.base, 1.0), self.apex]),
            _ => straight([self.apex, plane_point(&self.base, 0.0)]),
        }
    }
}

/// Where curves cross or touch, halving could go on for ever.
const MAX_ROUNDS: usize = 12;
const SAMPLES: [f64; 7] = [0.0, 0.15, 0.33, 0.5, 0.67, 0.85, 1.0];

impl Arc {
    fn chord(&self) -> DVec2 {
        self.ends[1] - self.ends[0]
    }

    /// How far the arc strays from its chord, times the chord's length.
    fn bulge(&self) -> f64 {
        let start = plane_point(&self.curve, 0.0);
        let chord = plane_point(&self.curve, 1.0) - start;
        SAMPLES.iter().map(|&t| chord.perp_dot(plane_point(&self.curve, t) - start).abs()).fold(0.0, f64::max)
    }

    fn is_straight(&self) -> bool {
        self.bulge() <= 1e-8 * self.chord().length()
    }

    fn reversed(&self) -> Self {
        Self { curve: self.curve.clone().reversed(), ends: [self.ends[1], self.ends[0]], loop_index: self.loop_index }
    }

    /// Whether all of the arc can be seen from `apex`, which lies to its left, with room to spare.
    fn suits(&self, apex: DVec2) -> bool {
        let faces_apex = |&t: &f64| {
            self.curve.heading(t).truncate().normalize_or_zero().perp_dot(apex - plane_point(&self.curve, t)) > -1e-6
        };
        self.chord().perp_dot(apex - self.ends[0]) > 2.0 * self.bulge() && SAMPLES.iter().all(faces_apex)
    }

    /// Where it passes through a point that is not one of its ends. It never turns back, so one search is enough.
    fn locate(&self, point: DVec2) -> Option<f64> {
        let [start, end] = self.ends;
        let is_between = point.clamp(start.min(end), start.max(end)).distance(point) <= SNAP;
        let t = (is_between && point.distance(start).min(point.distance(end)) > SNAP)
            .then(|| bisect([0.0, 1.0], |t| (plane_point(&self.curve, t) - point).dot(self.chord()) > 0.0))?;
        (plane_point(&self.curve, t).distance(point) <= 2.0 * SNAP).then_some(t)
    }

    /// Its parts from first to last, and which of `stops` lie between them.
    fn parts_between(&self, stops: &[DVec2]) -> (Vec<Self>, Vec<usize>) {
        let (mut parts, mut between) = (vec![self.clone()], Vec::new());
        for (stop, &point) in stops.iter().enumerate() {
            if let Some((index, t)) =
                parts.iter().enumerate().find_map(|(index, part)| Some((index, part.locate(point)?)))
            {
                parts.splice(index..=index, parts[index].split(t));
                between.insert(index, stop);
            }
        }
        (parts, between)
    }

    fn split(&self, t: f64) -> [Self; 2] {
        let middle = plane_point(&self.curve, t).clamp(DVec2::splat(1e-9), DVec2::splat(1.0 - 1e-9));
        [([0.0, t], [self.ends[0], middle]), ([t, 1.0], [middle, self.ends[1]])].map(|(range, ends)| Self {
            curve: self.curve.part(Direction::U, range),
            ends,
            loop_index: self.loop_index,
        })
    }
}

/// A triangulation, and the curved arcs that its directed edges stand for.
struct Attempt {
    delaunay: Delaunay,
    curved: FxHashMap<[usize; 2], usize>,
    needs_halving: Vec<bool>,
}

impl Trimming {
    /// `rim` runs counter-clockwise round the unit square, through its corners and every crossing.
    pub fn triangulate(&self, cell: usize, rim: &[DVec2]) -> Vec<Triangle> {
        let stops = self.stops_in(cell);
        let chords_of = |arc: &Arc| arc.parts_between(if arc.is_straight() { stops } else { &[] }).0;
        let mut arcs: Vec<Arc> = self.arcs_in(cell).iter().flat_map(chords_of).collect();
        let most = 16 * arcs.len() + 512;
        let mut attempt = Attempt::new(rim, &arcs);
        for _ in 0..MAX_ROUNDS {
            attempt.find_folds(&arcs);
            if arcs.len() > most || !attempt.needs_halving.contains(&true) {
                break;
            }
            let halved = arcs
                .into_iter()
                .zip(&attempt.needs_halving)
                .map(|(arc, &halve)| if halve { arc.split(0.5).into() } else { vec![arc] });
            arcs = halved.flatten().collect();
            attempt = Attempt::new(rim, &arcs);
        }

        // After the triangulation's own points come the stops, and then the faces' centres.
        let first_stop = attempt.delaunay.num_vertices();
        let mut triangles = Vec::new();
        for (face, (corners, points)) in attempt.faces().enumerate() {
            // Uneven shares keep the point off the lines of a symmetric trim.
            if !self.keeps_point(cell, points[0] * 0.3141 + points[1] * 0.3377 + points[2] * 0.3482, &arcs) {
                continue;
            }
            for (side, third, apex) in attempt.cones(corners, points) {
                let (from, to) = (corners[side], corners[(side + 1) % 3]);
                let third = third.unwrap_or(first_stop + stops.len() + face);
                let Some((_, arc)) = attempt.arc(&arcs, [from, to]) else {
                    let base = straight([points[side], points[(side + 1) % 3]]);
                    triangles.push(Triangle { corners: [from, to, third], base, apex });
                    continue;
                };
                // Cones that keep their apex cannot fold, so a stop on a curve never calls for more halving.
                let (parts, between) = arc.parts_between(stops);
                let ends: Vec<usize> =
                    [from].into_iter().chain(between.iter().map(|stop| first_stop + stop)).chain([to]).collect();
                let cone = |(part, &[from, to]): (Arc, &[usize; 2])| Triangle {
                    corners: [from, to, third],
                    base: part.curve,
                    apex,
                };
                triangles.extend(parts.into_iter().zip(ends.array_windows()).map(cone));
            }
        }
        triangles
    }
}

impl Attempt {
    fn new(rim: &[DVec2], arcs: &[Arc]) -> Self {
        let mut delaunay = Delaunay::new();
        let mut insert = |point: DVec2| delaunay.insert(spade::mitigate_underflow(Point2::new(point.x, point.y))).ok();
        rim.iter().for_each(|&point| _ = insert(point));
        let on_rim = |end: DVec2| {
            let is_on_side = end.min_element() == 0.0 || end.max_element() == 1.0;
            rim.iter().copied().filter(|_| is_on_side).min_by(|a, b| a.distance(end).total_cmp(&b.distance(end)))
        };
        let ends: Vec<[Option<FixedVertexHandle>; 2]> =
            arcs.iter().map(|arc| arc.ends.map(|end| insert(on_rim(end).unwrap_or(end)))).collect();
        let chords = || {
            ends.iter().enumerate().filter_map(|(index, &[from, to])| Some((index, from?, to?)).filter(|_| from != to))
        };
        for (_, from, to) in chords() {
            delaunay.add_constraint_and_split(from, to, |point| point);
        }

        let (mut curved, mut needs_halving) = (FxHashMap::default(), vec![false; arcs.len()]);
        for (index, from, to) in chords().filter(|&(index, ..)| !arcs[index].is_straight()) {
            // A chord that another has crossed is no longer an edge. One that strays far makes a poor coarse mesh.
            let is_edge = delaunay.get_edge_from_neighbors(from, to).is_some();
            needs_halving[index] = !is_edge || arcs[index].bulge() > 0.08 * arcs[index].chord().length_squared();
            curved.insert([from.index(), to.index()], index);
        }
        Self { delaunay, curved, needs_halving }
    }

    fn faces(&self) -> impl Iterator<Item = ([usize; 3], [DVec2; 3])> {
        let point = |point: Point2<f64>| DVec2::new(point.x, point.y);
        self.delaunay
            .inner_faces()
            .map(move |face| (face.vertices().map(|vertex| vertex.index()), face.positions().map(point)))
    }

    /// The curved arc on an edge, turned to run the same way.
    fn arc(&self, arcs: &[Arc], [from, to]: [usize; 2]) -> Option<(usize, Arc)> {
        let forwards = self.curved.get(&[from, to]).map(|&index| (index, arcs[index].clone()));
        forwards.or_else(|| self.curved.get(&[to, from]).map(|&index| (index, arcs[index].reversed())))
    }

    /// A face as cones that each have one side for a base: that side, and the apex's corner and place. A face with
    /// more than one curved side is three cones about its centre, which is not yet a corner.
    fn cones(&self, corners: [usize; 3], points: [DVec2; 3]) -> Vec<(usize, Option<usize>, DVec2)> {
        let is_curved = |&side: &usize| {
            let (from, to) = (corners[side], corners[(side + 1) % 3]);
            self.curved.contains_key(&[from, to]) || self.curved.contains_key(&[to, from])
        };
        let curved: Vec<usize> = (0..3).filter(is_curved).collect();
        if curved.len() > 1 {
            return (0..3).map(|side| (side, None, points.iter().sum::<DVec2>() / 3.0)).collect();
        }
        let side = curved.first().copied().unwrap_or(0);
        vec![(side, Some(corners[(side + 2) % 3]), points[(side + 2) % 3])]
    }

    fn find_folds(&mut self, arcs: &[Arc]) {
        let mut folded = Vec::new();
        for (corners, points) in self.faces() {
            for (side, _, apex) in self.cones(corners, points) {
                folded.extend(
                    self.arc(arcs, [corners[side], corners[(side + 1) % 3]]).filter(|(_, arc)| !arc.suits(apex)),
                );
            }
        }
        folded.into_iter().for_each(|(index, _)| self.needs_halving[index] = true);
    }
}
