//! One step of Catmull-Clark or Loop subdivision, or of bilinear, which is Catmull-Clark with everything sharp.

use std::f64::consts::TAU;

use glam::DVec3;

use super::{middle, split_faces};
use crate::Result;
use crate::geometry::{Cage, Edge, Face, Halfedge, INFINITELY_SHARP, Scheme, Vertex};

pub(super) fn step(cage: &Cage) -> Result<Cage> {
    let (topology, is_loop) = (&cage.topology, cage.scheme() == Scheme::Loop);
    let centroid = |face: Face| {
        topology.halfedges(face).map(|halfedge| cage.far_end(halfedge)).sum::<DVec3>() / topology.sides(face) as f64
    };
    let rules =
        Rules { cage, face_points: if is_loop { Vec::new() } else { topology.faces().map(centroid).collect() } };
    let vertices = (0..topology.vertex_count() as u32).map(|vertex| rules.vertex_point(Vertex(vertex)));
    let points =
        vertices.chain(topology.edges().map(|edge| rules.edge_point(edge))).chain(rules.face_points.iter().copied());
    let mut next = Cage::new(points, split_faces(topology, is_loop).iter())?;

    let decayed = |sharpness: f32| if sharpness < INFINITELY_SHARP { sharpness - 1.0 } else { sharpness };
    for (edge, sharpness) in topology.edges().filter_map(|edge| Some((edge, cage.crease(edge).filter(|&s| s > 1.0)?))) {
        topology
            .ends(edge)
            .iter()
            .try_for_each(|end| next.set_crease(end.0, middle(topology, edge), decayed(sharpness)))?;
    }
    cage.corners().try_for_each(|(vertex, sharpness)| next.set_corner(vertex, decayed(sharpness)))?;
    Ok(next)
}

struct Rules<'a> {
    cage: &'a Cage,
    face_points: Vec<DVec3>,
}

impl Rules<'_> {
    /// The point beside an edge in a corner's face, and its weight.
    fn flank(&self, halfedge: Halfedge) -> (DVec3, f64) {
        let (cage, face) = (self.cage, self.cage.topology.face(halfedge));
        match cage.scheme() {
            Scheme::Loop => (cage.far_end(cage.topology.next(halfedge)), 0.125),
            Scheme::Bilinear => (DVec3::ZERO, 0.0),
            _ => (
                self.face_points[face.index()],
                if cage.smooth_triangles && cage.topology.sides(face) == 3 { 0.47 } else { 0.25 },
            ),
        }
    }

    fn edge_point(&self, edge: Edge) -> DVec3 {
        let (cage, halfedge) = (self.cage, self.cage.topology.first_halfedge(edge));
        let midpoint = cage.point(cage.topology.vertex(halfedge)).midpoint(cage.far_end(halfedge));
        let Some(twin) = cage.topology.twin(halfedge) else { return midpoint };
        let ((a, a_weight), (b, b_weight)) = (self.flank(halfedge), self.flank(twin));
        midpoint.lerp(a.midpoint(b), (a_weight + b_weight) * (1.0 - f64::from(cage.edge_sharpness(edge).min(1.0))))
    }

    fn vertex_point(&self, vertex: Vertex) -> DVec3 {
        let (cage, point) = (self.cage, self.cage.point(vertex));
        let mut ring_edges: Vec<(Edge, DVec3)> = cage
            .topology
            .ring(vertex)
            .iter()
            .map(|ring_edge| (ring_edge.edge, cage.point(ring_edge.far) - point))
            .collect();
        ring_edges.sort_by_key(|&(edge, _)| edge);
        ring_edges.dedup_by_key(|(edge, _)| *edge);
        let (n, far_ends) = (ring_edges.len().max(1) as f64, ring_edges.iter().map(|(_, far)| far).sum::<DVec3>());
        let smooth = match cage.scheme() {
            Scheme::Bilinear => return point,
            Scheme::Loop => far_ends * (0.625 - (0.375 + (TAU / n).cos() / 4.0).powi(2)) / n,
            _ => {
                (far_ends
                    + cage
                        .topology
                        .faces_around(vertex)
                        .map(|face| self.face_points[face.index()] - point)
                        .sum::<DVec3>())
                    / (n * n)
            }
        };
        let halfedge = cage.vertex_sharpness(vertex);
        let by_rule = |above: f32| {
            let sharp: Vec<DVec3> = ring_edges
                .iter()
                .filter(|&&(edge, _)| cage.edge_sharpness(edge) > above)
                .map(|&(_, far)| far)
                .collect();
            match sharp[..] {
                [] | [_] if halfedge <= above => smooth,
                [a, b] if halfedge <= above => (a + b) / 8.0,
                _ => DVec3::ZERO,
            }
        };
        let fading: Vec<f32> = ring_edges
            .iter()
            .map(|&(edge, _)| cage.edge_sharpness(edge))
            .chain([halfedge])
            .filter(|&s| s > 0.0 && s <= 1.0)
            .collect();
        point + by_rule(1.0).lerp(by_rule(0.0), f64::from(fading.iter().sum::<f32>()) / fading.len().max(1) as f64)
    }
}
