//! Numbers the points on a surface's knot lines, so that the pieces on both sides of a line agree on them.

use std::collections::BTreeMap;

use glam::DVec2;

use super::arcs::SNAP;
use crate::geometry::brep::p_curve::{CORNERS, share_of_side};

/// The knot lines between a surface's pieces. Where the surface is torn along one, it counts as two.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::geometry::brep) struct Grid {
    /// For each axis and each span, the line at which it starts. It ends at the next.
    starts: [Vec<usize>; 2],
}

impl Grid {
    /// `is_torn` is asked of an axis and a span whether that span parts from the one before it.
    pub fn new(spans: [usize; 2], is_torn: impl Fn(usize, usize) -> bool) -> Self {
        let starts = [0, 1].map(|axis| {
            let mut starts = vec![0];
            for span in 1..spans[axis] {
                starts.push(starts[span - 1] + if is_torn(axis, span) { 2 } else { 1 });
            }
            starts
        });
        Self { starts }
    }

    pub(super) fn piece_count(&self) -> usize {
        self.starts[0].len() * self.starts[1].len()
    }

    fn line_count(&self, axis: usize) -> usize {
        self.starts[axis][self.starts[axis].len() - 1] + 2
    }

    /// The numbers of a piece's corners, counter-clockwise.
    pub(super) fn corners(&self, piece: usize) -> [usize; 4] {
        let (columns, width) = (self.starts[0].len(), self.line_count(0));
        let first = self.starts[1][piece / columns] * width + self.starts[0][piece % columns];
        [first, first + 1, first + width + 1, first + width]
    }

    /// The corners at the ends of a piece's side, the lower first. Sides 2 and 3 run against that order.
    fn side(&self, piece: usize, side: usize) -> [usize; 2] {
        let corners = self.corners(piece);
        let (from, to) = (corners[side], corners[(side + 1) % 4]);
        [from.min(to), from.max(to)]
    }
}

/// A point on the sides of a piece.
#[derive(Clone, Copy)]
pub(super) struct OutlinePoint {
    pub number: usize,
    pub at: DVec2,
    /// How far round the piece it lies, in sides.
    pub round: f64,
}

/// The points round each piece: its corners, and wherever a trim curve meets its sides from within or without.
pub(super) struct Outlines<'a> {
    grid: &'a Grid,
    /// By side, the number of its first crossing, and how far along it each one lies, ascending.
    crossings: BTreeMap<[usize; 2], (usize, Vec<f64>)>,
    point_count: usize,
}

impl<'a> Outlines<'a> {
    /// `arcs` are each arc's piece and ends.
    pub fn new(grid: &'a Grid, arcs: impl Iterator<Item = (usize, [DVec2; 2])>) -> Self {
        let mut crossings: BTreeMap<[usize; 2], (usize, Vec<f64>)> = BTreeMap::new();
        for (piece, ends) in arcs {
            for (side, t) in ends.into_iter().filter_map(side_under) {
                if SNAP < t && t < 1.0 - SNAP {
                    crossings.entry(grid.side(piece, side)).or_default().1.push(if side < 2 { t } else { 1.0 - t });
                }
            }
        }
        let mut point_count = grid.line_count(0) * grid.line_count(1);
        for (first, shares) in crossings.values_mut() {
            shares.sort_by(f64::total_cmp);
            shares.dedup_by(|later, earlier| *later - *earlier <= 2.0 * SNAP);
            *first = point_count;
            point_count += shares.len();
        }
        Self { grid, crossings, point_count }
    }

    pub fn point_count(&self) -> usize {
        self.point_count
    }

    /// Whether a piece has more points round it than its corners.
    pub fn is_split(&self, piece: usize) -> bool {
        (0..4).any(|side| self.crossings.contains_key(&self.grid.side(piece, side)))
    }

    /// Counter-clockwise from the piece's first corner.
    pub fn of(&self, piece: usize) -> Vec<OutlinePoint> {
        let mut outline = Vec::new();
        for (side, number) in self.grid.corners(piece).into_iter().enumerate() {
            let (start, along) = (CORNERS[side], CORNERS[(side + 1) % 4] - CORNERS[side]);
            outline.push(OutlinePoint { number, at: start, round: side as f64 });
            let Some((first, shares)) = self.crossings.get(&self.grid.side(piece, side)) else { continue };
            for step in 0..shares.len() {
                let index = if side < 2 { step } else { shares.len() - 1 - step };
                let t = if side < 2 { shares[index] } else { 1.0 - shares[index] };
                outline.push(OutlinePoint { number: first + index, at: start + t * along, round: side as f64 + t });
            }
        }
        outline
    }
}

/// The side of the unit square that a point lies on, and how far along it.
fn side_under(point: DVec2) -> Option<(usize, f64)> {
    (0..4).find_map(|side| Some((side, share_of_side(side, point)?)))
}

/// The point of an outline that stands for `point`, if that lies on a side; or else `point` itself.
pub(super) fn snapped_to(outline: &[OutlinePoint], point: DVec2) -> DVec2 {
    let Some((side, t)) = side_under(point) else { return point };
    let next = outline.partition_point(|known| known.round <= side as f64 + t);
    let [before, after] = [next - 1, next % outline.len()].map(|index| outline[index].at);
    if before.distance(point) <= after.distance(point) { before } else { after }
}
