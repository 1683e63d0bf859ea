//! Splits a face's cells at points of its boundary, so that each side there is one segment of an edge.
//!
//! Each point halves the triangle beside it, and Lawson's flips then keep the straight triangles Delaunay. Only the
//! pieces that have such a point change, and no side moves that the face shares with anything.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::cells::{Across, BoundarySide, Cell, Cells, Triangle, metric, sees};
use super::p_curve::{plane_point, remap, straight};
use super::work::Work;
use crate::geometry::spline::{Bezier, Direction};

/// A point inside a side of a face's boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct BoundaryPoint {
    pub p_curve: usize,
    pub t: f64,
}

/// How often the end of a base is halved in search of a stretch that a point sees.
const MAX_HALVINGS: usize = 10;

/// The run of `points`, which ascend, that lies on one p-curve.
fn points_on(points: &[BoundaryPoint], p_curve: usize) -> &[BoundaryPoint] {
    &points[points.partition_point(|it| it.p_curve < p_curve)..points.partition_point(|it| it.p_curve <= p_curve)]
}

/// The further points that `split` needs. A point on a leg of a curved triangle becomes the apex of the nearest stretch
/// of its base, which must be short enough for that cone not to fold.
pub(super) fn points_against_folds(cells: &Cells, points: &[BoundaryPoint]) -> Vec<BoundaryPoint> {
    let mut needed = Vec::new();
    for on_leg in points.chunk_by(|a, b| a.p_curve == b.p_curve) {
        let leg = &cells.boundary[on_leg[0].p_curve];
        let cell = &cells.list[leg.cell];
        let (Some(triangle), Across::Boundary(base)) = (cell.figure.triangle(), cell.across(0)) else { continue };
        if leg.side == 0 || !triangle.is_curved() {
            continue;
        }
        // Leg 1 leaves the base's end, and leg 2 comes to its start.
        let on_base = points_on(points, base);
        let (nearest, corner, first_far) = if leg.side == 1 {
            (on_leg[0], 1.0, on_base.last().map_or(0.0, |point| point.t))
        } else {
            (on_leg[on_leg.len() - 1], 0.0, on_base.first().map_or(1.0, |point| point.t))
        };
        let (apex, mut far) = (leg.p_curve.at(nearest.t), first_far);
        for _ in 0..MAX_HALVINGS {
            if sees(apex, &triangle.base.part(Direction::U, [far.min(corner), far.max(corner)])) {
                if far != first_far {
                    needed.push(BoundaryPoint { p_curve: base, t: far });
                }
                break;
            }
            far = far.midpoint(corner);
        }
    }
    needed
}

/// A point opposite one of a side is near enough if it is within this share of the side.
const NEARLY_OPPOSITE: f64 = 1.0 / 32.0;

/// The points that would let each ruled rectangle be cut along rulings, from each point on one side to the other side.
pub(super) fn points_across_rulings(cells: &Cells, points: &[BoundaryPoint]) -> Vec<BoundaryPoint> {
    let mut needed = Vec::new();
    for point in points {
        let BoundarySide { cell, side, .. } = cells.boundary[point.p_curve];
        let cell = &cells.list[cell];
        if cell.side_count() == 4
            && cells.ruling == Some(1 - side % 2)
            && let Across::Boundary(p_curve) = cell.across((side + 2) % 4)
            && points_on(points, p_curve).iter().all(|other| (other.t + point.t - 1.0).abs() > NEARLY_OPPOSITE)
            && point.t.min(1.0 - point.t) > NEARLY_OPPOSITE
        {
            needed.push(BoundaryPoint { p_curve, t: 1.0 - point.t });
        }
    }
    needed
}

/// The cells with a corner at each of `points`, which ascend. Their boundary keeps its order, with each side's parts
/// in its place.
pub(super) fn split(cells: &Cells, points: &[BoundaryPoint]) -> Cells {
    Work::Split.count();
    // Each side of the boundary as the numbers of the points along it, with their parameters.
    let mut point_count = cells.point_count;
    let mut chains: Vec<Vec<(usize, f64)>> = Vec::new();
    for p_curve in 0..cells.boundary.len() {
        let [start, end] = cells.boundary_ends(p_curve);
        let mut chain = vec![(start, 0.0)];
        for point in points_on(points, p_curve) {
            chain.push((point_count, point.t));
            point_count += 1;
        }
        chain.push((end, 1.0));
        chains.push(chain);
    }

    let mut list = Vec::new();
    for of_piece in cells.list.chunk_by(|a, b| a.piece == b.piece) {
        let mut split_sides = Vec::new();
        for cell in of_piece {
            // Side 0 comes first, since a point on a leg needs the base split already.
            for side in 0..cell.side_count() {
                if let Across::Boundary(p_curve) = cell.across(side)
                    && chains[p_curve].len() > 2
                {
                    split_sides.push(p_curve);
                }
            }
        }
        if split_sides.is_empty() {
            list.extend_from_slice(of_piece);
            continue;
        }
        let mut mesh = PieceMesh::new(of_piece, metric(cells.ruling));
        for p_curve in split_sides {
            mesh.split_side(&cells.boundary[p_curve].p_curve.path, &chains[p_curve]);
        }
        list.extend(mesh.into_cells(of_piece[0].piece));
    }
    let order: Vec<_> =
        chains.iter().flat_map(|chain| chain.array_windows().map(|[from, to]| [from.0, to.0])).collect();
    Cells::link(list, point_count, cells.ruling, &order)
}

