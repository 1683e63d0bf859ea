//! Triangulates one trimmed piece: a constrained Delaunay triangulation of the arcs' chords, with arcs halved until
//! every triangle can be bent onto its arc without folding.

use glam::DVec2;
use rustc_hash::FxHashMap;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation as _};

use super::arcs::{ChordIndex, SNAP, TrimArc};
use super::grid::{OutlinePoint, snapped_to};
use crate::geometry::brep::cell::Cell;
use crate::geometry::brep::figure::{Figure, sees};
use crate::geometry::brep::p_curve::{plane_point, straight};
use crate::geometry::spline::Bezier;

type Delaunay = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// Where curves cross or touch, halving could go on for ever.
const MAX_ROUNDS: usize = 12;
/// Two arcs with one tangent, as in a row of holes, each want the other's end for an apex, however often they are halved.
/// So in this round an arc that still has none is given a point of its own.
const ROUND_OF_APEXES: usize = 3;

pub(super) struct Triangulation {
    /// The first vertices.
    outline: Vec<OutlinePoint>,
    arcs: Vec<TrimArc>,
    /// Of the points times `metric`.
    delaunay: Delaunay,
    metric: DVec2,
    /// The curved arcs whose chord is another's too, so that what lies between the two has no triangle.
    doubled: Vec<usize>,
    /// The curved arc from one vertex to another.
    curved: FxHashMap<[usize; 2], usize>,
}

/// A triangle of the triangulation, or a third of one.
struct Cone {
    /// The side that is its base.
    side: usize,
    /// The vertex at its apex. None for the triangle's centre.
    vertex: Option<usize>,
    apex: DVec2,
}

impl Triangulation {
    pub fn new(outline: Vec<OutlinePoint>, arcs: &[TrimArc], metric: DVec2) -> Self {
        let mut arcs = arcs.to_vec();
        for arc in &mut arcs {
            arc.ends = arc.ends.map(|end| snapped_to(&outline, end));
        }
        let most_arcs = 16 * arcs.len() + 512;
        let (mut triangulation, mut apexes) = (Self::of_chords(outline, arcs, &[], metric), Vec::new());
        for round in 0..MAX_ROUNDS {
            if round == ROUND_OF_APEXES {
                apexes.extend(triangulation.folded_cones().filter_map(|(_, base)| apex_for(&base)));
                triangulation = Self::of_chords(triangulation.outline, triangulation.arcs, &apexes, metric);
            }
            let needs_halving = triangulation.unfit_arcs();
            if triangulation.arcs.len() > most_arcs || !needs_halving.contains(&true) {
                break;
            }
            let mut halved = Vec::new();
            for (arc, halve) in triangulation.arcs.into_iter().zip(needs_halving) {
                if halve {
                    halved.extend(arc.halves());
                } else {
                    halved.push(arc);
                }
            }
            triangulation = Self::of_chords(triangulation.outline, halved, &apexes, metric);
        }
        triangulation
    }

