//! How a cage's faces meet: edges, twins, and the ring of edges around each vertex.
//!
//! Invariants:
//! - A face has three or more corners, and never the same vertex at two in a row.
//! - A corner has a twin exactly when its edge is [`EdgeKind::Interior`], and is its twin's twin.
//! - A vertex's ring is a list of fans, each counter-clockwise. A closed fan has one spoke to a face. An open fan has
//!   one more, which ends it and has no corner.

use super::{Corner, Edge, Face, Polygons, Vertex};
use crate::limits::MAX_VALENCE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeKind {
    /// Two faces, wound in opposite directions along it.
    Interior,
    /// One face.
    Border,
    /// More than two faces, or two wound the same way.
    NonManifold,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VertexKind {
    Unused,
    Interior,
    Border,
    /// Inside a line of non-manifold edges, which it follows as a crease.
    NonManifoldCrease,
    /// Any other non-manifold vertex. It is pinned.
    NonManifoldCorner,
}

/// An edge as seen from one of its ends, with the face that follows it counter-clockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spoke {
    pub edge: Edge,
    pub far: Vertex,
    corner: Corner,
    /// The neighbouring spokes of the same fan, as places in the ring. At an open end, the spoke's own place.
    pub next: u16,
    pub previous: u16,
}

impl Spoke {
    /// The corner whose side runs out along this spoke; none at the end of an open fan.
    pub fn corner(&self) -> Option<Corner> {
        (self.corner != NO_CORNER).then_some(self.corner)
    }
}

const NO_CORNER: Corner = Corner(u32::MAX);

/// A vertex with more than [`MAX_VALENCE`] edges.
#[derive(Debug)]
pub(crate) struct CrowdedVertex(pub Vertex);

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Topology {
    polygons: Polygons,
    faces: Vec<Face>,
    edges: Vec<Edge>,
    twins: Vec<Corner>,
    /// Each corner's place in its vertex's ring.
    places: Vec<u16>,
    first_corners: Vec<Corner>,
    edge_kinds: Vec<EdgeKind>,
    ring_starts: Vec<u32>,
    spokes: Vec<Spoke>,
    vertex_kinds: Vec<VertexKind>,
}

impl Topology {
    /// Connects `polygons`, which must keep the first invariant and use only vertices below `vertex_count`.
    pub fn new(vertex_count: usize, polygons: Polygons) -> Result<Self, CrowdedVertex> {
        let corner_count = polygons.corners().len();
        let mut faces = Vec::with_capacity(corner_count);
        for face in 0..polygons.len() {
            faces.resize(polygons.range(face).end, Face(face as u32));
        }
        let mut topology = Self {
            polygons,
            faces,
            edges: vec![Edge(0); corner_count],
            twins: vec![NO_CORNER; corner_count],
            places: vec![0; corner_count],
            first_corners: Vec::with_capacity(corner_count / 2),
            edge_kinds: Vec::with_capacity(corner_count / 2),
            ring_starts: vec![0],
            spokes: Vec::with_capacity(corner_count),
            vertex_kinds: Vec::with_capacity(vertex_count),
        };
        topology.find_edges(vertex_count);
        topology.find_rings(vertex_count)?;
        Ok(topology)
    }

    /// Does the work of [`new`](Self::new) once more, for the benchmark.
    pub fn connected_again(&self) -> Result<Self, CrowdedVertex> {
        Self::new(self.vertex_count(), self.polygons.clone())
    }

    fn find_edges(&mut self, vertex_count: usize) {
        let ends = |corner| (self.vertex(corner), self.vertex(self.next(corner)));
        let by_lower_end = self.group_corners(vertex_count, |corner| ends(corner).0.min(ends(corner).1));
        let mut sides = Vec::new();
        for (lower, corners) in by_lower_end.iter().enumerate() {
            sides.clear();
            sides.extend(corners.iter().map(|&corner| {
                let corner = Corner(corner);
                (self.vertex(corner).0 ^ self.vertex(self.next(corner)).0 ^ lower as u32, corner)
            }));
            sides.sort_unstable();
            for on_edge in sides.chunk_by(|a, b| a.0 == b.0) {
                let kind = match *on_edge {
                    [_] => EdgeKind::Border,
                    [(_, a), (_, b)] if self.vertex(a) != self.vertex(b) && self.face(a) != self.face(b) => {
                        (self.twins[a.index()], self.twins[b.index()]) = (b, a);
                        EdgeKind::Interior
                    }
                    _ => EdgeKind::NonManifold,
                };
                for (_, corner) in on_edge {
                    self.edges[corner.index()] = Edge(self.edge_kinds.len() as u32);
                }
                self.first_corners.push(on_edge[0].1);
                self.edge_kinds.push(kind);
            }
        }
    }

