//! The numbers that the kernels subdivide, and how far a change to them reaches.

use std::sync::Arc;

use glam::Vec4;
use rustc_hash::FxHashMap;

use crate::geometry::{Cage, Face, FaceVarying, Normalisation, Topology, Vertex};
use crate::tessellate::Attribute;

pub(crate) struct ControlMesh {
    pub topology: Arc<Topology>,
    /// For each vertex, its position and sharpness.
    pub vertices: Vec<Vec4>,
    /// For each edge, its sharpness.
    pub edges: Vec<f32>,
    pub smooth_triangles: bool,
}

impl ControlMesh {
    pub fn new(cage: &Cage, face_varying: &FaceVarying, attribute: Attribute, normalisation: &Normalisation) -> Self {
        let topology = &face_varying.topology;
        let vertex = |vertex| {
            let value = match attribute {
                Attribute::Uv => face_varying.uv(cage, vertex).as_vec3(),
                Attribute::Colour => cage.data.colours[face_varying.cage_vertex(vertex).index()],
                _ => normalisation.unit_from_model(cage.point(face_varying.cage_vertex(vertex))),
            };
            value.extend(face_varying.vertex_sharpness(cage, vertex, attribute == Attribute::Uv))
        };
        Self {
            topology: Arc::clone(topology),
            vertices: (0..topology.vertex_count() as u32).map(Vertex).map(vertex).collect(),
            edges: topology.edges().map(|edge| face_varying.edge_sharpness(cage, edge)).collect(),
            smooth_triangles: cage.smooth_triangles,
        }
    }

    /// The vertices that differ in `other`, and the ends of the edges that do. The topology must be the same.
    pub fn differences(&self, other: &Self) -> [Vec<Vertex>; 2] {
        let (vertices, edges) = (self.vertices.iter().zip(&other.vertices), self.edges.iter().zip(&other.edges));
        let moved = (0..).zip(vertices).filter(|(_, (a, b))| a != b).map(|(vertex, _)| Vertex(vertex));
        let creased = self.topology.edges().zip(edges).filter(|(_, (a, b))| a != b);
        [moved.collect(), creased.flat_map(|(edge, _)| self.topology.ends(edge)).collect()]
    }
}

/// Some of a mesh's vertices, numbered from zero as they are first asked for.
#[derive(Default)]
pub(crate) struct Gather {
    vertices: Vec<Vertex>,
    numbers: FxHashMap<Vertex, u32>,
}

impl Gather {
    pub fn number(&mut self, vertex: Vertex) -> u32 {
        *self.numbers.entry(vertex).or_insert_with(|| {
            self.vertices.push(vertex);
            self.vertices.len() as u32 - 1
        })
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn is_within(&self, reach: &Reach) -> bool {
        self.vertices.iter().any(|&vertex| reach.has_vertex(vertex))
    }

    pub fn of(&self, mesh: &ControlMesh) -> Vec<Vec4> {
        self.vertices.iter().map(|vertex| mesh.vertices[vertex.index()]).collect()
    }
}

/// A set of vertices and faces, which grows outwards a ring at a time.
pub(crate) struct Reach {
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

    /// The faces within `rings` of the vertices that have moved, and their vertices. From the ends of an edge
    /// whose sharpness has changed, two rings are enough: it shapes only one.
    pub fn around(topology: &Topology, [moved, creased]: &[Vec<Vertex>; 2], rings: usize) -> Self {
        if moved.len() == topology.vertex_count() {
            return Self::everything(topology);
        }
        let (vertices, faces) = (vec![false; topology.vertex_count()], vec![false; topology.face_count()]);
        let mut reach = Self { vertices, faces, frontier: moved.clone() };
        for left in (1..=rings).rev() {
            reach.frontier.extend(creased.iter().filter(|_| left == rings.min(2)));
            reach.grow(topology);
        }
        reach
    }

    fn grow(&mut self, topology: &Topology) {
        for face in std::mem::take(&mut self.frontier).into_iter().flat_map(|vertex| topology.faces_around(vertex)) {
            if !std::mem::replace(&mut self.faces[face.index()], true) {
                let vertices = topology.halfedges(face).map(|halfedge| topology.vertex(halfedge));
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
