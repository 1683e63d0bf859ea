//! A cage's edges, faces and vertices one at a time, as an editor asks for them.

use rustc_hash::FxHashSet;

use super::{Cage, Edge, EdgeKind, Halfedge, Vertex, VertexKind};

impl Cage {
    /// Each edge's two vertices, in either order.
    pub fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        self.topology.edges().map(|edge| self.ends(edge))
    }

    /// How many faces it has, holes included.
    pub fn face_count(&self) -> usize {
        self.topology.face_count()
    }

    /// One face's vertices.
    pub fn face(&self, face: u32) -> Option<&[u32]> {
        ((face as usize) < self.face_count()).then(|| self.topology.polygons().get(face as usize))
    }

    /// The faces that have a corner at a vertex.
    pub fn faces_around(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.corners_at(vertex).map(|corner| self.topology.face(corner).0)
    }

    pub(crate) fn has_edge(&self, from: u32, to: u32) -> bool {
        let topology = &self.topology;
        let beside = self.corners_at(from).flat_map(|corner| [topology.next(corner), topology.previous(corner)]);
        beside.map(|corner| topology.vertex(corner)).any(|vertex| vertex.0 == to)
    }

    fn corners_at(&self, vertex: u32) -> impl Iterator<Item = Halfedge> {
        self.checked(vertex).into_iter().flat_map(|vertex| self.topology.corners_at(vertex))
    }

    /// The edge between two vertices, and those that go straight on from it: through regular vertices, along a
    /// boundary, or round a face of five or more sides, such as a cylinder's cap. Empty if no edge joins them.
    pub fn edge_loop(&self, from: u32, to: u32) -> Vec<[u32; 2]> {
        let Ok(first) = self.checked_edge(from, to) else { return Vec::new() };
        let (mut edges, mut seen) = (vec![self.ends(first)], FxHashSet::from_iter([first]));
        for start in [from, to] {
            let mut step = self.straight_on(first, Vertex(start));
            while let Some((edge, far)) = step
                && seen.insert(edge)
            {
                edges.push(self.ends(edge));
                step = self.straight_on(edge, far);
            }
        }
        edges
    }

    /// The edge of a loop that follows `edge` at `vertex`, with its far end.
    fn straight_on(&self, edge: Edge, vertex: Vertex) -> Option<(Edge, Vertex)> {
        let topology = &self.topology;
        let ring = topology.ring(vertex);
        let place = ring.iter().position(|ring_edge| ring_edge.edge == edge)?;
        let is_cap = |halfedge| topology.sides(topology.face(halfedge)) > 4;
        let next = match (topology.vertex_kind(vertex), ring.len()) {
            (VertexKind::Boundary, n) if topology.edge_kind(edge) == EdgeKind::Boundary => n - 1 - place,
            (VertexKind::Interior, n @ (4 | 6)) => (place + n / 2) % n,
            (VertexKind::Interior, 3) if ring[place].halfedge().is_some_and(is_cap) => (place + 1) % 3,
            (VertexKind::Interior, 3) if ring[(place + 2) % 3].halfedge().is_some_and(is_cap) => (place + 2) % 3,
            _ => return None,
        };
        Some((ring[next].edge, ring[next].far))
    }

    pub(super) fn ends(&self, edge: Edge) -> [u32; 2] {
        self.topology.ends(edge).map(|end| end.0)
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::{cages, shipped};

    #[test]
    fn an_edge_loop_runs_through_regular_vertices_along_a_boundary_and_round_a_cap() {
        let vase = &shipped("vase.obj").cages[0];
        let lengths = [[36, 37], [96, 97], [0, 1], [36, 48], [0, 99]].map(|[a, b]| vase.edge_loop(a, b).len());
        assert_eq!(lengths, [12, 12, 12, 8, 0]);
    }

    #[test]
    fn tags_are_read_back_one_at_a_time_and_what_is_not_there_has_none() {
        let mut cube = cages::cube();
        cube.set_crease(0, 1, 2.0).unwrap();
        cube.set_corner(3, 4.0).unwrap();
        cube.set_hole(5, true).unwrap();
        assert_eq!((cube.crease_between(1, 0), cube.corner_at(3), cube.has_hole_at(5)), (Some(2.0), 4.0, true));
        assert_eq!((cube.crease_between(0, 99), cube.corner_at(99), cube.has_hole_at(99)), (None, 0.0, false));
        assert_eq!((cube.faces_around(0).count(), cube.faces_around(99).count(), cube.face(6)), (3, 0, None));
        cube.remove_crease(1, 0).unwrap();
        assert_eq!((cube.creases().count(), cube.edges().count()), (0, 12));
    }
}