    fn of_chords(outline: Vec<OutlinePoint>, arcs: Vec<TrimArc>, apexes: &[DVec2], metric: DVec2) -> Self {
        let (mut points, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut vertex_at = |at: DVec2| {
            // Adding zero turns -0 into 0.
            let point = spade::mitigate_underflow(Point2::new(at.x * metric.x + 0.0, at.y * metric.y + 0.0));
            *numbers.entry([point.x, point.y].map(f64::to_bits)).or_insert_with(|| {
                points.push(point);
                points.len() - 1
            })
        };
        for point in outline.iter().map(|point| point.at).chain(apexes.iter().copied()) {
            vertex_at(point);
        }
        let mut chords = Vec::new();
        for (index, arc) in arcs.iter().enumerate().filter(|(_, arc)| arc.ends.iter().all(|end| end.is_finite())) {
            chords.push((index, arc.ends.map(&mut vertex_at)));
        }

        // Adding points one by one along rows of holes would take a number of flips that grows with the row.
        let mut delaunay = Delaunay::bulk_load_cdt(points, Vec::new()).expect("the points lie in the unit square");
        let (mut curved, mut firsts, mut doubled) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        for (index, [from, to]) in chords.into_iter().filter(|(_, [from, to])| from != to) {
            let handle = FixedVertexHandle::from_index;
            delaunay.add_constraint_and_split(handle(from), handle(to), |point| point);
            if let Some(other) = firsts.insert([from.min(to), from.max(to)], index) {
                let [ours, theirs] = [index, other].map(|arc| plane_point(&arcs[arc].curve, 0.5));
                doubled.extend(
                    [index, other].into_iter().filter(|&arc| !arcs[arc].is_straight() && ours.distance(theirs) > SNAP),
                );
            }
            if !arcs[index].is_straight() {
                curved.insert([from, to], index);
            }
        }
        Self { outline, arcs, delaunay, metric, doubled, curved }
    }

    /// For each arc, whether it must be halved.
    fn unfit_arcs(&self) -> Vec<bool> {
        let mut is_unfit = vec![false; self.arcs.len()];
        let handle = FixedVertexHandle::from_index;
        for (&[from, to], &index) in &self.curved {
            // A chord that another has crossed is no longer an edge.
            let is_edge = self.delaunay.get_edge_from_neighbors(handle(from), handle(to)).is_some();
            is_unfit[index] = !is_edge;
        }
        self.doubled.iter().for_each(|&arc| is_unfit[arc] = true);
        self.folded_cones().for_each(|(arc, _)| is_unfit[arc] = true);
        is_unfit
    }

    /// Each as its arc, and the curve of that with the cone on its left.
    fn folded_cones(&self) -> impl Iterator<Item = (usize, Bezier)> {
        self.triangles().flat_map(move |(corners, points)| {
            self.cones(corners, points).into_iter().filter_map(move |cone| {
                let arc = self.arc_on([corners[cone.side], corners[(cone.side + 1) % 3]]);
                arc.filter(|(_, base)| !sees(cone.apex, base))
            })
        })
    }

    fn triangles(&self) -> impl Iterator<Item = ([usize; 3], [DVec2; 3])> {
        let point = |point: Point2<f64>| DVec2::new(point.x, point.y) / self.metric;
        self.delaunay
            .inner_faces()
            .map(move |face| (face.vertices().map(|vertex| vertex.index()), face.positions().map(point)))
    }

    /// The curved arc on an edge, and its curve turned to run the same way.
    fn arc_on(&self, [from, to]: [usize; 2]) -> Option<(usize, Bezier)> {
        if let Some(&index) = self.curved.get(&[from, to]) {
            return Some((index, self.arcs[index].curve.clone()));
        }
        self.curved.get(&[to, from]).map(|&index| (index, self.arcs[index].curve.clone().reversed()))
    }

    /// A triangle with more than one curved side is three cones about its centre.
    fn cones(&self, corners: [usize; 3], points: [DVec2; 3]) -> Vec<Cone> {
        let is_curved = |&side: &usize| {
            let (from, to) = (corners[side], corners[(side + 1) % 3]);
            self.curved.contains_key(&[from, to]) || self.curved.contains_key(&[to, from])
        };
        let mut curved = (0..3).filter(is_curved);
        let side = curved.next().unwrap_or(0);
        if curved.next().is_some() {
            return (0..3).map(|side| Cone { side, vertex: None, apex: points.iter().sum::<DVec2>() / 3.0 }).collect();
        }
        vec![Cone { side, vertex: Some(corners[(side + 2) % 3]), apex: points[(side + 2) % 3] }]
    }

    /// The points at which arcs were halved, with the chord that each bends, in the order of their loops.
    pub fn halving_points(&self) -> impl Iterator<Item = (ChordIndex, DVec2)> {
        let halves = self.arcs.array_windows().filter(|[first, second]| first.chord == second.chord);
        halves.map(|[first, _]| (first.chord, first.ends[1]))
    }

    /// Adds the triangles that trimming `keeps` to `cells`, and numbers their inner points from `point_count` on.
    pub fn add_cells(
        &self,
        piece: usize,
        keeps: impl Fn(DVec2) -> bool,
        cells: &mut Vec<Cell>,
        point_count: &mut usize,
    ) {
        let first_inner = *point_count;
        *point_count += self.delaunay.num_vertices() - self.outline.len();
        let number = |vertex: usize| match self.outline.get(vertex) {
            Some(point) => point.number,
            None => first_inner + vertex - self.outline.len(),
        };
        for (corners, points) in self.triangles() {
            // Uneven shares keep the point off the lines of a symmetric trim.
            if !keeps(points[0] * 0.3141 + points[1] * 0.3377 + points[2] * 0.3482) {
                continue;
            }
            let (cones, centre) = (self.cones(corners, points), *point_count);
            *point_count += usize::from(cones.len() > 1);
            for Cone { side, vertex, apex } in cones {
                let next = (side + 1) % 3;
                let base = match self.arc_on([corners[side], corners[next]]) {
                    Some((_, curve)) => curve,
                    None => straight([points[side], points[next]]),
                };
                let corners = [number(corners[side]), number(corners[next]), vertex.map_or(centre, number)];
                cells.push(Cell::new(piece, Figure::Triangle { base, apex }, &corners));
            }
        }
    }
}

/// A point close to the left of a short arc, if the piece has room for it.
fn apex_for(base: &Bezier) -> Option<DVec2> {
    let [start, end] = [0.0, 1.0].map(|t| plane_point(base, t));
    let apex = start.midpoint(end) + (end - start).perp() / 4.0;
    (apex.min_element() > SNAP && apex.max_element() < 1.0 - SNAP && sees(apex, base)).then_some(apex)
}
