//! The numbers that the kernels subdivide, and how far a change to them reaches.

use std::sync::Arc;

use glam::Vec4;

use crate::geometry::{Cage, Face, Frame, Topology, Vertex};

pub(super) struct ControlMesh {
    pub topology: Arc<Topology>,
    /// For each vertex, its position and sharpness.
    pub vertices: Vec<Vec4>,
    /// For each edge, its sharpness.
    pub edges: Vec<f32>,
    pub smooth_triangles: bool,
}

impl ControlMesh {
    pub fn of_shape(cage: &Cage, frame: &Frame) -> Self {
        let vertex = |(index, &point)| frame.unit_from_model(point).extend(cage.vertex_sharpness(Vertex(index)));
        Self {
            topology: Arc::clone(&cage.topology),
            vertices: (0..).zip(cage.points()).map(vertex).collect(),
            edges: cage.topology.edges().map(|edge| cage.edge_sharpness(edge)).collect(),
            smooth_triangles: cage.smooth_triangles,
        }
    }

    /// The vertices that differ in `other`, or end an edge that does. The topology must be the same.
    pub fn differences(&self, other: &Self) -> Vec<Vertex> {
        let topology = &self.topology;
        let moved = (0..).zip(self.vertices.iter().zip(&other.vertices)).filter(|(_, (a, b))| a != b);
        let creased = topology.edges().filter(|edge| self.edges[edge.index()] != other.edges[edge.index()]);
        moved.map(|(vertex, _)| Vertex(vertex)).chain(creased.flat_map(|edge| topology.ends(edge))).collect()
    }
}

/// A set of vertices and faces, which grows outwards a ring at a time.
pub(super) struct Reach {
    vertices: Vec<bool>,
    faces: Vec<bool>,
    /// The vertices whose faces have yet to be added.
    frontier: Vec<Vertex>,
}

impl Reach {
    pub fn everything(topology: &Topology) -> Self {
        Self {
            vertices: vec![true; topology.vertex_count()],
            faces: vec![true; topology.face_count()],
            frontier: Vec::new(),
        }
    }

    /// The faces around `seeds`, and their vertices.
    pub fn around(topology: &Topology, seeds: Vec<Vertex>) -> Self {
        if seeds.len() >= topology.vertex_count() {
            return Self::everything(topology);
        }
        let (vertices, faces) = (vec![false; topology.vertex_count()], vec![false; topology.face_count()]);
        let mut reach = Self { vertices, faces, frontier: seeds };
        reach.grow(topology);
        reach
    }

    pub fn grow(&mut self, topology: &Topology) {
        for face in std::mem::take(&mut self.frontier).into_iter().flat_map(|vertex| topology.faces_around(vertex)) {
            if !std::mem::replace(&mut self.faces[face.index()], true) {
                let vertices = topology.corners(face).map(|corner| topology.vertex(corner));
                self.frontier
                    .extend(vertices.filter(|vertex| !std::mem::replace(&mut self.vertices[vertex.index()], true)));
            }
        }
    }

    pub fn has_vertex(&self, vertex: Vertex) -> bool {
        self.vertices[vertex.index()]
    }

    pub fn has_face(&self, face: Face) -> bool {
        self.faces[face.index()]
    }
}
