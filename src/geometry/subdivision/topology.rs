//! A cage's faces, and how they meet.
//!
//! A face has three or more corners, and never the same vertex at two in a row. Edges and rings take several times the
//! memory of the faces, and a plain mesh is drawn without them. So they are found only when first asked for.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::connectivity::{Connectivity, RingEdge};
use super::polygon_mesh::PolygonMesh;
use super::{Edge, EdgeKind, Face, Halfedge, Vertex, VertexKind};
use crate::geometry::Polygons;
use crate::limits::MAX_VALENCE;

/// A vertex with more than [`MAX_VALENCE`] edges.
#[derive(Debug)]
pub(crate) struct CrowdedVertex(pub Vertex);

#[derive(Debug)]
pub(crate) struct Topology {
    mesh: PolygonMesh,
    connectivity: OnceLock<Connectivity>,
    /// For each vertex, its halfedges. This is far smaller, and enough to point at a mesh.
    by_vertex: OnceLock<Polygons>,
}

impl PartialEq for Topology {
    fn eq(&self, other: &Self) -> bool {
        self.mesh == other.mesh
    }
}

impl Eq for Topology {}

impl Deref for Topology {
    type Target = PolygonMesh;

    fn deref(&self) -> &PolygonMesh {
        &self.mesh
    }
}

impl Topology {
    /// `polygons` must be faces as above, and use only vertices below `vertex_count`.
    pub fn new(vertex_count: usize, polygons: Polygons) -> Result<Self, CrowdedVertex> {
        let mut corner_counts = vec![0u32; vertex_count];
        polygons.corners().iter().for_each(|&vertex| corner_counts[vertex as usize] += 1);
        let with_more_than = |most: usize| {
            let counts = (0..).map(Vertex).zip(&corner_counts);
            counts.filter_map(move |(vertex, &count)| (count as usize > most).then_some(vertex))
        };
        if let Some(vertex) = with_more_than(MAX_VALENCE).next() {
            return Err(CrowdedVertex(vertex));
        }
        let this =
            Self::unconnected(PolygonMesh::new(polygons, corner_counts.iter().map(|&count| count > 0).collect()));
        // A corner brings at most two edges to its vertex.
        match with_more_than(MAX_VALENCE / 2).find(|&vertex| this.ring(vertex).len() > MAX_VALENCE) {
            Some(vertex) => Err(CrowdedVertex(vertex)),
            None => Ok(this),
        }
    }

    fn unconnected(mesh: PolygonMesh) -> Self {
        Self { mesh, connectivity: OnceLock::new(), by_vertex: OnceLock::new() }
    }

    /// The meshes side by side, with each one's vertices, edges, faces and halfedges numbered on from the last's.
    pub fn joined(meshes: &[Arc<Self>]) -> Arc<Self> {
        if let [only] = meshes {
            return Arc::clone(only);
        }
        let (mut polygons, mut is_used) = (Polygons::default(), Vec::new());
        for mesh in meshes {
            polygons.append(mesh.polygons(), is_used.len() as u32);
            is_used.extend((0..mesh.vertex_count() as u32).map(|vertex| mesh.uses(Vertex(vertex))));
        }
        let connectivity = Connectivity::joined(meshes.iter().map(|mesh| mesh.connectivity())).into();
        Self { connectivity, ..Self::unconnected(PolygonMesh::new(polygons, is_used)) }.into()
    }

    fn connectivity(&self) -> &Connectivity {
        self.connectivity.get_or_init(|| Connectivity::of(self))
    }

    #[cfg(test)]
    pub fn has_found_edges(&self) -> bool {
        self.connectivity.get().is_some()
    }

    pub fn edge_count(&self) -> usize {
        self.connectivity().edge_kinds.len()
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + use<> {
        (0..self.edge_count() as u32).map(Edge)
    }

    /// The edge from this halfedge to the next.
    pub fn edge(&self, halfedge: Halfedge) -> Edge {
        self.connectivity().edges[halfedge.index()]
    }

    /// The halfedge of the neighbouring face whose side runs back along this one's.
    pub fn twin(&self, halfedge: Halfedge) -> Option<Halfedge> {
        self.connectivity().twin(halfedge)
    }

    /// The lowest halfedge whose side lies on `edge`.
    pub fn first_halfedge(&self, edge: Edge) -> Halfedge {
        self.connectivity().first_halfedges[edge.index()]
    }

    pub fn ends(&self, edge: Edge) -> [Vertex; 2] {
        let halfedge = self.first_halfedge(edge);
        [self.vertex(halfedge), self.vertex(self.next(halfedge))]
    }

    pub fn find_edge(&self, from: Vertex, to: Vertex) -> Option<Edge> {
        let (from, to) = if self.ring(from).len() <= self.ring(to).len() { (from, to) } else { (to, from) };
        self.ring(from).iter().find(|ring_edge| ring_edge.far == to).map(|ring_edge| ring_edge.edge)
    }

    pub fn ring(&self, vertex: Vertex) -> &[RingEdge] {
        let Connectivity { ring_edges, ring_starts, .. } = self.connectivity();
        &ring_edges[ring_starts[vertex.index()] as usize..ring_starts[vertex.index() + 1] as usize]
    }

    /// A halfedge's place in the ring of its vertex.
    pub fn place(&self, halfedge: Halfedge) -> usize {
        self.connectivity().places[halfedge.index()].into()
    }

    /// The halfedges of each fan around a vertex, counter-clockwise, and whether that fan is open.
    pub fn fans(&self, vertex: Vertex) -> Vec<(Vec<Halfedge>, bool)> {
        let (mut fans, mut fan) = (Vec::new(), Vec::new());
        for (place, ring_edge) in self.ring(vertex).iter().enumerate() {
            fan.extend(ring_edge.halfedge());
            if usize::from(ring_edge.next) <= place {
                fans.push((std::mem::take(&mut fan), ring_edge.halfedge().is_none()));
            }
        }
        fans
    }

    /// The halfedges that would close an open fan if the mesh were mirrored in its boundary. Each is a halfedge of the fan,
    /// how many times it is reflected, and the far ends of the boundary edges that it is reflected in.
    pub fn reflections(&self, fan: &[Halfedge]) -> Vec<(Halfedge, u32, [Vertex; 2])> {
        let (first, last) = (fan[0], fan[fan.len() - 1]);
        let (start, end) = (self.vertex(self.next(first)), self.vertex(self.previous(last)));
        let in_both = (fan.len() == 1).then_some((first, 2, [start, end]));
        [(last, 1, [end; 2])].into_iter().chain(in_both).chain([(first, 1, [start; 2])]).collect()
    }

    /// The halfedges that start at a vertex, ascending. No edges are found for this.
    pub fn corners_at(&self, vertex: Vertex) -> impl Iterator<Item = Halfedge> {
        let vertices = self.polygons().corners().iter().copied();
        let by_vertex = self.by_vertex.get_or_init(|| Polygons::group_by(self.vertex_count(), vertices));
        by_vertex.get(vertex.index()).iter().copied().map(Halfedge)
    }

    pub fn faces_around(&self, vertex: Vertex) -> impl Iterator<Item = Face> {
        self.ring(vertex).iter().filter_map(RingEdge::halfedge).map(|halfedge| self.face(halfedge))
    }

    pub fn edge_kind(&self, edge: Edge) -> EdgeKind {
        self.connectivity().edge_kinds[edge.index()]
    }

    pub fn vertex_kind(&self, vertex: Vertex) -> VertexKind {
        self.connectivity().vertex_kinds[vertex.index()]
    }
}
