//! The shell: faces, the edges along which they meet, and vertices.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::bands::points_opposite;
use super::cell::{Across, Cell};
use super::cells::{BoundaryPoint, Cells};
use super::edge::Edge;
use super::p_curve::{lerp, remap};
use super::splitting::{points_against_folds, split};
use super::trimmed_surface::TrimmedSurface;
use super::warp::Warp;
use super::wire::Wire;

/// A split point can call for another on a neighbouring edge, and that for a third. Past this a cone may fold, but
/// nothing cracks.
const MAX_ROUNDS: usize = 4;

/// Trimmed surfaces, cut into cells that meet side to side, within each face and across each edge.
///
/// These hold, and `validate` checks them:
///
/// 1. A side of a cell has another cell of its face across it, between the same points, or is on the face's boundary.
/// 2. The uses of all the edges cover each p-curve of each trimmed surface's boundary exactly once.
/// 3. An edge's split points ascend, and each of its uses traces its curve to within a few tolerances.
/// 4. A side on a face's boundary is one whole segment of an edge, or has collapsed to a point.
/// 5. The sides along one segment have the same vertices at its ends, and a collapsed side has one vertex at both.
/// 6. Each corner of each cell lies at its vertex, to within a few tolerances.
#[derive(Debug, PartialEq)]
pub(crate) struct Shell {
    pub vertices: Vec<DVec3>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    /// The curves that bound nothing, each with its place among the splines.
    pub wires: Vec<(usize, Arc<Wire>)>,
    /// Points nearer than this are one.
    pub tolerance: f64,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Face {
    /// Its surface's place among the splines.
    pub spline: usize,
    pub trimmed: Arc<TrimmedSurface>,
    /// The trimmed surface's cells, split at `boundary_points`.
    pub cells: Arc<Cells>,
    /// The split points of its edges that lie inside the trimmed surface's p-curves.
    boundary_points: Vec<BoundaryPoint>,
    /// For each point of the cells, its vertex.
    pub vertices: Vec<usize>,
    /// For each side of the cells' boundary, its segment. None if it has collapsed.
    pub segments: Vec<Option<Segment>>,
}

/// The stretch of an edge from one split point to the next, as a side of a cell runs along it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Segment {
    pub edge: usize,
    pub index: usize,
    pub is_reversed: bool,
    /// With which the side keeps pace with the edge.
    pub warp: Warp,
}

/// The stretch of a p-curve between two split points of an edge.
#[derive(Clone, Copy)]
struct Stretch {
    p_curve: usize,
    range: [f64; 2],
    edge: usize,
    /// At its start and its end. They are neighbours, or one if the stretch is too short to tell its ends apart.
    split_points: [usize; 2],
    warp: Warp,
}

impl Face {
    /// Whether a side of a cell has collapsed to a point.
    pub fn is_collapsed(&self, cell: &Cell, side: usize) -> bool {
        match cell.across(side) {
            Across::Boundary(index) => self.segments[index].is_none(),
            Across::Cell { .. } => is_at_pole(&self.trimmed, cell, side),
        }
    }
}

fn is_at_pole(trimmed: &TrimmedSurface, cell: &Cell, side: usize) -> bool {
    trimmed.pole(cell.piece).is_some() && trimmed.is_at_pole(&cell.p_curve(side))
}

