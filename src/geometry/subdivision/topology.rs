//! How a cage's faces meet: edges, twins, and the ring of edges around each vertex.
//!
//! Invariants:
//! - A face has three or more corners, and never the same vertex at two in a row.
//! - A halfedge has a twin exactly when its edge is [`EdgeKind::Interior`], and is its twin's twin.
//! - A vertex's ring is a list of fans, each counter-clockwise. A closed fan has one ring edge to a face. An open fan has
//!   one more, which ends it and has no halfedge.

use std::sync::Arc;

use super::{Edge, Face, Halfedge, Vertex};
use crate::geometry::Polygons;
use crate::limits::MAX_VALENCE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeKind {
    /// Two faces, wound in opposite directions along it.
    Interior,
    /// One face.
    Boundary,
    /// More than two faces, or two wound the same way.
    NonManifold,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VertexKind {
    Unused,
    Interior,
    Boundary,
    /// Inside a line of non-manifold edges, which it follows as a crease.
    NonManifoldCrease,
    /// Any other non-manifold vertex. It is pinned.
    NonManifoldCorner,
}

/// An edge as seen from one of its ends, with the face that follows it counter-clockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RingEdge {
    pub edge: Edge,
    pub far: Vertex,
    halfedge: Halfedge,
    /// The neighbouring ring edges of the same fan, as places in the ring. At an open end, the ring edge's own place.
    pub next: u16,
    pub previous: u16,
}

impl RingEdge {
    /// The halfedge whose side runs out along this ring edge; none at the end of an open fan.
    pub fn halfedge(&self) -> Option<Halfedge> {
        (self.halfedge != NO_HALFEDGE).then_some(self.halfedge)
    }
}

const NO_HALFEDGE: Halfedge = Halfedge(u32::MAX);

/// A vertex with more than [`MAX_VALENCE`] edges.
#[derive(Debug)]
pub(crate) struct CrowdedVertex(pub Vertex);

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Topology {
    polygons: Polygons,
    faces: Vec<Face>,
    edges: Vec<Edge>,
    twins: Vec<Halfedge>,
    /// Each halfedge's place in its vertex's ring.
    places: Vec<u16>,
    first_halfedges: Vec<Halfedge>,
    edge_kinds: Vec<EdgeKind>,
    ring_starts: Vec<u32>,
    ring_edges: Vec<RingEdge>,
    vertex_kinds: Vec<VertexKind>,
}

impl Topology {
    /// Connects `polygons`, which must keep the first invariant and use only vertices below `vertex_count`.
    pub fn new(vertex_count: usize, polygons: Polygons) -> Result<Self, CrowdedVertex> {
        let halfedge_count = polygons.corners().len();
        let mut faces = Vec::with_capacity(halfedge_count);
        for face in 0..polygons.len() {
            faces.resize(polygons.range(face).end, Face(face as u32));
        }
        let mut topology = Self {
            polygons,
            faces,
            edges: vec![Edge(0); halfedge_count],
            twins: vec![NO_HALFEDGE; halfedge_count],
            places: vec![0; halfedge_count],
            first_halfedges: Vec::with_capacity(halfedge_count / 2),
            edge_kinds: Vec::with_capacity(halfedge_count / 2),
            ring_starts: vec![0],
            ring_edges: Vec::with_capacity(halfedge_count),
            vertex_kinds: Vec::with_capacity(vertex_count),
        };
        topology.find_edges(vertex_count);
        topology.find_rings(vertex_count)?;
        Ok(topology)
    }

    /// The meshes side by side, with each one's vertices, edges, faces and halfedges numbered on from the last's.
    pub fn joined(meshes: &[Arc<Self>]) -> Arc<Self> {
        if let [only] = meshes {
            return Arc::clone(only);
        }
        let mut all = Self { ring_starts: vec![0], ..Self::default() };
        meshes.iter().for_each(|mesh| all.append(mesh));
        all.into()
    }

