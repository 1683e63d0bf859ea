//! Turns overlaps into edges. The first p-curve to trace a curve makes it an edge, and later ones use that.

use std::ops::Range;
use std::sync::Arc;

use super::matching::Overlap;
use crate::geometry::brep::edge::{Edge, EdgeUse};
use crate::geometry::brep::p_curve::{SurfaceCurve, ascending, remap};
use crate::geometry::brep::trimmed_surface::TrimmedSurface;
use crate::geometry::brep::warp::Warp;

/// A stretch of a p-curve that lies on an edge.
struct Claim {
    edge: usize,
    /// Ascending.
    on_p_curve: [f64; 2],
    on_edge: [f64; 2],
}

/// `overlaps` are in the order of their later p-curves.
pub(super) fn edges_of(surfaces: &[Arc<TrimmedSurface>], overlaps: &[Overlap], tolerance: f64) -> Vec<Edge> {
    let mut edges: Vec<Edge> = Vec::new();
    // For each p-curve so far, the edges that are stretches of it. They ascend along it, and have its parameters.
    let mut made_by: Vec<Range<usize>> = Vec::new();
    let mut overlaps = overlaps.iter().peekable();
    let mut claims = Vec::new();
    for (face, trimmed) in surfaces.iter().enumerate() {
        for p_curve in 0..trimmed.cells.boundary.len() {
            if trimmed.cells.boundary[p_curve].source.is_some() {
                made_by.push(0..0);
                continue;
            }
            claims.clear();
            while let Some(overlap) = overlaps.next_if(|overlap| overlap.p_curves[1] == made_by.len()) {
                add_claims(&mut claims, overlap, &edges, made_by[overlap.p_curves[0]].clone());
            }
            claims.sort_by(|a, b| a.on_p_curve[0].total_cmp(&b.on_p_curve[0]));
            let first = edges.len();
            cover(&mut edges, [face, p_curve], &trimmed.boundary_curve(p_curve), &claims, tolerance);
            made_by.push(first..edges.len());
        }
    }
    edges
}

/// Adds the stretches of an overlap that lie on the edges which its earlier p-curve `made`.
fn add_claims(claims: &mut Vec<Claim>, overlap: &Overlap, edges: &[Edge], made: Range<usize>) {
    let [on_earlier, on_later] = overlap.ranges;
    let first = made.start + edges[made.clone()].partition_point(|edge| edge.range()[1] <= on_earlier[0]);
    for edge in (first..made.end).take_while(|&edge| edges[edge].range()[0] < on_earlier[1]) {
        let [start, end] = edges[edge].range();
        let mut on_edge = [start.max(on_earlier[0]), end.min(on_earlier[1])];
        let on_p_curve = ascending(on_edge.map(|t| remap(t, on_earlier, on_later)));
        if on_later[0] > on_later[1] {
            on_edge.reverse();
        }
        claims.push(Claim { edge, on_p_curve, on_edge });
    }
}

/// Covers a p-curve with uses, end to end: of the edges that claim it, and of new edges in the gaps.
fn cover(edges: &mut Vec<Edge>, [face, p_curve]: [usize; 2], curve: &SurfaceCurve, claims: &[Claim], tolerance: f64) {
    let new_edge = |range: [f64; 2]| {
        let mut edge = Edge::new(curve.clone(), range);
        edge.uses.push(EdgeUse { face, p_curve, on_p_curve: range, on_edge: range, warp: Warp::NONE });
        edge
    };
    let is_one_place = |s: f64, t: f64| curve.is_one_place(s, t, tolerance);
    let mut covered = 0.0;
    for &Claim { edge, on_p_curve: [start, end], mut on_edge } in claims {
        if end <= covered || is_one_place(start.max(covered), end) {
            continue;
        }
        if !is_one_place(covered, start) {
            if covered < start {
                edges.push(new_edge([covered, start]));
                covered = start;
            } else {
                on_edge[0] = remap(covered, [start, end], on_edge);
            }
        }
        let end = if is_one_place(end, 1.0) { 1.0 } else { end };
        edges[edge].uses.push(EdgeUse { face, p_curve, on_p_curve: [covered, end], on_edge, warp: Warp::NONE });
        covered = end;
    }
    if covered < 1.0 {
        edges.push(new_edge([covered, 1.0]));
    }
}