    fn find_rings(&mut self, vertex_count: usize) -> Result<(), CrowdedVertex> {
        let mut placed = vec![false; self.corner_count()];
        for (vertex, corners) in self.group_corners(vertex_count, |corner| self.vertex(corner)).iter().enumerate() {
            let open_fans = corners.iter().filter(|&&corner| self.twin(Corner(corner)).is_none()).count();
            if corners.len() + open_fans > MAX_VALENCE {
                return Err(CrowdedVertex(Vertex(vertex as u32)));
            }
            let ring_start = self.spokes.len();
            let mut fans = 0;
            for open in [true, false] {
                for corner in corners.iter().map(|&corner| Corner(corner)) {
                    if !placed[corner.index()] && self.twin(corner).is_none() == open {
                        self.add_fan(corner, ring_start, &mut placed);
                        fans += 1;
                    }
                }
            }
            self.ring_starts.push(self.spokes.len() as u32);
            self.vertex_kinds.push(self.classify(&self.spokes[ring_start..], fans));
        }
        Ok(())
    }

    fn add_fan(&mut self, first: Corner, ring_start: usize, placed: &mut [bool]) {
        let fan_start = (self.spokes.len() - ring_start) as u16;
        let (mut corner, mut place) = (first, fan_start);
        loop {
            placed[corner.index()] = true;
            self.places[corner.index()] = place;
            let (edge, far) = (self.edge(corner), self.vertex(self.next(corner)));
            let incoming = self.previous(corner);
            let following = self.twin(incoming);
            let next = if following == Some(first) { fan_start } else { place + 1 };
            self.spokes.push(Spoke { edge, far, corner, next, previous: place.max(fan_start + 1) - 1 });
            match following {
                Some(following) if following != first => (corner, place) = (following, next),
                Some(_) => return self.spokes[ring_start + usize::from(fan_start)].previous = place,
                None => {
                    let (edge, far) = (self.edge(incoming), self.vertex(incoming));
                    return self.spokes.push(Spoke { edge, far, corner: NO_CORNER, next, previous: place });
                }
            }
        }
    }

    fn classify(&self, ring: &[Spoke], fans: usize) -> VertexKind {
        let count = |kind| ring.iter().filter(|spoke| self.edge_kind(spoke.edge) == kind).count();
        let (borders, non_manifold) = (count(EdgeKind::Border), count(EdgeKind::NonManifold));
        match (fans, non_manifold, borders) {
            (0, ..) => VertexKind::Unused,
            (1, 0, 0) => VertexKind::Interior,
            (1, 0, _) => VertexKind::Border,
            _ => {
                let mut edges: Vec<Edge> = ring.iter().map(|spoke| spoke.edge).collect();
                edges.sort_unstable();
                edges.dedup();
                let shared = edges.iter().filter(|&&edge| self.edge_kind(edge) == EdgeKind::NonManifold).count();
                let faces = ring.iter().filter_map(Spoke::corner).count();
                if shared == 2 && borders == 0 && faces > edges.len() {
                    VertexKind::NonManifoldCrease
                } else {
                    VertexKind::NonManifoldCorner
                }
            }
        }
    }

