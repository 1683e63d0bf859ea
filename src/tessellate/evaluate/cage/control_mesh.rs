//! The numbers that the kernels subdivide, and how far a change to them reaches.

use std::sync::Arc;

use glam::Vec4;
use rustc_hash::FxHashMap;

use crate::geometry::{Cage, Edge, Face, FaceVarying, Topology, Vertex};
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::patches::frames::ShapeFrame;

/// The cages of one evaluator, side by side as one mesh.
#[derive(Clone)]
pub(crate) struct ControlMesh {
    pub topology: Arc<Topology>,
    /// For each vertex, its value and sharpness.
    pub vertices: Vec<Vec4>,
    /// For each edge, its sharpness.
    pub edges: Vec<f32>,
    pub smooth_triangles: bool,
}

/// One cage's share of a [`ControlMesh`].
#[derive(Clone)]
pub(super) struct Share {
    pub mesh: FaceVarying,
    first_vertex: usize,
    first_edge: usize,
}

/// What differs after an edit.
#[derive(Default)]
pub(super) struct Differences {
    /// The vertices with a new value or sharpness.
    moved: Vec<Vertex>,
    /// The greatest change of a value.
    pub farthest: f32,
    /// Each vertex whose own sharpness has changed, or that of an edge at it, with the old and the new.
    pub sharpness: Vec<(Vertex, [f32; 2])>,
}

impl Differences {
    pub fn is_empty(&self) -> bool {
        self.moved.is_empty() && self.sharpness.is_empty()
    }
}

impl ControlMesh {
    /// Joins the meshes. Its numbers are zero until each cage is [written](Self::write).
    pub(super) fn joining(meshes: Vec<FaceVarying>, smooth_triangles: bool) -> (Self, Vec<Share>) {
        let topology = Topology::joined(&meshes.iter().map(|mesh| Arc::clone(&mesh.topology)).collect::<Vec<_>>());
        let (mut shares, mut first_vertex, mut first_edge) = (Vec::new(), 0, 0);
        for mesh in meshes {
            let (vertices, edges) = (mesh.topology.vertex_count(), mesh.topology.edge_count());
            shares.push(Share { mesh, first_vertex, first_edge });
            first_vertex += vertices;
            first_edge += edges;
        }
        let (vertices, edges) = (vec![Vec4::ZERO; first_vertex], vec![0.0; first_edge]);
        (Self { topology, vertices, edges, smooth_triangles }, shares)
    }

    /// Writes one cage's values and sharpness, and notes those that are new.
    pub(super) fn write(
        &mut self,
        share: &Share,
        (cage, frame): (&Cage, &ShapeFrame),
        attribute: Attribute,
        differences: &mut Differences,
    ) {
        let mesh = &share.mesh;
        for vertex in (0..mesh.topology.vertex_count() as u32).map(Vertex) {
            let new = match attribute {
                Attribute::Uv => mesh.uv(cage, vertex).extend(0.0).extend(mesh.uv_sharpness(cage, vertex)),
                Attribute::Colour => mesh.colour(cage, vertex).extend(mesh.vertex_sharpness(cage, vertex)),
                Attribute::Position | Attribute::Curvature => {
                    let position = frame.unit_from_shape(cage.point(mesh.cage_vertex(cage, vertex)));
                    position.as_vec3().extend(mesh.vertex_sharpness(cage, vertex))
                }
            };
            let index = share.first_vertex + vertex.index();
            let old = std::mem::replace(&mut self.vertices[index], new);
            if old != new {
                differences.moved.push(Vertex(index as u32));
                differences.farthest = differences.farthest.max((new - old).truncate().length());
                differences.sharpness.extend((old.w != new.w).then_some((Vertex(index as u32), [old.w, new.w])));
            }
        }
        for edge in mesh.topology.edges() {
            let (new, index) = (mesh.edge_sharpness(cage, edge), share.first_edge + edge.index());
            let old = std::mem::replace(&mut self.edges[index], new);
            if old != new {
                differences.sharpness.extend(self.topology.ends(Edge(index as u32)).map(|end| (end, [old, new])));
            }
        }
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
    pub(super) fn around(
        topology: &Topology,
        Differences { moved, sharpness, .. }: &Differences,
        rings: usize,
    ) -> Self {
        if moved.len() == topology.vertex_count() {
            return Self::everything(topology);
        }
        let (vertices, faces) = (vec![false; topology.vertex_count()], vec![false; topology.face_count()]);
        let mut reach = Self { vertices, faces, frontier: moved.clone() };
        for left in (1..=rings).rev() {
            if left == rings.min(2) {
                reach.frontier.extend(sharpness.iter().map(|(vertex, _)| vertex));
            }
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