impl Shell {
    /// Splits edges and cells until they match. Each surface comes with its place among the splines, and the edges must
    /// meet invariants 2 and 3. A face takes its cells from the same face of `earlier` if they would be the same.
    pub(super) fn new(
        surfaces: Vec<(usize, Arc<TrimmedSurface>)>,
        mut edges: Vec<Edge>,
        wires: Vec<(usize, Arc<Wire>)>,
        tolerance: f64,
        earlier: Option<&Self>,
    ) -> Self {
        let stretches = split_edges(&surfaces, &mut edges, tolerance);
        let face = |(index, (spline, trimmed)): (usize, (usize, Arc<TrimmedSurface>))| {
            let boundary_points = boundary_points(&stretches[index]);
            let is_alike =
                |old: &&Face| Arc::ptr_eq(&old.trimmed.cells, &trimmed.cells) && old.boundary_points == boundary_points;
            let cells = match earlier.and_then(|shell| shell.faces.get(index)).filter(is_alike) {
                Some(old) => old.cells.clone(),
                None if boundary_points.is_empty() => trimmed.cells.clone(),
                None => Arc::new(split(&trimmed.cells, &boundary_points)),
            };
            Face { spline, trimmed, cells, boundary_points, vertices: Vec::new(), segments: Vec::new() }
        };
        let faces = surfaces.into_par_iter().enumerate().map(face).collect();
        let mut shell = Self { vertices: Vec::new(), edges, faces, wires, tolerance };
        shell.number_vertices(&stretches);
        for (face, stretches) in stretches.iter().enumerate() {
            shell.faces[face].segments =
                (0..stretches.len()).map(|it| shell.segment(face, it, &stretches[it])).collect();
        }
        shell
    }

    /// Makes one vertex of the faces' points at each split point, and of those along each pole.
    fn number_vertices(&mut self, stretches: &[Vec<Stretch>]) {
        let mut sets = DisjointSets::default();
        let first_points: Vec<usize> = self.faces.iter().map(|face| sets.add(face.cells.point_count)).collect();
        let first_split_points: Vec<usize> = self.edges.iter().map(|edge| sets.add(edge.split_points.len())).collect();
        for ((face, first), stretches) in self.faces.iter().zip(&first_points).zip(stretches) {
            for (index, stretch) in stretches.iter().enumerate() {
                for (point, split_point) in face.cells.boundary_ends(index).into_iter().zip(stretch.split_points) {
                    sets.unite(first + point, first_split_points[stretch.edge] + split_point);
                }
            }
            for cell in &face.cells.list {
                for side in (0..cell.side_count()).filter(|&side| is_at_pole(&face.trimmed, cell, side)) {
                    let [start, end] = cell.ends(side);
                    sets.unite(first + start, first + end);
                }
            }
        }

        let mut vertex_of_set = vec![None; sets.parents.len()];
        for (face, first) in self.faces.iter_mut().zip(first_points) {
            face.vertices = vec![0; face.cells.point_count];
            for cell in &face.cells.list {
                for (corner, &point) in cell.corners().iter().enumerate() {
                    face.vertices[point] = *vertex_of_set[sets.find(first + point)].get_or_insert_with(|| {
                        let at = cell.figure.corner(corner);
                        self.vertices.push(face.trimmed.surface.pieces[cell.piece].point(at.x, at.y));
                        self.vertices.len() - 1
                    });
                }
            }
        }
    }

    /// The segment along a side of a face's boundary. It has collapsed if it ends where it starts, and is no loop.
    fn segment(&self, face: usize, side: usize, stretch: &Stretch) -> Option<Segment> {
        let (face, edge) = (&self.faces[face], &self.edges[stretch.edge]);
        let [start, end] = face.cells.boundary_ends(side).map(|point| face.vertices[point]);
        let [from, to] = stretch.split_points;
        let stays_at_start = |share: f64| {
            let t = remap(share, [0.0, 1.0], [from.min(to), from.max(to)].map(|index| edge.split_points[index]));
            edge.curve.point(t).distance(self.vertices[start]) <= 4.0 * self.tolerance
        };
        if from == to || (start == end && [0.5, 0.2, 0.8].into_iter().all(stays_at_start)) {
            return None;
        }
        Some(Segment { edge: stretch.edge, index: from.min(to), is_reversed: from > to, warp: stretch.warp })
    }
}