    fn group_corners(&self, vertex_count: usize, key: impl Fn(Corner) -> Vertex) -> Polygons {
        let keys: Vec<u32> = (0..self.corner_count() as u32).map(|corner| key(Corner(corner)).0).collect();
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

    pub fn corner_count(&self) -> usize {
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

    pub fn corners(&self, face: Face) -> impl ExactSizeIterator<Item = Corner> + use<> {
        self.polygons.range(face.index()).map(|corner| Corner(corner as u32))
    }

    pub fn sides(&self, face: Face) -> usize {
        self.polygons.range(face.index()).len()
    }

    /// A corner's place in its face.
    pub fn rank(&self, corner: Corner) -> usize {
        corner.index() - self.polygons.range(self.face(corner).index()).start
    }

    pub fn vertex(&self, corner: Corner) -> Vertex {
        Vertex(self.polygons.corners()[corner.index()])
    }

    /// The edge from this corner to the next.
    pub fn edge(&self, corner: Corner) -> Edge {
        self.edges[corner.index()]
    }

    pub fn face(&self, corner: Corner) -> Face {
        self.faces[corner.index()]
    }

    pub fn next(&self, corner: Corner) -> Corner {
        let range = self.polygons.range(self.face(corner).index());
        Corner(if corner.index() + 1 == range.end { range.start as u32 } else { corner.0 + 1 })
    }

    pub fn previous(&self, corner: Corner) -> Corner {
        let range = self.polygons.range(self.face(corner).index());
        Corner(if corner.index() == range.start { range.end as u32 - 1 } else { corner.0 - 1 })
    }

    /// The corner of the neighbouring face whose side runs back along this one's.
    pub fn twin(&self, corner: Corner) -> Option<Corner> {
        Some(self.twins[corner.index()]).filter(|&twin| twin != NO_CORNER)
    }

    /// The lowest corner whose side lies on `edge`.
    pub fn first_corner(&self, edge: Edge) -> Corner {
        self.first_corners[edge.index()]
    }

    pub fn ends(&self, edge: Edge) -> [Vertex; 2] {
        let corner = self.first_corner(edge);
        [self.vertex(corner), self.vertex(self.next(corner))]
    }

    pub fn find_edge(&self, from: Vertex, to: Vertex) -> Option<Edge> {
        let (from, to) = if self.ring(from).len() <= self.ring(to).len() { (from, to) } else { (to, from) };
        self.ring(from).iter().find(|spoke| spoke.far == to).map(|spoke| spoke.edge)
    }

    pub fn ring(&self, vertex: Vertex) -> &[Spoke] {
        &self.spokes[self.ring_starts[vertex.index()] as usize..self.ring_starts[vertex.index() + 1] as usize]
    }

    /// A corner's place in the ring of its vertex.
    pub fn place(&self, corner: Corner) -> usize {
        self.places[corner.index()].into()
    }

    /// The corners of each fan around a vertex, counter-clockwise, and whether that fan is open.
    pub fn fans(&self, vertex: Vertex) -> Vec<(Vec<Corner>, bool)> {
        let (mut fans, mut fan) = (Vec::new(), Vec::new());
        for (place, spoke) in self.ring(vertex).iter().enumerate() {
            fan.extend(spoke.corner());
            if usize::from(spoke.next) <= place {
                fans.push((std::mem::take(&mut fan), spoke.corner().is_none()));
            }
        }
        fans
    }

    /// The corners that would close an open fan if the mesh were mirrored in its border. Each is a corner of the fan,
    /// how many times it is reflected, and the far ends of the border edges that it is reflected in.
    pub fn reflections(&self, fan: &[Corner]) -> Vec<(Corner, u32, [Vertex; 2])> {
        let (first, last) = (fan[0], fan[fan.len() - 1]);
        let (start, end) = (self.vertex(self.next(first)), self.vertex(self.previous(last)));
        let in_both = (fan.len() == 1).then_some((first, 2, [start, end]));
        [(last, 1, [end; 2])].into_iter().chain(in_both).chain([(first, 1, [start; 2])]).collect()
    }

    pub fn faces_around(&self, vertex: Vertex) -> impl Iterator<Item = Face> {
        self.ring(vertex).iter().filter_map(Spoke::corner).map(|corner| self.face(corner))
    }

    pub fn edge_kind(&self, edge: Edge) -> EdgeKind {
        self.edge_kinds[edge.index()]
    }

    pub fn vertex_kind(&self, vertex: Vertex) -> VertexKind {
        self.vertex_kinds[vertex.index()]
    }

    pub fn is_all_triangles(&self) -> bool {
        self.corner_count() == 3 * self.face_count()
    }
}