    fn append(&mut self, other: &Self) {
        let [vertices, edges, faces, halfedges, ring_edges] =
            [self.vertex_count(), self.edge_count(), self.face_count(), self.halfedge_count(), self.ring_edges.len()]
                .map(|count| count as u32);
        let moved = |&halfedge: &Halfedge| Halfedge(halfedge.0.saturating_add(halfedges));
        self.polygons.append(&other.polygons, vertices);
        self.faces.extend(other.faces.iter().map(|face| Face(faces + face.0)));
        self.edges.extend(other.edges.iter().map(|edge| Edge(edges + edge.0)));
        self.twins.extend(other.twins.iter().map(moved));
        self.places.extend(&other.places);
        self.first_halfedges.extend(other.first_halfedges.iter().map(moved));
        self.edge_kinds.extend(&other.edge_kinds);
        self.ring_starts.extend(other.ring_starts[1..].iter().map(|start| ring_edges + start));
        self.ring_edges.extend(other.ring_edges.iter().map(|it| RingEdge {
            edge: Edge(edges + it.edge.0),
            far: Vertex(vertices + it.far.0),
            halfedge: moved(&it.halfedge),
            ..*it
        }));
        self.vertex_kinds.extend(&other.vertex_kinds);
    }

    fn find_edges(&mut self, vertex_count: usize) {
        let ends = |halfedge| (self.vertex(halfedge), self.vertex(self.next(halfedge)));
        let by_lower_end = self.group_halfedges(vertex_count, |halfedge| ends(halfedge).0.min(ends(halfedge).1));
        let mut sides = Vec::new();
        for (lower, halfedges) in by_lower_end.iter().enumerate() {
            sides.clear();
            sides.extend(halfedges.iter().map(|&halfedge| {
                let halfedge = Halfedge(halfedge);
                (self.vertex(halfedge).0 ^ self.vertex(self.next(halfedge)).0 ^ lower as u32, halfedge)
            }));
            sides.sort_unstable();
            for on_edge in sides.chunk_by(|a, b| a.0 == b.0) {
                let kind = match *on_edge {
                    [_] => EdgeKind::Boundary,
                    [(_, a), (_, b)] if self.vertex(a) != self.vertex(b) && self.face(a) != self.face(b) => {
                        (self.twins[a.index()], self.twins[b.index()]) = (b, a);
                        EdgeKind::Interior
                    }
                    _ => EdgeKind::NonManifold,
                };
                for (_, halfedge) in on_edge {
                    self.edges[halfedge.index()] = Edge(self.edge_kinds.len() as u32);
                }
                self.first_halfedges.push(on_edge[0].1);
                self.edge_kinds.push(kind);
            }
        }
    }

    fn find_rings(&mut self, vertex_count: usize) -> Result<(), CrowdedVertex> {
        let mut placed = vec![false; self.halfedge_count()];
        for (vertex, halfedges) in
            self.group_halfedges(vertex_count, |halfedge| self.vertex(halfedge)).iter().enumerate()
        {
            let open_fans = halfedges.iter().filter(|&&halfedge| self.twin(Halfedge(halfedge)).is_none()).count();
            if halfedges.len() + open_fans > MAX_VALENCE {
                return Err(CrowdedVertex(Vertex(vertex as u32)));
            }
            let ring_start = self.ring_edges.len();
            let mut fans = 0;
            for open in [true, false] {
                for halfedge in halfedges.iter().map(|&halfedge| Halfedge(halfedge)) {
                    if !placed[halfedge.index()] && self.twin(halfedge).is_none() == open {
                        self.add_fan(halfedge, ring_start, &mut placed);
                        fans += 1;
                    }
                }
            }
            self.ring_starts.push(self.ring_edges.len() as u32);
            self.vertex_kinds.push(self.classify(&self.ring_edges[ring_start..], fans));
        }
        Ok(())
    }

    fn add_fan(&mut self, first: Halfedge, ring_start: usize, placed: &mut [bool]) {
        let fan_start = (self.ring_edges.len() - ring_start) as u16;
        let (mut halfedge, mut place) = (first, fan_start);
        loop {
            placed[halfedge.index()] = true;
            self.places[halfedge.index()] = place;
            let (edge, far) = (self.edge(halfedge), self.vertex(self.next(halfedge)));
            let incoming = self.previous(halfedge);
            let following = self.twin(incoming);
            let next = if following == Some(first) { fan_start } else { place + 1 };
            self.ring_edges.push(RingEdge { edge, far, halfedge, next, previous: place.max(fan_start + 1) - 1 });
            match following {
                Some(following) if following != first => (halfedge, place) = (following, next),
                Some(_) => return self.ring_edges[ring_start + usize::from(fan_start)].previous = place,
                None => {
                    let (edge, far) = (self.edge(incoming), self.vertex(incoming));
                    return self.ring_edges.push(RingEdge { edge, far, halfedge: NO_HALFEDGE, next, previous: place });
                }
            }
        }
    }