/// Gives the edges every split point that a face needs, and returns each face's boundary cut at them.
fn split_edges(surfaces: &[(usize, Arc<TrimmedSurface>)], edges: &mut [Edge], tolerance: f64) -> Vec<Vec<Stretch>> {
    for edge in edges.iter_mut() {
        edge.split_between_uses(tolerance);
    }
    let mut stretches = stretches_by_face(surfaces.len(), edges);
    for _ in 0..MAX_ROUNDS {
        let mut wanted: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
        for ((_, trimmed), stretches) in surfaces.iter().zip(&stretches) {
            let (cells, points) = (&trimmed.cells, boundary_points(stretches));
            for point in points_against_folds(cells, &points).into_iter().chain(points_opposite(cells, &points)) {
                if trimmed.is_at_pole(&cells.boundary[point.p_curve].p_curve) {
                    continue;
                }
                let stretch = &stretches[stretch_at(stretches, point)];
                let on_edge = stretch.split_points.map(|index| edges[stretch.edge].split_points[index]);
                let share = stretch.warp.inverse_at(remap(point.t, stretch.range, [0.0, 1.0]));
                wanted.entry(stretch.edge).or_default().push(lerp(on_edge, share));
            }
        }
        if wanted.is_empty() {
            break;
        }
        for (edge, points) in wanted {
            edges[edge].split_at(points, tolerance);
        }
        stretches = stretches_by_face(surfaces.len(), edges);
    }
    for ((_, trimmed), stretches) in surfaces.iter().zip(&mut stretches) {
        split_poles(trimmed, stretches);
    }
    stretches
}

/// A pole is one point in space, so a face may split it without asking any other.
fn split_poles(trimmed: &TrimmedSurface, stretches: &mut Vec<Stretch>) {
    for point in points_opposite(&trimmed.cells, &boundary_points(stretches)) {
        if trimmed.is_at_pole(&trimmed.cells.boundary[point.p_curve].p_curve) {
            let index = stretch_at(stretches, point);
            let whole @ Stretch { range, split_points, .. } = stretches[index];
            stretches[index].range[0] = point.t;
            stretches
                .insert(index, Stretch { range: [range[0], point.t], split_points: [split_points[0]; 2], ..whole });
        }
    }
}

fn stretch_at(stretches: &[Stretch], point: BoundaryPoint) -> usize {
    stretches.partition_point(|it| (it.p_curve, it.range[1]) < (point.p_curve, point.t))
}

/// Each face's are in the order of its p-curves, and along each.
fn stretches_by_face(face_count: usize, edges: &[Edge]) -> Vec<Vec<Stretch>> {
    let mut by_face: Vec<Vec<Stretch>> = (0..face_count).map(|_| Vec::new()).collect();
    for (index, edge) in edges.iter().enumerate() {
        for edge_use in &edge.uses {
            let [mut from, last] = edge_use.on_edge.map(|t| edge.split_point_near(t));
            let mut start = edge_use.on_p_curve[0];
            loop {
                let to = last.clamp(from.saturating_sub(1), from + 1);
                let end =
                    if to == last { edge_use.on_p_curve[1] } else { edge_use.p_curve_parameter(edge.split_points[to]) };
                by_face[edge_use.face].push(Stretch {
                    p_curve: edge_use.p_curve,
                    range: [start, end],
                    edge: index,
                    split_points: [from, to],
                    warp: edge_use.warp.part([from, to].map(|index| edge_use.share_of(edge.split_points[index]))),
                });
                if to == last {
                    break;
                }
                from = to;
                start = end;
            }
        }
    }
    for stretches in &mut by_face {
        stretches.sort_by(|a, b| a.p_curve.cmp(&b.p_curve).then(a.range[0].total_cmp(&b.range[0])));
    }
    by_face
}

/// Where one stretch of a p-curve follows another.
fn boundary_points(stretches: &[Stretch]) -> Vec<BoundaryPoint> {
    let inner = stretches.array_windows().filter(|[before, after]| before.p_curve == after.p_curve);
    inner.map(|[_, after]| BoundaryPoint { p_curve: after.p_curve, t: after.range[0] }).collect()
}

/// Union-find, with path halving.
#[derive(Default)]
pub(super) struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    /// Adds `count` sets of one member, and returns the first.
    pub fn add(&mut self, count: usize) -> usize {
        let first = self.parents.len();
        self.parents.extend(first..first + count);
        first
    }

    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    pub fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b);
    }
}
