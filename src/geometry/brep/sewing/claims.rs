//! Decides which overlaps become edges.
//!
//! The closest overlaps go first, and each takes only what is still free on both its p-curves. So a side is sewn to its
//! true neighbour, and not to the far side of a thin wall, however wide the tolerance is.

use std::sync::Arc;

use glam::DVec2;

use super::Tolerances;
use super::overlap::Overlap;
use crate::geometry::Bounds;
use crate::geometry::brep::edge::{Edge, EdgeUse};
use crate::geometry::brep::p_curve::{SurfaceCurve, ascending, lerp, remap};
use crate::geometry::brep::trimmed_surface::TrimmedSurface;
use crate::geometry::brep::warp::Warp;

/// No gap is closed that is wider than this share of a face beside it.
pub(super) const WIDEST_SHARE: f64 = 1.0 / 8.0;
/// How many times its width a gap counts for between faces that lie one on the other. Those are mostly two sheets.
const FOLDED_FACTOR: f64 = 16.0;
/// The same, in ranking only, between faces that disagree on which side is outside.
const TURNED_FACTOR: f64 = 4.0;
/// In point tolerances: gaps much narrower than this rank alike.
const NOISE: f64 = 4.0;

/// A stretch of a p-curve that lies on an edge.
#[derive(Clone, Copy)]
struct Claim {
    /// Ascending.
    range: [f64; 2],
    edge: usize,
    /// Whether the edge's curve is this stretch.
    leads: bool,
    /// The shares of the edge at which it starts and ends.
    on_edge: [f64; 2],
    warp: Warp,
}

/// A p-curve, and what has been claimed of it, in ascending order.
struct Side {
    face: usize,
    p_curve: usize,
    claims: Vec<Claim>,
}

impl Side {
    /// The claims that meet an ascending range.
    fn claims_in(&self, [start, end]: [f64; 2]) -> impl Iterator<Item = Claim> {
        let first = self.claims.partition_point(|claim| claim.range[1] <= start);
        self.claims[first..].iter().copied().take_while(move |claim| claim.range[0] < end)
    }

    /// The parts of an ascending range that nothing claims.
    fn free_in(&self, range: [f64; 2]) -> Vec<[f64; 2]> {
        let (mut free, mut start) = (Vec::new(), range[0]);
        for [from, to] in self.claims_in(range).map(|claim| claim.range).chain([[range[1]; 2]]) {
            free.extend((start < from).then_some([start, from]));
            start = to;
        }
        free
    }

    fn add(&mut self, claim: Claim) {
        self.claims.insert(self.claims.partition_point(|other| other.range[0] < claim.range[0]), claim);
    }
}

struct Claims<'a> {
    surfaces: &'a [Arc<TrimmedSurface>],
    tolerances: Tolerances,
    /// For each face, the widest gap that may be closed beside it.
    reaches: Vec<f64>,
    sides: Vec<Side>,
    edge_count: usize,
}

/// Edges that cover every p-curve whose trim names none. `overlaps` number the p-curves through all the surfaces.
pub(super) fn edges_of(
    surfaces: &[Arc<TrimmedSurface>],
    mut overlaps: Vec<Overlap>,
    tolerances: Tolerances,
) -> Vec<Edge> {
    let mut claims = Claims { surfaces, tolerances, reaches: Vec::new(), sides: Vec::new(), edge_count: 0 };
    for (face, trimmed) in surfaces.iter().enumerate() {
        let size = Bounds::around(trimmed.surface.hull.iter().copied()).diagonal();
        claims.reaches.push(tolerances.gap.min(WIDEST_SHARE * size).max(2.0 * tolerances.point));
        claims.sides.extend((0..trimmed.cells.boundary.len()).map(|p_curve| Side {
            face,
            p_curve,
            claims: Vec::new(),
        }));
    }
    overlaps.retain(|overlap| overlap.is_exact(tolerances) || claims.is_gap(overlap));
    let rank = |overlap: &Overlap| {
        let turned = if overlap.is_reversed() { 1.0 } else { TURNED_FACTOR };
        (overlap.gap + NOISE * tolerances.point) * fold_factor(overlap) * turned
    };
    overlaps.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    overlaps.iter().for_each(|overlap| claims.pair(overlap));
    for overlap in overlaps.iter().filter(|it| it.is_exact(tolerances) && it.warp == Warp::NONE) {
        claims.join(overlap, [0, 1]);
        claims.join(overlap, [1, 0]);
    }
    (0..claims.sides.len()).for_each(|side| claims.cover(side));
    claims.into_edges()
}

fn fold_factor(overlap: &Overlap) -> f64 {
    if overlap.is_folded { FOLDED_FACTOR } else { 1.0 }
}

