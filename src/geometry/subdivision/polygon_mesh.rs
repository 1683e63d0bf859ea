//! Faces, their corners and their vertices: all that can be said of a mesh without finding its edges.

use super::{Face, Halfedge, Vertex};
use crate::geometry::Polygons;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct PolygonMesh {
    polygons: Polygons,
    /// For each halfedge. Empty if all are triangles.
    faces: Vec<Face>,
    /// For each vertex.
    is_used: Vec<bool>,
}

impl PolygonMesh {
    pub(super) fn new(polygons: Polygons, is_used: Vec<bool>) -> Self {
        let mut this = Self { polygons, faces: Vec::new(), is_used };
        if !this.is_all_triangles() {
            this.faces.reserve(this.halfedge_count());
            this.faces().for_each(|face| this.faces.resize(this.polygons.range(face.index()).end, face));
        }
        this
    }

    pub fn polygons(&self) -> &Polygons {
        &self.polygons
    }

    pub fn vertex_count(&self) -> usize {
        self.is_used.len()
    }

    pub fn face_count(&self) -> usize {
        self.polygons.len()
    }

    pub fn halfedge_count(&self) -> usize {
        self.polygons.corners().len()
    }

    /// The vertices that some face uses.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        (0..self.vertex_count() as u32).map(Vertex).filter(|&vertex| self.uses(vertex))
    }

    /// Whether some face has a corner at a vertex.
    pub fn uses(&self, vertex: Vertex) -> bool {
        self.is_used[vertex.index()]
    }

    pub fn faces(&self) -> impl Iterator<Item = Face> + use<> {
        (0..self.face_count() as u32).map(Face)
    }

    pub fn halfedges(&self, face: Face) -> impl ExactSizeIterator<Item = Halfedge> + use<> {
        self.polygons.range(face.index()).map(|halfedge| Halfedge(halfedge as u32))
    }

    pub fn sides(&self, face: Face) -> usize {
        self.polygons.range(face.index()).len()
    }

    /// A halfedge's place in its face.
    pub fn rank(&self, halfedge: Halfedge) -> usize {
        halfedge.index() - self.polygons.range(self.face(halfedge).index()).start
    }

    pub fn vertex(&self, halfedge: Halfedge) -> Vertex {
        Vertex(self.polygons.corners()[halfedge.index()])
    }

    pub fn face(&self, halfedge: Halfedge) -> Face {
        if self.is_all_triangles() { Face(halfedge.0 / 3) } else { self.faces[halfedge.index()] }
    }

    pub fn next(&self, halfedge: Halfedge) -> Halfedge {
        let range = self.polygons.range(self.face(halfedge).index());
        Halfedge(if halfedge.index() + 1 == range.end { range.start as u32 } else { halfedge.0 + 1 })
    }

    pub fn previous(&self, halfedge: Halfedge) -> Halfedge {
        let range = self.polygons.range(self.face(halfedge).index());
        Halfedge(if halfedge.index() == range.start { range.end as u32 - 1 } else { halfedge.0 - 1 })
    }

    pub fn is_all_triangles(&self) -> bool {
        self.halfedge_count() == 3 * self.face_count()
    }
}
