//! The topology that one batch of a cage needs, renumbered from zero: the tables of `shaders/subdivision/cage.wgsl`.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashSet;

use super::outline::Site;
use crate::geometry::{Corner, Edge, EdgeKind, Face, Topology, Vertex, VertexKind};
use crate::tessellation::patch::Shape;

/// An element of the cage, and so also the point that it becomes after one step.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// Node 0: the point of a face that is not there, and the sharpness of an edge that is always smooth.
    Nothing,
    Vertex(Vertex),
    Edge(Edge),
    Face(Face),
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(in crate::tessellation) struct Ring {
    pub centre: u32,
    first_slot: u32,
    pub size: u32,
    /// Its regularity, if no sharpness spoils it.
    at_best: f32,
}

const REGULAR: f32 = 2.0;
const REGULAR_ONCE_STEPPED: f32 = 1.0;
const IRREGULAR: f32 = 0.0;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(in crate::tessellation) struct Slot {
    spoke: u32,
    wedge: u32,
    far: u32,
    edge: u32,
    links: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(in crate::tessellation) struct Corners {
    rings: [u32; 4],
    slots: [u32; 4],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(in crate::tessellation) struct Polygon {
    pub node: u32,
    first: u32,
    size: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(in crate::tessellation) struct Neighbourhood {
    rows: [[u32; 4]; 4],
    sides: [u32; 4],
}

#[derive(Default)]
pub(super) struct Tables {
    pub nodes: Vec<Node>,
    pub polygons: Vec<Polygon>,
    pub polygon_nodes: Vec<u32>,
    pub rings: Vec<Ring>,
    pub slots: Vec<Slot>,
    /// One for each patch.
    pub corners: Vec<Corners>,
    /// One for each patch, filled in where all four corners may be regular.
    pub neighbourhoods: Vec<Neighbourhood>,
}

/// Builds the tables of one batch after another. Its maps from the cage's numbers are made once, and cleared between.
pub(super) struct TableBuilder<'a> {
    topology: &'a Topology,
    /// Node numbers, or 0.
    vertex_nodes: Vec<u32>,
    edge_nodes: Vec<u32>,
    face_nodes: Vec<u32>,
    /// For each node, the ring around it.
    node_rings: Vec<Option<u32>>,
    tables: Tables,
}

impl<'a> TableBuilder<'a> {
    pub fn new(topology: &'a Topology) -> Self {
        Self {
            topology,
            vertex_nodes: vec![0; topology.vertex_count()],
            edge_nodes: vec![0; topology.edge_count()],
            face_nodes: vec![0; topology.face_count()],
            node_rings: Vec::new(),
            tables: Tables::default(),
        }
    }

    /// `sites` must hold all the subquads of a face or none, since each needs the others' vertices stepped.
    pub fn build(&mut self, sites: &[Site]) -> Tables {
        self.add_node(Node::Nothing);
        for site in sites {
            let (corners, neighbourhood) = match site.shape {
                Shape::Subquad => (self.subquad(site.corner), Neighbourhood::zeroed()),
                _ => self.whole_face(self.topology.face(site.corner)),
            };
            self.tables.corners.push(corners);
            self.tables.neighbourhoods.push(neighbourhood);
        }
        for node in &self.tables.nodes {
            match *node {
                Node::Nothing => {}
                Node::Vertex(vertex) => self.vertex_nodes[vertex.index()] = 0,
                Node::Edge(edge) => self.edge_nodes[edge.index()] = 0,
                Node::Face(face) => self.face_nodes[face.index()] = 0,
            }
        }
        self.node_rings.clear();
        std::mem::take(&mut self.tables)
    }

    fn whole_face(&mut self, face: Face) -> (Corners, Neighbourhood) {
        let mut corners = Corners::zeroed();
        for (k, corner) in self.topology.corners(face).enumerate() {
            corners.rings[k] = self.vertex_ring(self.topology.vertex(corner));
            corners.slots[k] = self.topology.place(corner) as u32;
        }
        let in_grid = self.topology.sides(face) == 4
            && corners.rings.iter().all(|&ring| self.tables.rings[ring as usize].at_best == REGULAR);
        (corners, if in_grid { self.neighbourhood(face) } else { Neighbourhood::zeroed() })
    }

    /// Each corner gives a 2 x 2 block of the sixteen points, turned to its place.
    fn neighbourhood(&mut self, face: Face) -> Neighbourhood {
        let topology = self.topology;
        let mut found = Neighbourhood::zeroed();
        for (k, corner) in topology.corners(face).enumerate() {
            let beside = topology.twin(corner).map(|twin| topology.next(twin));
            let behind = topology.twin(topology.previous(corner));
            let diagonal = beside.and_then(|beside| topology.twin(beside));
            let block = [
                ((1, 1), Some(corner)),
                ((1, 0), beside.map(|beside| topology.next(beside))),
                ((0, 1), behind.map(|behind| topology.previous(behind))),
                ((0, 0), diagonal.map(|diagonal| topology.previous(diagonal))),
            ];
            for (at, source) in block {
                let (x, y) = (0..k).fold(at, |(x, y): (usize, usize), _| (3 - y, x));
                found.rows[y][x] = self.vertex(topology.vertex(source.unwrap_or(corner)));
            }
            found.sides[k] = self.edge(topology.edge(corner));
        }
        found
    }

    fn subquad(&mut self, corner: Corner) -> Corners {
        let topology = self.topology;
        let rings = [
            self.vertex_ring(topology.vertex(corner)),
            self.middle_ring(corner),
            self.centre_ring(topology.face(corner)),
            self.middle_ring(topology.previous(corner)),
        ];
        Corners { rings, slots: [topology.place(corner), 1, topology.rank(corner), 0].map(|slot| slot as u32) }
    }

    fn vertex_ring(&mut self, vertex: Vertex) -> u32 {
        let topology = self.topology;
        let centre = self.vertex(vertex);
        if let Some(ring) = self.node_rings[centre as usize] {
            return ring;
        }
        let spokes = topology.ring(vertex);
        let mut shared_edges = FxHashSet::default();
        for spoke in spokes {
            let edge = self.edge(spoke.edge);
            let wedge = spoke.corner().map_or(0, |corner| self.face(topology.face(corner)));
            let is_echo = topology.edge_kind(spoke.edge) == EdgeKind::NonManifold && !shared_edges.insert(spoke.edge);
            let links = links(spoke.next.into(), spoke.previous.into()) | u32::from(is_echo) << 28;
            let far = self.vertex(spoke.far);
            self.tables.slots.push(Slot { spoke: edge, wedge, far, edge, links });
        }
        let at_best = match (topology.vertex_kind(vertex), spokes.len()) {
            (VertexKind::Interior, 4) | (VertexKind::Border, 2 | 3) => {
                if topology.faces_around(vertex).all(|face| topology.sides(face) == 4) {
                    REGULAR
                } else {
                    REGULAR_ONCE_STEPPED
                }
            }
            _ => IRREGULAR,
        };
        let ring = self.add_ring(centre, spokes.len(), at_best);
        self.node_rings[centre as usize] = Some(ring);
        ring
    }

    /// The ring around the middle of a corner's side. Its first two wedges lie in the corner's face. Each face has a
    /// ring of its own there, since a non-manifold edge has no one ring.
    fn middle_ring(&mut self, corner: Corner) -> u32 {
        let topology = self.topology;
        let middle = self.edge(topology.edge(corner));
        let mut points = Vec::with_capacity(4);
        for side in [Some(corner), topology.twin(corner)].into_iter().flatten() {
            let (next, previous) = (topology.next(side), topology.previous(side));
            points.push((self.vertex(topology.vertex(next)), self.edge(topology.edge(next)), middle));
            points.push((self.face(topology.face(side)), self.edge(topology.edge(previous)), 0));
        }
        let is_open = points.len() == 2;
        if is_open {
            points.push((self.vertex(topology.vertex(corner)), 0, middle));
        }
        for (i, &(spoke, wedge, edge)) in points.iter().enumerate() {
            let links = if is_open { links((i + 1).min(2), i.max(1) - 1) } else { links((i + 1) % 4, (i + 3) % 4) };
            self.tables.slots.push(Slot { spoke, wedge, far: 0, edge, links });
        }
        self.add_ring(middle, points.len(), REGULAR_ONCE_STEPPED)
    }

    fn centre_ring(&mut self, face: Face) -> u32 {
        let topology = self.topology;
        let centre = self.face(face);
        if let Some(ring) = self.node_rings[centre as usize] {
            return ring;
        }
        let n = topology.sides(face);
        for (i, corner) in topology.corners(face).enumerate() {
            let (spoke, wedge) =
                (self.edge(topology.edge(topology.previous(corner))), self.vertex(topology.vertex(corner)));
            self.tables.slots.push(Slot { spoke, wedge, far: 0, edge: 0, links: links((i + 1) % n, (i + n - 1) % n) });
        }
        let ring = self.add_ring(centre, n, IRREGULAR);
        self.node_rings[centre as usize] = Some(ring);
        ring
    }

    /// Makes a ring of the last `size` slots.
    fn add_ring(&mut self, centre: u32, size: usize, at_best: f32) -> u32 {
        let first_slot = (self.tables.slots.len() - size) as u32;
        self.tables.rings.push(Ring { centre, first_slot, size: size as u32, at_best });
        self.tables.rings.len() as u32 - 1
    }

    fn add_node(&mut self, node: Node) -> u32 {
        self.tables.nodes.push(node);
        self.node_rings.push(None);
        self.tables.nodes.len() as u32 - 1
    }

    fn vertex(&mut self, vertex: Vertex) -> u32 {
        if self.vertex_nodes[vertex.index()] == 0 {
            self.vertex_nodes[vertex.index()] = self.add_node(Node::Vertex(vertex));
        }
        self.vertex_nodes[vertex.index()]
    }

    fn edge(&mut self, edge: Edge) -> u32 {
        if self.edge_nodes[edge.index()] == 0 {
            self.edge_nodes[edge.index()] = self.add_node(Node::Edge(edge));
        }
        self.edge_nodes[edge.index()]
    }

    fn face(&mut self, face: Face) -> u32 {
        if self.face_nodes[face.index()] == 0 {
            let node = self.add_node(Node::Face(face));
            self.face_nodes[face.index()] = node;
            let (first, size) = (self.tables.polygon_nodes.len() as u32, self.topology.sides(face) as u32);
            self.tables.polygons.push(Polygon { node, first, size });
            for corner in self.topology.corners(face) {
                let vertex = self.vertex(self.topology.vertex(corner));
                self.tables.polygon_nodes.push(vertex);
            }
        }
        self.face_nodes[face.index()]
    }
}

fn links(next: usize, previous: usize) -> u32 {
    (next | previous << 14) as u32
}