impl Claims<'_> {
    fn curve(&self, side: usize) -> SurfaceCurve {
        self.surfaces[self.sides[side].face].boundary_curve(self.sides[side].p_curve)
    }

    /// Whether what parts two p-curves is a flaw, and not a feature.
    fn is_gap(&self, overlap: &Overlap) -> bool {
        let faces = overlap.p_curves.map(|side| self.sides[side].face);
        let is_narrow = overlap.gap * fold_factor(overlap) <= self.tolerances.gap
            && faces.iter().all(|&face| overlap.gap <= self.reaches[face]);
        is_narrow && (faces[0] != faces[1] || self.goes_round(overlap))
    }

    /// Whether a face's surface goes away and comes back between two of its own sides, as at a seam. Between those of
    /// a thin strip or a slit it does not.
    fn goes_round(&self, overlap: &Overlap) -> bool {
        let curves = overlap.p_curves.map(|side| self.curve(side));
        let (surface, shares) = (&curves[0].surface, [0.5, overlap.warp.at(0.5)]);
        let middles = [0, 1].map(|it| lerp(overlap.ranges[it], shares[it]));
        let [a, b] = [0, 1].map(|it| {
            let (piece, at) = (curves[it].p_curve.piece, curves[it].p_curve.at(middles[it]));
            DVec2::from([0, 1].map(|axis| lerp(surface.range_of(piece, axis), at[axis])))
        });
        let [start, end] = [0, 1].map(|it| curves[it].point(middles[it]));
        surface.point_at(a.midpoint(b)).distance(start) > 2.0 * start.distance(end).max(overlap.gap)
    }

    /// Makes an edge of each part of an overlap that is free on both p-curves.
    fn pair(&mut self, overlap: &Overlap) {
        let Overlap { p_curves: [leader, follower], ranges: [led, followed], warp, .. } = *overlap;
        for free in self.sides[leader].free_in(ascending(led)) {
            let beside = free.map(|t| lerp(followed, warp.at(remap(t, led, [0.0, 1.0]))));
            for on_follower in self.sides[follower].free_in(ascending(beside)) {
                let shares = on_follower.map(|t| warp.inverse_at(remap(t, followed, [0.0, 1.0])));
                let range = ascending(shares.map(|share| lerp(led, share).clamp(free[0], free[1])));
                if range[0] < range[1] && self.is_worth_an_edge(overlap, shares[1] - shares[0]) {
                    let edge = self.lead(leader, range);
                    let on_edge = if overlap.is_reversed() { [1.0, 0.0] } else { [0.0, 1.0] };
                    let claim = Claim { range: on_follower, edge, leads: false, on_edge, warp: warp.part(shares) };
                    self.sides[follower].add(claim);
                }
            }
        }
    }

    fn is_worth_an_edge(&self, overlap: &Overlap, share: f64) -> bool {
        share > 0.5 || share * overlap.length > overlap.gap + self.tolerances.point
    }

    /// Makes a new edge of a stretch of a p-curve.
    fn lead(&mut self, side: usize, range: [f64; 2]) -> usize {
        self.sides[side].add(Claim {
            range,
            edge: self.edge_count,
            leads: true,
            on_edge: [0.0, 1.0],
            warp: Warp::NONE,
        });
        self.edge_count += 1;
        self.edge_count - 1
    }

    /// Puts what is still free of one p-curve of an overlap on the other's edges, as a third face on them.
    fn join(&mut self, overlap: &Overlap, order: [usize; 2]) {
        let ([own, other], [ours, theirs]) = (order.map(|it| overlap.p_curves[it]), order.map(|it| overlap.ranges[it]));
        for free in self.sides[own].free_in(ascending(ours)) {
            let beside = ascending(free.map(|t| remap(t, ours, theirs)));
            let claims: Vec<Claim> = self.sides[other].claims_in(beside).filter(|it| it.warp == Warp::NONE).collect();
            for claim in claims {
                let range = ascending(claim.range.map(|t| remap(t, theirs, ours).clamp(free[0], free[1])));
                let on_other = range.map(|t| remap(t, ours, theirs).clamp(claim.range[0], claim.range[1]));
                if self.is_worth_an_edge(overlap, (range[1] - range[0]) / (ours[1] - ours[0]).abs()) {
                    let on_edge = on_other.map(|t| remap(t, claim.range, claim.on_edge));
                    self.sides[own].add(Claim { range, leads: false, on_edge, ..claim });
                }
            }
        }
    }

    /// Stretches a p-curve's claims over the short parts that are left of it. The rest become edges with one face.
    fn cover(&mut self, side: usize) {
        let Side { face, p_curve, .. } = self.sides[side];
        if self.surfaces[face].cells.boundary[p_curve].source.is_some() {
            return;
        }
        for free in self.sides[side].free_in([0.0, 1.0]) {
            let (curve, reach) = (self.curve(side), self.reaches[face]);
            let claims = &mut self.sides[side].claims;
            if claims.is_empty() || !is_within(&curve, free, reach) {
                self.lead(side, free);
                continue;
            }
            match claims.partition_point(|claim| claim.range[0] < free[0]) {
                0 => claims[0].range[0] = 0.0,
                next => claims[next - 1].range[1] = free[1],
            }
        }
    }

    fn into_edges(self) -> Vec<Edge> {
        let all = || self.sides.iter().flat_map(|side| side.claims.iter().map(move |claim| (side, claim)));
        let (mut edges, mut numbers) = (Vec::with_capacity(self.edge_count), vec![0; self.edge_count]);
        for (side, claim) in all().filter(|(_, claim)| claim.leads) {
            numbers[claim.edge] = edges.len();
            edges.push(Edge::new(self.surfaces[side.face].boundary_curve(side.p_curve), claim.range));
        }
        for (&Side { face, p_curve, .. }, claim) in all() {
            let edge = &mut edges[numbers[claim.edge]];
            let on_edge = claim.on_edge.map(|share| lerp(edge.range(), share));
            edge.uses.push(EdgeUse { face, p_curve, on_p_curve: claim.range, on_edge, warp: claim.warp });
        }
        edges
    }
}

/// Whether a stretch of a curve stays within `reach` of its middle.
fn is_within(curve: &SurfaceCurve, range: [f64; 2], reach: f64) -> bool {
    let middle = curve.point(lerp(range, 0.5));
    range.into_iter().all(|end| curve.point(end).distance(middle) <= reach)
}