    fn classify(&self, ring: &[RingEdge], fans: usize) -> VertexKind {
        let count = |kind| ring.iter().filter(|ring_edge| self.edge_kind(ring_edge.edge) == kind).count();
        let (boundaries, non_manifold) = (count(EdgeKind::Boundary), count(EdgeKind::NonManifold));
        match (fans, non_manifold, boundaries) {
            (0, ..) => VertexKind::Unused,
            (1, 0, 0) => VertexKind::Interior,
            (1, 0, _) => VertexKind::Boundary,
            _ => {
                let mut edges: Vec<Edge> = ring.iter().map(|ring_edge| ring_edge.edge).collect();
                edges.sort_unstable();
                edges.dedup();
                let shared = edges.iter().filter(|&&edge| self.edge_kind(edge) == EdgeKind::NonManifold).count();
                let faces = ring.iter().filter_map(RingEdge::halfedge).count();
                if shared == 2 && boundaries == 0 && faces > edges.len() {
                    VertexKind::NonManifoldCrease
                } else {
                    VertexKind::NonManifoldCorner
                }
            }
        }
    }

    fn group_halfedges(&self, vertex_count: usize, key: impl Fn(Halfedge) -> Vertex) -> Polygons {
        let keys: Vec<u32> = (0..self.halfedge_count() as u32).map(|halfedge| key(Halfedge(halfedge)).0).collect();
        Polygons::group_by(vertex_count, &keys)
    }

    pub fn polygons(&self) -> &Polygons {
        &self.polygons
    }

    pub fn vertex_count(&self) -> usize {
        self.vertex_kinds.len()
    }

    pub fn edge_count(&self) -> usize {
        self.edge_kinds.len()
    }

    pub fn face_count(&self) -> usize {
        self.polygons.len()
    }

    pub fn halfedge_count(&self) -> usize {
        self.faces.len()
    }

    /// The vertices that some face uses.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        (0..self.vertex_count() as u32).map(Vertex).filter(|&vertex| self.vertex_kind(vertex) != VertexKind::Unused)
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + use<> {
        (0..self.edge_count() as u32).map(Edge)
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

    /// The edge from this halfedge to the next.
    pub fn edge(&self, halfedge: Halfedge) -> Edge {
        self.edges[halfedge.index()]
    }

    pub fn face(&self, halfedge: Halfedge) -> Face {
        self.faces[halfedge.index()]
    }

    pub fn next(&self, halfedge: Halfedge) -> Halfedge {
        let range = self.polygons.range(self.face(halfedge).index());
        Halfedge(if halfedge.index() + 1 == range.end { range.start as u32 } else { halfedge.0 + 1 })
    }

    pub fn previous(&self, halfedge: Halfedge) -> Halfedge {
        let range = self.polygons.range(self.face(halfedge).index());
        Halfedge(if halfedge.index() == range.start { range.end as u32 - 1 } else { halfedge.0 - 1 })
    }

    /// The halfedge of the neighbouring face whose side runs back along this one's.
    pub fn twin(&self, halfedge: Halfedge) -> Option<Halfedge> {
        Some(self.twins[halfedge.index()]).filter(|&twin| twin != NO_HALFEDGE)
    }

    /// The lowest halfedge whose side lies on `edge`.
    pub fn first_halfedge(&self, edge: Edge) -> Halfedge {
        self.first_halfedges[edge.index()]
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
        &self.ring_edges[self.ring_starts[vertex.index()] as usize..self.ring_starts[vertex.index() + 1] as usize]
    }

    /// A halfedge's place in the ring of its vertex.
    pub fn place(&self, halfedge: Halfedge) -> usize {
        self.places[halfedge.index()].into()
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

    pub fn faces_around(&self, vertex: Vertex) -> impl Iterator<Item = Face> {
        self.ring(vertex).iter().filter_map(RingEdge::halfedge).map(|halfedge| self.face(halfedge))
    }

    pub fn edge_kind(&self, edge: Edge) -> EdgeKind {
        self.edge_kinds[edge.index()]
    }

    pub fn vertex_kind(&self, vertex: Vertex) -> VertexKind {
        self.vertex_kinds[vertex.index()]
    }

    pub fn is_all_triangles(&self) -> bool {
        self.halfedge_count() == 3 * self.face_count()
    }
}
