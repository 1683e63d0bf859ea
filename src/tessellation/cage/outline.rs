//! Cuts a cage's faces into patches, and says which patch owns each edge and vertex.

use rustc_hash::FxHashMap;

use crate::geometry::{Corner, Edge, Face, Topology, Vertex};
use crate::tessellation::patch::{Patch, Shape, Stretch};

/// Where a patch lies in its cage.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    /// The cage corner at the patch's first corner.
    pub corner: Corner,
    pub shape: Shape,
}

/// The patches of `faces`: one for a face of the scheme's own shape, and a subquad at each corner of any other.
pub(super) fn sites(topology: &Topology, faces: &[Face], own_shape: Shape) -> Vec<Site> {
    let mut sites = Vec::with_capacity(faces.len());
    for &face in faces {
        let (shape, count) =
            if topology.sides(face) == own_shape.sides() { (own_shape, 1) } else { (Shape::Subquad, usize::MAX) };
        sites.extend(topology.corners(face).take(count).map(|corner| Site { corner, shape }));
    }
    sites
}

/// Adds a patch for each site. The first patch to reach an edge or vertex owns it, but whole sides go before halves.
pub(super) fn add_patches(topology: &Topology, sites: &[Site], part: impl Fn(Face) -> u32, patches: &mut Vec<Patch>) {
    let first = patches.len();
    patches.extend(
        (first..).zip(sites).map(|(index, site)| Patch::alone(index, site.shape, part(topology.face(site.corner)))),
    );
    let mut owners = Owners {
        topology,
        vertices: vec![None; topology.vertex_count()],
        edges: vec![None; topology.edge_count()],
        halves: FxHashMap::default(),
        middles: FxHashMap::default(),
    };
    let patches = &mut patches[first..];
    for (patch, site) in patches.iter_mut().zip(sites).filter(|(_, site)| site.shape != Shape::Subquad) {
        owners.join_whole(patch, topology.face(site.corner));
    }
    for (index, site) in sites.iter().enumerate().filter(|(_, site)| site.shape == Shape::Subquad) {
        owners.join_subquad(&mut patches[index], first + index, site.corner);
    }
    if !owners.middles.is_empty() {
        for (patch, site) in patches.iter_mut().zip(sites) {
            let is_split = |corner| owners.middles.contains_key(&topology.edge(corner));
            if site.shape == Shape::Subquad || topology.corners(topology.face(site.corner)).any(is_split) {
                patch.flags |= Patch::SPLIT_EDGE;
            }
        }
    }
}

struct Owners<'a> {
    topology: &'a Topology,
    vertices: Vec<Option<Stretch>>,
    /// A whole side, and the vertex that it starts at.
    edges: Vec<Option<(Stretch, Vertex)>>,
    /// For an edge with no whole side, the stretch from each end to the middle.
    halves: FxHashMap<(Edge, Vertex), Stretch>,
    middles: FxHashMap<Edge, Stretch>,
}

impl Owners<'_> {
    fn join_whole(&mut self, patch: &mut Patch, face: Face) {
        for (side, corner) in self.topology.corners(face).enumerate() {
            let vertex = self.topology.vertex(corner);
            patch.corners[side] = *self.vertices[vertex.index()].get_or_insert(patch.corners[side]);
            let (owner, start) =
                *self.edges[self.topology.edge(corner).index()].get_or_insert((patch.sides[side], vertex));
            patch.sides[side] = if start == vertex { owner } else { owner.reversed() };
        }
    }

    /// A subquad's corners are its cage vertex, the middle of the next edge, the face's centre, and the middle of the
    /// edge before.
    fn join_subquad(&mut self, patch: &mut Patch, index: usize, corner: Corner) {
        let topology = self.topology;
        let (rank, sides) = (topology.rank(corner), topology.sides(topology.face(corner)));
        let (vertex, after, before) =
            (topology.vertex(corner), topology.edge(corner), topology.edge(topology.previous(corner)));
        let first = index - rank;
        patch.rank = rank as u32;
        patch.flags |= if (1..sides - 1).contains(&rank) { Patch::IN_FAN } else { 0 };
        patch.corners = [
            *self.vertices[vertex.index()].get_or_insert(patch.corners[0]),
            self.middle(after, patch.corners[1]),
            Stretch::whole(first, 2).start(),
            self.middle(before, patch.corners[3]),
        ];
        patch.sides[0] = self.half(after, vertex, patch.sides[0]);
        patch.sides[2] = Stretch::whole(first + (rank + sides - 1) % sides, 1).reversed();
        patch.sides[3] = self.half(before, vertex, patch.sides[3].reversed()).reversed();
    }

    fn middle(&mut self, edge: Edge, own: Stretch) -> Stretch {
        *self.middles.entry(edge).or_insert(self.edges[edge.index()].map_or(own, |(whole, _)| whole.between(1, 1)))
    }

    /// The stretch from `end` to the middle of `edge`.
    fn half(&mut self, edge: Edge, end: Vertex, own: Stretch) -> Stretch {
        match self.edges[edge.index()] {
            Some((whole, start)) => whole.between(if start == end { 0 } else { 2 }, 1),
            None => *self.halves.entry((edge, end)).or_insert(own),
        }
    }
}
