//! Cuts a cage's faces into patches, and says which patch owns each edge and vertex.

use rustc_hash::FxHashMap;

use crate::geometry::{Edge, Face, Halfedge, Topology, Vertex};
use crate::tessellate::patches::marks::{Mark, MarkedSide};
use crate::tessellate::patches::patch::{Domain, EdgeRef, Patch};

/// Where a patch lies in its cage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PatchParam {
    /// The cage corner at the patch's first corner.
    pub halfedge: Halfedge,
    pub domain: Domain,
}

/// The patches of `faces`: one for a face of the scheme's own shape, and a subquad at each corner of any other.
pub(crate) fn params(topology: &Topology, faces: &[Face], own_domain: Domain) -> Vec<PatchParam> {
    let mut params = Vec::with_capacity(faces.len());
    for &face in faces {
        let (domain, count) =
            if topology.sides(face) == own_domain.sides() { (own_domain, 1) } else { (Domain::Subquad, usize::MAX) };
        params.extend(topology.halfedges(face).take(count).map(|halfedge| PatchParam { halfedge, domain }));
    }
    params
}

/// Adds a patch for each patch param. The first patch to reach an edge or vertex owns it, but whole sides go before halves.
pub(crate) fn add_patches(
    topology: &Topology,
    params: &[PatchParam],
    item: impl Fn(Face) -> u32,
    patches: &mut Vec<Patch>,
) {
    let first = patches.len();
    patches.extend(
        (first..)
            .zip(params)
            .map(|(index, param)| Patch::alone(index, param.domain, item(topology.face(param.halfedge)))),
    );
    let mut owners = Owners {
        topology,
        vertices: vec![None; topology.vertex_count()],
        edges: vec![None; topology.edge_count()],
        halves: FxHashMap::default(),
        middles: FxHashMap::default(),
    };
    let patches = &mut patches[first..];
    for (patch, param) in patches.iter_mut().zip(params).filter(|(_, param)| param.domain != Domain::Subquad) {
        owners.join_whole(patch, topology.face(param.halfedge));
    }
    for (index, param) in params.iter().enumerate().filter(|(_, param)| param.domain == Domain::Subquad) {
        owners.join_subquad(&mut patches[index], first + index, param.halfedge);
    }
}

/// Puts each edge's mark on the sides that the first face to reach it has there.
pub(crate) fn marks(
    topology: &Topology,
    params: &[PatchParam],
    first_patch: usize,
    of_edges: &[Option<Mark>],
) -> Vec<MarkedSide> {
    let (mut marks, mut bearers) = (Vec::new(), vec![None; topology.edge_count()]);
    for (patch, &PatchParam { halfedge, domain }) in (first_patch..).zip(params) {
        let mut add = |(side, halfedge): (usize, Halfedge)| {
            let edge = topology.edge(halfedge).index();
            if *bearers[edge].get_or_insert(halfedge) == halfedge {
                marks.extend(of_edges[edge].map(|mark| MarkedSide { patch, side, mark }));
            }
        };
        if domain == Domain::Subquad {
            add((0, halfedge));
            add((3, topology.previous(halfedge)));
        } else {
            topology.halfedges(topology.face(halfedge)).enumerate().for_each(add);
        }
    }
    marks
}

struct Owners<'a> {
    topology: &'a Topology,
    vertices: Vec<Option<EdgeRef>>,
    /// A whole side, and the vertex that it starts at.
    edges: Vec<Option<(EdgeRef, Vertex)>>,
    /// For an edge with no whole side, the edge ref from each end to the middle.
    halves: FxHashMap<(Edge, Vertex), EdgeRef>,
    middles: FxHashMap<Edge, EdgeRef>,
}

impl Owners<'_> {
    fn join_whole(&mut self, patch: &mut Patch, face: Face) {
        for (side, halfedge) in self.topology.halfedges(face).enumerate() {
            let vertex = self.topology.vertex(halfedge);
            patch.corners[side] = *self.vertices[vertex.index()].get_or_insert(patch.corners[side]);
            let (owner, start) =
                *self.edges[self.topology.edge(halfedge).index()].get_or_insert((patch.sides[side], vertex));
            patch.sides[side] = if start == vertex { owner } else { owner.reversed() };
        }
    }

    /// A subquad's corners are its cage vertex, the middle of the next edge, the face's centre, and the middle of the
    /// edge before.
    fn join_subquad(&mut self, patch: &mut Patch, index: usize, halfedge: Halfedge) {
        let topology = self.topology;
        let (rank, sides) = (topology.rank(halfedge), topology.sides(topology.face(halfedge)));
        let (vertex, after, before) =
            (topology.vertex(halfedge), topology.edge(halfedge), topology.edge(topology.previous(halfedge)));
        let first = index - rank;
        patch.rank = rank as u32;
        patch.flags |= if (1..sides - 1).contains(&rank) { Patch::IN_FAN } else { 0 };
        patch.corners = [
            *self.vertices[vertex.index()].get_or_insert(patch.corners[0]),
            self.middle(after, patch.corners[1]),
            EdgeRef::whole(first, 2).start(),
            self.middle(before, patch.corners[3]),
        ];
        patch.sides[0] = self.half(after, vertex, patch.sides[0]);
        patch.sides[2] = EdgeRef::whole(first + (rank + sides - 1) % sides, 1).reversed();
        patch.sides[3] = self.half(before, vertex, patch.sides[3].reversed()).reversed();
    }

    fn middle(&mut self, edge: Edge, own: EdgeRef) -> EdgeRef {
        *self.middles.entry(edge).or_insert(self.edges[edge.index()].map_or(own, |(whole, _)| whole.between(1, 1)))
    }

    /// The edge ref from `end` to the middle of `edge`.
    fn half(&mut self, edge: Edge, end: Vertex, own: EdgeRef) -> EdgeRef {
        match self.edges[edge.index()] {
            Some((whole, start)) => whole.between(if start == end { 0 } else { 2 }, 1),
            None => *self.halves.entry((edge, end)).or_insert(own),
        }
    }
}
