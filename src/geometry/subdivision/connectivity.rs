//! Finds how polygons meet: edges, twins, and the ring of edges around each vertex.
//!
//! Invariants:
//! - A halfedge has a twin exactly when its edge is [`EdgeKind::Interior`], and is its twin's twin.
//! - A vertex's ring is a list of fans, each counter-clockwise. A closed fan has one ring edge to a face. An open fan has
//!   one more, which ends it and has no halfedge.

use super::polygon_mesh::PolygonMesh;
use super::{Edge, Halfedge, Vertex};
use crate::geometry::Polygons;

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

#[derive(Debug, Default)]
pub(super) struct Connectivity {
    /// For each halfedge.
    pub edges: Vec<Edge>,
    pub twins: Vec<Halfedge>,
    /// Each halfedge's place in its vertex's ring.
    pub places: Vec<u16>,
    /// For each edge.
    pub first_halfedges: Vec<Halfedge>,
    pub edge_kinds: Vec<EdgeKind>,
    /// For each vertex.
    pub vertex_kinds: Vec<VertexKind>,
    pub ring_starts: Vec<u32>,
    pub ring_edges: Vec<RingEdge>,
}

impl Connectivity {
    /// No vertex of `mesh` may have more than [`MAX_VALENCE`](crate::limits::MAX_VALENCE) corners.
    pub fn of(mesh: &PolygonMesh) -> Self {
        let halfedge_count = mesh.halfedge_count();
        let mut this = Self {
            edges: vec![Edge(0); halfedge_count],
            twins: vec![NO_HALFEDGE; halfedge_count],
            places: vec![0; halfedge_count],
            first_halfedges: Vec::with_capacity(halfedge_count / 2),
            edge_kinds: Vec::with_capacity(halfedge_count / 2),
            vertex_kinds: Vec::with_capacity(mesh.vertex_count()),
            ring_starts: vec![0],
            ring_edges: Vec::with_capacity(halfedge_count),
        };
        this.find_edges(mesh);
        this.find_rings(mesh);
        this
    }

    /// The parts side by side, each numbered on from the last.
    pub fn joined<'a>(parts: impl Iterator<Item = &'a Self>) -> Self {
        let mut all = Self { ring_starts: vec![0], ..Self::default() };
        parts.for_each(|part| all.append(part));
        all
    }

    fn append(&mut self, other: &Self) {
        let [vertices, edges, halfedges, ring_edges] =
            [self.vertex_kinds.len(), self.edge_kinds.len(), self.twins.len(), self.ring_edges.len()]
                .map(|count| count as u32);
        let moved = |&halfedge: &Halfedge| Halfedge(halfedge.0.saturating_add(halfedges));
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

    fn find_edges(&mut self, mesh: &PolygonMesh) {
        let ends = |halfedge| (mesh.vertex(halfedge), mesh.vertex(mesh.next(halfedge)));
        let by_lower_end = group_halfedges(mesh, |halfedge| ends(halfedge).0.min(ends(halfedge).1));
        let mut sides = Vec::new();
        for (lower, halfedges) in by_lower_end.iter().enumerate() {
            sides.clear();
            sides.extend(halfedges.iter().map(|&halfedge| {
                let halfedge = Halfedge(halfedge);
                (mesh.vertex(halfedge).0 ^ mesh.vertex(mesh.next(halfedge)).0 ^ lower as u32, halfedge)
            }));
            sides.sort_unstable();
            for on_edge in sides.chunk_by(|a, b| a.0 == b.0) {
                let kind = match *on_edge {
                    [_] => EdgeKind::Boundary,
                    [(_, a), (_, b)] if mesh.vertex(a) != mesh.vertex(b) && mesh.face(a) != mesh.face(b) => {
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

    fn find_rings(&mut self, mesh: &PolygonMesh) {
        let mut placed = vec![false; mesh.halfedge_count()];
        for halfedges in group_halfedges(mesh, |halfedge| mesh.vertex(halfedge)).iter() {
            let ring_start = self.ring_edges.len();
            let mut fans = 0;
            for open in [true, false] {
                for halfedge in halfedges.iter().map(|&halfedge| Halfedge(halfedge)) {
                    if !placed[halfedge.index()] && self.twin(halfedge).is_none() == open {
                        self.add_fan(mesh, halfedge, ring_start, &mut placed);
                        fans += 1;
                    }
                }
            }
            self.ring_starts.push(self.ring_edges.len() as u32);
            self.vertex_kinds.push(self.classify(&self.ring_edges[ring_start..], fans));
        }
    }

    fn add_fan(&mut self, mesh: &PolygonMesh, first: Halfedge, ring_start: usize, placed: &mut [bool]) {
        let fan_start = (self.ring_edges.len() - ring_start) as u16;
        let (mut halfedge, mut place) = (first, fan_start);
        loop {
            placed[halfedge.index()] = true;
            self.places[halfedge.index()] = place;
            let (edge, far) = (self.edges[halfedge.index()], mesh.vertex(mesh.next(halfedge)));
            let incoming = mesh.previous(halfedge);
            let following = self.twin(incoming);
            let next = if following == Some(first) { fan_start } else { place + 1 };
            self.ring_edges.push(RingEdge { edge, far, halfedge, next, previous: place.max(fan_start + 1) - 1 });
            match following {
                Some(following) if following != first => (halfedge, place) = (following, next),
                Some(_) => return self.ring_edges[ring_start + usize::from(fan_start)].previous = place,
                None => {
                    let (edge, far) = (self.edges[incoming.index()], mesh.vertex(incoming));
                    return self.ring_edges.push(RingEdge { edge, far, halfedge: NO_HALFEDGE, next, previous: place });
                }
            }
        }
    }

    fn classify(&self, ring: &[RingEdge], fans: usize) -> VertexKind {
        let count = |kind| ring.iter().filter(|ring_edge| self.edge_kinds[ring_edge.edge.index()] == kind).count();
        let (boundaries, non_manifold) = (count(EdgeKind::Boundary), count(EdgeKind::NonManifold));
        match (fans, non_manifold, boundaries) {
            (0, ..) => VertexKind::Unused,
            (1, 0, 0) => VertexKind::Interior,
            (1, 0, _) => VertexKind::Boundary,
            _ => {
                let mut edges: Vec<Edge> = ring.iter().map(|ring_edge| ring_edge.edge).collect();
                edges.sort_unstable();
                edges.dedup();
                let shared =
                    edges.iter().filter(|&&edge| self.edge_kinds[edge.index()] == EdgeKind::NonManifold).count();
                let faces = ring.iter().filter_map(RingEdge::halfedge).count();
                if shared == 2 && boundaries == 0 && faces > edges.len() {
                    VertexKind::NonManifoldCrease
                } else {
                    VertexKind::NonManifoldCorner
                }
            }
        }
    }

    pub fn twin(&self, halfedge: Halfedge) -> Option<Halfedge> {
        Some(self.twins[halfedge.index()]).filter(|&twin| twin != NO_HALFEDGE)
    }
}

fn group_halfedges(mesh: &PolygonMesh, key: impl Fn(Halfedge) -> Vertex) -> Polygons {
    let keys = (0..mesh.halfedge_count() as u32).map(|halfedge| key(Halfedge(halfedge)).0);
    Polygons::group_by(mesh.vertex_count(), keys)
}
