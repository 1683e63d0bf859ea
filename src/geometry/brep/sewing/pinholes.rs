//! Closes the holes that sewing leaves where corners miss each other, or where a pole is not quite a point.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::claims::WIDEST_SHARE;
use crate::geometry::Bounds;
use crate::geometry::brep::edge::{Edge, EdgeUse};
use crate::geometry::brep::p_curve::lerp;
use crate::geometry::brep::shell::DisjointSets;
use crate::geometry::brep::trimmed_surface::TrimmedSurface;

/// A hole in a single face is a pole if the face is this many times as wide beside it. A thin tube is not.
const WIDENING: f64 = 4.0;

/// Edges with one face, joined end to end.
#[derive(Default)]
struct Hole {
    edges: Vec<usize>,
    /// If not, it is a whole loop of one face, which sewing has had no part in.
    touches_a_seam: bool,
}

/// Collapses to a point each hole that sewn edges lead to, and that is within `gap` of its own middle.
pub(super) fn close(surfaces: &[Arc<TrimmedSurface>], edges: &mut [Edge], gap: f64) {
    let outline = |edge: &Edge| [0.0, 0.5, 1.0].map(|share| edge.curve.point(lerp(edge.range(), share)));
    let is_at_pole = |edge: &Edge| surfaces[edge.uses[0].face].is_at_pole(&edge.curve.p_curve);
    let is_short = |edge: &Edge| Bounds::around(outline(edge)).diagonal() <= 2.0 * gap;
    if !edges.iter().any(|edge| edge.uses.len() == 1 && !is_at_pole(edge) && is_short(edge)) {
        return;
    }
    for hole in holes(surfaces, edges).filter(|hole| hole.touches_a_seam) {
        let rim = || hole.edges.iter().map(|&edge| &edges[edge]);
        let size = Bounds::around(rim().flat_map(outline)).diagonal();
        let is_between_faces = rim().any(|edge| edge.uses[0].face != edges[hole.edges[0]].uses[0].face);
        let size_of_face = |edge: &Edge| Bounds::around(edge.curve.surface.hull.iter().copied()).diagonal();
        let is_small = size <= 2.0 * gap && rim().any(|edge| size <= 2.0 * WIDEST_SHARE * size_of_face(edge));
        if is_small && (is_between_faces || rim().any(|edge| width_beside(edge) > WIDENING * size)) {
            for &edge in &hole.edges {
                edges[edge].uses[0].on_edge = [edges[edge].range()[0]; 2];
            }
        }
    }
}

/// The lesser of the distances across the middle of an edge's piece.
fn width_beside(edge: &Edge) -> f64 {
    let piece = &edge.curve.surface.pieces[edge.curve.p_curve.piece];
    piece.point(0.0, 0.5).distance(piece.point(1.0, 0.5)).min(piece.point(0.5, 0.0).distance(piece.point(0.5, 1.0)))
}

/// A place on a face's boundary.
#[derive(PartialEq, Eq, Hash)]
enum Place {
    Point { face: usize, point: usize },
    Cut { face: usize, p_curve: usize, bits: u64 },
}

fn holes(surfaces: &[Arc<TrimmedSurface>], edges: &[Edge]) -> impl Iterator<Item = Hole> + use<> {
    let (mut sets, mut numbers) = (DisjointSets::default(), FxHashMap::default());
    // Each end of each edge, and each place, is a member of a set.
    sets.add(2 * edges.len());
    for (index, edge) in edges.iter().enumerate() {
        for &EdgeUse { face, p_curve, on_p_curve, on_edge, .. } in &edge.uses {
            for (t, on_edge) in on_p_curve.into_iter().zip(on_edge) {
                let place = match t {
                    0.0 | 1.0 => Place::Point { face, point: surfaces[face].cells.boundary_ends(p_curve)[t as usize] },
                    _ => Place::Cut { face, p_curve, bits: t.to_bits() },
                };
                let number = *numbers.entry(place).or_insert_with(|| sets.add(1));
                if let Some(end) = edge.range().iter().position(|&end| end == on_edge) {
                    sets.unite(number, 2 * index + end);
                }
            }
        }
    }
    let (open, sewn): (Vec<usize>, Vec<usize>) = (0..edges.len()).partition(|&edge| edges[edge].uses.len() == 1);
    open.iter().for_each(|edge| sets.unite(2 * edge, 2 * edge + 1));
    let mut holes: FxHashMap<usize, Hole> = FxHashMap::default();
    for edge in open {
        holes.entry(sets.find(2 * edge)).or_default().edges.push(edge);
    }
    for end in sewn.into_iter().flat_map(|edge| [2 * edge, 2 * edge + 1]) {
        holes.entry(sets.find(end)).and_modify(|hole| hole.touches_a_seam = true);
    }
    holes.into_values()
}