/// The triangles of one piece, while they change.
#[derive(Default)]
struct PieceMesh {
    /// Each one's corners, and the curve from the first to the second if that side is not straight.
    triangles: Vec<([usize; 3], Option<Bezier>)>,
    /// The triangle to the left of the side from one point to another.
    left_of: FxHashMap<[usize; 2], usize>,
    places: FxHashMap<usize, DVec2>,
    metric: DVec2,
}

impl PieceMesh {
    fn new(cells: &[Cell], metric: DVec2) -> Self {
        let mut mesh = Self { metric, ..Self::default() };
        for cell in cells {
            let corners = cell.corners();
            for (corner, &point) in corners.iter().enumerate() {
                mesh.places.entry(point).or_insert_with(|| cell.corner_at(corner));
            }
            let curve = cell.figure.triangle().filter(|it| it.is_curved()).map(|it| it.base.clone());
            mesh.add([corners[0], corners[1], corners[2]], curve);
            if let &[first, _, third, fourth] = corners {
                mesh.add([first, third, fourth], None);
            }
        }
        mesh
    }

    fn add(&mut self, corners: [usize; 3], curve: Option<Bezier>) {
        self.triangles.push(([0; 3], None));
        self.set(self.triangles.len() - 1, corners, curve);
    }

    fn set(&mut self, index: usize, [a, b, c]: [usize; 3], curve: Option<Bezier>) {
        self.triangles[index] = ([a, b, c], curve);
        self.left_of.extend([([a, b], index), ([b, c], index), ([c, a], index)]);
    }

    /// The triangle to the left of a side, and its third corner.
    fn beside(&self, side: [usize; 2]) -> Option<(usize, usize)> {
        let &index = self.left_of.get(&side)?;
        Some((index, self.triangles[index].0.into_iter().find(|corner| !side.contains(corner))?))
    }

    /// Adds the inner points of a chain along `path`. Taking the middle one first keeps the flips to n log n.
    fn split_side(&mut self, path: &Bezier, chain: &[(usize, f64)]) {
        if chain.len() < 3 {
            return;
        }
        let middle = chain.len() / 2;
        let [(from, start), (point, t), (to, end)] = [chain[0], chain[middle], chain[chain.len() - 1]];
        self.places.insert(point, plane_point(path, t));
        self.halve([from, to], point, remap(t, [start, end], [0.0, 1.0]));
        self.split_side(path, &chain[..=middle]);
        self.split_side(path, &chain[middle..]);
    }

    /// Halves the triangle beside a side, at a point `share` of the way along it.
    fn halve(&mut self, [from, to]: [usize; 2], point: usize, share: f64) {
        let Some((index, opposite)) = self.beside([from, to]) else { return };
        self.left_of.remove(&[from, to]);
        let (corners, curve) = (self.triangles[index].0, self.triangles[index].1.take());
        match curve {
            Some(curve) if corners[0] == from => {
                self.set(index, [from, point, opposite], Some(curve.part(Direction::U, [0.0, share])));
                self.add([point, to, opposite], Some(curve.part(Direction::U, [share, 1.0])));
            }
            Some(curve) if corners[1] == from => {
                self.set(index, [opposite, from, point], Some(curve));
                self.add([point, to, opposite], None);
            }
            curve => {
                self.set(index, [to, opposite, point], curve);
                self.add([from, point, opposite], None);
            }
        }
        self.flip_round(point, vec![[to, opposite], [opposite, from]]);
    }

    /// Flips those of the sides facing a new point that are not Delaunay, and then the sides that this uncovers. Each
    /// flip adds a side at the point, so it ends.
    fn flip_round(&mut self, point: usize, mut facing: Vec<[usize; 2]>) {
        while let Some([a, b]) = facing.pop() {
            let (Some((near, _)), Some((far, beyond))) = (self.beside([a, b]), self.beside([b, a])) else { continue };
            let is_straight = self.triangles[near].1.is_none() && self.triangles[far].1.is_none();
            let is_new = !self.left_of.contains_key(&[point, beyond]) && !self.left_of.contains_key(&[beyond, point]);
            if is_straight
                && is_new
                && wants_flip([a, beyond, b, point].map(|corner| self.places[&corner] * self.metric))
            {
                self.left_of.remove(&[a, b]);
                self.left_of.remove(&[b, a]);
                self.set(near, [a, beyond, point], None);
                self.set(far, [beyond, b, point], None);
                facing.extend([[a, beyond], [beyond, b]]);
            }
        }
    }

    fn into_cells(self, piece: usize) -> impl Iterator<Item = Cell> {
        self.triangles.into_iter().map(move |(corners, curve)| {
            let [start, end, apex] = corners.map(|corner| self.places[&corner]);
            Cell::of_triangle(piece, Triangle { base: curve.unwrap_or_else(|| straight([start, end])), apex }, corners)
        })
    }
}

/// Whether a counter-clockwise quadrilateral is better cut from `b` to `d` than from `a` to `c`: it is convex, and its
/// angles at `b` and `d` come to more than a half turn.
fn wants_flip([a, b, c, d]: [DVec2; 4]) -> bool {
    let is_convex = (b - a).perp_dot(d - a) > 0.0 && (d - c).perp_dot(b - c) > 0.0;
    is_convex && (c - b).angle_to(a - b).abs() + (a - d).angle_to(c - d).abs() > std::f64::consts::PI + 1e-6
}
