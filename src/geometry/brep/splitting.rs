//! Splits a face's cells at points of its boundary, so that each side there is one segment of an edge.
//!
//! Each point halves the triangle beside it, and Lawson's flips then keep the straight triangles Delaunay. Only the
//! pieces that have such a point change, and no side moves that the face shares with anything.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::bands::crossings;
use super::cell::{Across, Cell};
use super::cells::{BoundaryPoint, Cells, points_on};
use super::figure::{Figure, sees};
use super::p_curve::{plane_point, remap, straight};
use super::work::Work;
use crate::geometry::spline::{Bezier, Direction};

/// How often the end of a base is halved in search of a stretch that a point sees.
const MAX_HALVINGS: usize = 10;

/// The further points that `split` needs. A point on a leg of a curved triangle becomes the apex of the nearest stretch
/// of its base, which must be short enough for that cone not to fold.
pub(super) fn points_against_folds(cells: &Cells, points: &[BoundaryPoint]) -> Vec<BoundaryPoint> {
    let mut needed = Vec::new();
    for on_leg in points.chunk_by(|a, b| a.p_curve == b.p_curve) {
        let leg = &cells.boundary[on_leg[0].p_curve];
        let cell = &cells.list[leg.cell];
        let (Some(curve), Across::Boundary(base)) = (cell.figure.curved_base(), cell.across(0)) else { continue };
        // A loft is split as the cone to its third corner, and a straight triangle.
        if leg.side != 1 && (leg.side, cell.side_count()) != (2, 3) {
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
            if sees(apex, &curve.part(Direction::U, [far.min(corner), far.max(corner)])) {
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

/// The cells with a corner at each of `points`, which ascend. Their boundary keeps its order, with each side's parts
/// in its place.
pub(super) fn split(cells: &Cells, points: &[BoundaryPoint]) -> Cells {
    Work::Split.count();
    let mut chains = Chains { cells, point_count: cells.point_count, by_side: FxHashMap::default() };
    let mut order = Vec::new();
    for (p_curve, side) in cells.boundary.iter().enumerate() {
        let chain = chains.add((side.cell, side.side), points_on(points, p_curve).iter().map(|point| point.t));
        order.extend(chain.array_windows().map(|[from, to]| [from.0, to.0]));
    }
    for ((cell, side), shares) in crossings(cells, points) {
        let backwards = chains.add((cell, side), shares.into_iter()).iter().rev().map(|&(point, t)| (point, 1.0 - t));
        if let (backwards, Across::Cell { cell, side }) = (backwards.collect(), cells.list[cell].across(side)) {
            chains.by_side.insert((cell, side), backwards);
        }
    }

    let (mut list, mut first) = (Vec::new(), 0);
    for of_piece in cells.list.chunk_by(|a, b| a.piece == b.piece) {
        let mut mesh = None;
        for (index, cell) in (first..).zip(of_piece) {
            // Side 0 comes first, since a point on a leg needs the base split already.
            for side in 0..cell.side_count() {
                if let Some(chain) = chains.by_side.get(&(index, side)).filter(|chain| chain.len() > 2) {
                    let mesh = mesh.get_or_insert_with(|| PieceMesh::new(of_piece, cells.rulings.metric()));
                    mesh.split_side(&cell.figure.side(side), chain);
                }
            }
        }
        match mesh {
            Some(mesh) => list.extend(mesh.into_cells(of_piece[0].piece)),
            None => list.extend_from_slice(of_piece),
        }
        first += of_piece.len();
    }
    Cells::link(list, chains.point_count, cells.rulings, &order)
}

/// Sides of cells, as the numbers of the points along them, with their parameters.
struct Chains<'a> {
    cells: &'a Cells,
    point_count: usize,
    by_side: FxHashMap<(usize, usize), Vec<(usize, f64)>>,
}

impl Chains<'_> {
    /// With a new point at each of `shares`.
    fn add(&mut self, (cell, side): (usize, usize), shares: impl Iterator<Item = f64>) -> &[(usize, f64)] {
        let [start, end] = self.cells.list[cell].ends(side);
        let chain: Vec<_> =
            [(start, 0.0)].into_iter().chain((self.point_count..).zip(shares)).chain([(end, 1.0)]).collect();
        self.point_count += chain.len() - 2;
        self.by_side.entry((cell, side)).or_insert(chain)
    }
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
                mesh.places.entry(point).or_insert_with(|| cell.figure.corner(corner));
            }
            let curve = cell.figure.curved_base().cloned();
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
            Cell::new(piece, Figure::Triangle { base: curve.unwrap_or_else(|| straight([start, end])), apex }, &corners)
        })
    }
}

/// Whether a counter-clockwise quadrilateral is better cut from `b` to `d` than from `a` to `c`: it is convex, and its
/// angles at `b` and `d` come to more than a half turn.
fn wants_flip([a, b, c, d]: [DVec2; 4]) -> bool {
    let is_convex = (b - a).perp_dot(d - a) > 0.0 && (d - c).perp_dot(b - c) > 0.0;
    is_convex && (c - b).angle_to(a - b).abs() + (a - d).angle_to(c - d).abs() > std::f64::consts::PI + 1e-6
}
