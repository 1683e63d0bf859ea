//! One step of the modified Butterfly scheme.
//!
//! `shaders/tessellate/evaluate/cage/butterfly.wesl` explains the rules.

use std::f64::consts::TAU;

use glam::DVec3;

use super::split_faces;
use crate::Result;
use crate::geometry::{Cage, Edge, Halfedge, INFINITELY_SHARP, VertexKind};

pub(super) fn step(cage: &Cage) -> Result<Cage> {
    let points = cage.points().iter().copied().chain(cage.topology.edges().map(|edge| edge_point(cage, edge)));
    let mut next = Cage::new(points, split_faces(&cage.topology, true).iter())?;
    cage.corners().try_for_each(|(vertex, sharpness)| next.set_corner(vertex, sharpness))?;
    Ok(next)
}

/// The farthest that the next step puts a point from the triangles beside its edge, or from a boundary edge itself.
pub(super) fn largest_rise(cage: &Cage) -> f64 {
    let topology = &cage.topology;
    let rise = |edge: Edge| {
        let ([a, b], halfedge) = (topology.ends(edge).map(|end| cage.point(end)), topology.first_halfedge(edge));
        let offset = edge_point(cage, edge) - a;
        let from_edge = offset - (b - a).try_normalize().map_or(DVec3::ZERO, |along| offset.project_onto(along));
        let from_face = |side: Halfedge| {
            let normal = (b - a).cross(cage.far_end(topology.next(side)) - a).try_normalize();
            normal.map_or(from_edge.length(), |normal| normal.dot(offset).abs())
        };
        topology.twin(halfedge).map_or(from_edge.length(), |twin| from_face(halfedge).max(from_face(twin)))
    };
    topology.edges().map(rise).fold(0.0, f64::max)
}

fn edge_point(cage: &Cage, edge: Edge) -> DVec3 {
    let (topology, halfedge) = (&cage.topology, cage.topology.first_halfedge(edge));
    let [a, b] = topology.ends(edge).map(|end| cage.point(end));
    let Some(twin) = topology.twin(halfedge) else {
        return (9.0 * (a + b)
            - along_boundary(cage, halfedge, false, b)
            - along_boundary(cage, topology.next(halfedge), true, a))
            / 16.0;
    };
    let valence = |halfedge| {
        Some(topology.vertex(halfedge))
            .filter(|&at| topology.vertex_kind(at) == VertexKind::Interior)
            .map(|at| topology.ring(at).len())
    };
    let irregular = |i: usize, k: usize| match k {
        2 => 0.125,
        3 => [5.0, -1.0, -1.0][i] / 12.0,
        4 => [3.0, 0.0, -1.0, 0.0][i] / 8.0,
        _ => (0.25 + (TAU * i as f64 / k as f64).cos() + (2.0 * TAU * i as f64 / k as f64).cos() / 2.0) / k as f64,
    };
    let deciding: Vec<Halfedge> =
        [halfedge, twin].into_iter().filter(|&end| valence(end).is_some_and(|k| k != 6)).collect();
    if deciding.is_empty() {
        return a.midpoint(b) + (flanks_less_wings(cage, halfedge) + flanks_less_wings(cage, twin)) / 16.0;
    }
    deciding.iter().map(|&end| seen_from(cage, end, irregular)).sum::<DVec3>() / deciding.len() as f64
}

/// One end's share of the eight-point stencil. Past a boundary, a wing is a reflection.
fn flanks_less_wings(cage: &Cage, halfedge: Halfedge) -> DVec3 {
    let (vertex, place) = (cage.topology.vertex(halfedge), cage.topology.place(halfedge));
    let ring = cage.topology.ring(vertex);
    let far = |place: u16| cage.point(ring[usize::from(place)].far);
    let (after, before) = (ring[place].next, ring[place].previous);
    let pairs = [(after, ring[usize::from(after)].next), (before, ring[usize::from(before)].previous)];
    pairs
        .map(
            |(flank, wing)| {
                if flank == wing { cage.far_end(halfedge) - cage.point(vertex) } else { far(flank) - far(wing) }
            },
        )
        .iter()
        .sum()
}

/// A corner's vertex, plus its offsets to its k neighbours, each weighed by its place from the corner's side.
fn seen_from(cage: &Cage, halfedge: Halfedge, weight: impl Fn(usize, usize) -> f64) -> DVec3 {
    let vertex = cage.topology.vertex(halfedge);
    let (ring, own) = (cage.topology.ring(vertex), cage.point(vertex));
    let offset = |i: usize| cage.point(ring[(cage.topology.place(halfedge) + i) % ring.len()].far) - own;
    own + (0..ring.len()).map(|i| weight(i, ring.len()) * offset(i)).sum::<DVec3>()
}

/// The far end of the boundary edge that closes a corner's fan on one side.
fn along_boundary(cage: &Cage, halfedge: Halfedge, clockwise: bool, other_end: DVec3) -> DVec3 {
    let vertex = cage.topology.vertex(halfedge);
    if cage.corner(vertex) >= INFINITELY_SHARP {
        return 2.0 * cage.point(vertex) - other_end;
    }
    let ring = cage.topology.ring(vertex);
    let turn = |place: usize, _| usize::from(if clockwise { ring[place].previous } else { ring[place].next });
    cage.point(ring[(0..ring.len()).fold(cage.topology.place(halfedge), turn)].far)
}
