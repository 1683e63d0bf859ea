//! The topology that one batch of a cage needs, renumbered from zero, as the shaders' `cage/tables.wesl` describes.

use bytemuck::Zeroable;
use rustc_hash::FxHashSet;

use super::patch_table::PatchParam;
use crate::geometry::{Edge, EdgeKind, Face, Halfedge, Topology, Vertex, VertexKind};
use crate::shaders::tessellate::evaluate::cage::face_points::Polygon;
use crate::shaders::tessellate::evaluate::cage::regular_faces::Neighbourhood;
use crate::shaders::tessellate::evaluate::cage::tables::{
    Corners, IRREGULAR, LINK_BITS, REGULAR, REGULAR_ONCE_STEPPED, Ring, Slot,
};
use crate::tessellate::patches::patch::Domain;

/// An element of the cage, and so also the point that it becomes after one step.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Component {
    /// Component 0: the point of a face that is not there, and the sharpness of an edge that is always smooth.
    Nothing,
    Vertex(Vertex),
    Edge(Edge),
    Face(Face),
}

#[derive(Default)]
pub(crate) struct Tables {
    pub components: Vec<Component>,
    pub polygons: Vec<Polygon>,
    pub polygon_components: Vec<u32>,
    pub rings: Vec<Ring>,
    pub slots: Vec<Slot>,
    /// One for each patch.
    pub corners: Vec<Corners>,
    /// One for each patch, filled in where all its corners may be regular.
    pub neighbourhoods: Vec<Neighbourhood>,
}

/// Builds the tables of one batch after another. Its maps from the cage's numbers are made once, and cleared between.
pub(crate) struct TableBuilder<'a> {
    topology: &'a Topology,
    /// Component numbers, or 0.
    vertex_components: Vec<u32>,
    edge_components: Vec<u32>,
    face_components: Vec<u32>,
    /// For each component, the ring around it.
    component_rings: Vec<Option<u32>>,
    /// Whether the scheme makes triangles, and not quads.
    is_on_triangles: bool,
    tables: Tables,
}

impl<'a> TableBuilder<'a> {
    pub fn new(topology: &'a Topology) -> Self {
        Self {
            topology,
            vertex_components: vec![0; topology.vertex_count()],
            edge_components: vec![0; topology.edge_count()],
            face_components: vec![0; topology.face_count()],
            component_rings: Vec::new(),
            is_on_triangles: false,
            tables: Tables::default(),
        }
    }

    /// `params` must hold all the subquads of a face or none, since each needs the others' vertices stepped.
    pub fn build(&mut self, params: &[PatchParam]) -> Tables {
        self.add_component(Component::Nothing);
        self.is_on_triangles = params[0].domain == Domain::Triangle;
        for param in params {
            let (corners, neighbourhood) = match param.domain {
                Domain::Subquad => (self.subquad(param.halfedge), Neighbourhood::zeroed()),
                _ => self.whole_face(self.topology.face(param.halfedge)),
            };
            self.tables.corners.push(corners);
            self.tables.neighbourhoods.push(neighbourhood);
        }
        for component in &self.tables.components {
            match *component {
                Component::Nothing => {}
                Component::Vertex(vertex) => self.vertex_components[vertex.index()] = 0,
                Component::Edge(edge) => self.edge_components[edge.index()] = 0,
                Component::Face(face) => self.face_components[face.index()] = 0,
            }
        }
        self.component_rings.clear();
        std::mem::take(&mut self.tables)
    }

    fn whole_face(&mut self, face: Face) -> (Corners, Neighbourhood) {
        let mut corners = Corners::zeroed();
        for (k, halfedge) in self.topology.halfedges(face).enumerate() {
            corners.rings[k] = self.vertex_ring(self.topology.vertex(halfedge));
            corners.slots[k] = self.topology.place(halfedge) as u32;
        }
        let is_regular = |&ring: &u32| self.tables.rings[ring as usize].at_best == REGULAR;
        let neighbourhood = match corners.rings[..self.topology.sides(face)].iter().all(is_regular) {
            false => Neighbourhood::zeroed(),
            true if self.is_on_triangles => self.neighbourhood_of_triangle(face),
            true => self.neighbourhood_of_quad(face),
        };
        (corners, neighbourhood)
    }

    /// Each corner gives itself and three of the points round it, by their rows and columns in `box_spline.wesl`.
    fn neighbourhood_of_triangle(&mut self, face: Face) -> Neighbourhood {
        const PLACES: [[(usize, usize); 4]; 3] =
            [[(1, 1), (2, 0), (1, 0), (0, 1)], [(1, 2), (0, 2), (0, 3), (1, 3)], [(2, 1), (2, 2), (3, 1), (3, 0)]];
        let (topology, mut found) = (self.topology, Neighbourhood::zeroed());
        for (halfedge, places) in topology.halfedges(face).zip(PLACES) {
            let vertex = topology.vertex(halfedge);
            let beyond = (2..5).map(|turns| topology.ring(vertex)[(topology.place(halfedge) + turns) % 6].far);
            for ((row, column), point) in places.into_iter().zip([vertex].into_iter().chain(beyond)) {
                found.rows[row][column] = self.vertex(point);
            }
        }
        found
    }

    /// Each corner gives a 2 x 2 block of the sixteen points, turned to its place.
    fn neighbourhood_of_quad(&mut self, face: Face) -> Neighbourhood {
        let topology = self.topology;
        let mut found = Neighbourhood::zeroed();
        for (k, halfedge) in topology.halfedges(face).enumerate() {
            let beside = topology.twin(halfedge).map(|twin| topology.next(twin));
            let behind = topology.twin(topology.previous(halfedge));
            let diagonal = beside.and_then(|beside| topology.twin(beside));
            let block = [
                ((1, 1), Some(halfedge)),
                ((1, 0), beside.map(|beside| topology.next(beside))),
                ((0, 1), behind.map(|behind| topology.previous(behind))),
                ((0, 0), diagonal.map(|diagonal| topology.previous(diagonal))),
            ];
            for (at, source) in block {
                let (x, y) = (0..k).fold(at, |(x, y): (usize, usize), _| (3 - y, x));
                found.rows[y][x] = self.vertex(topology.vertex(source.unwrap_or(halfedge)));
            }
            found.sides[k] = self.edge(topology.edge(halfedge));
        }
        found
    }

    fn subquad(&mut self, halfedge: Halfedge) -> Corners {
        let topology = self.topology;
        let rings = [
            self.vertex_ring(topology.vertex(halfedge)),
            self.middle_ring(halfedge),
            self.centre_ring(topology.face(halfedge)),
            self.middle_ring(topology.previous(halfedge)),
        ];
        Corners { rings, slots: [topology.place(halfedge), 1, topology.rank(halfedge), 0].map(|slot| slot as u32) }
    }

    fn vertex_ring(&mut self, vertex: Vertex) -> u32 {
        let topology = self.topology;
        let centre = self.vertex(vertex);
        if let Some(ring) = self.component_rings[centre as usize] {
            return ring;
        }
        let spokes = topology.ring(vertex);
        let mut shared_edges = FxHashSet::default();
        for spoke in spokes {
            let edge = self.edge(spoke.edge);
            let face_point = spoke.halfedge().map_or(0, |halfedge| self.face(topology.face(halfedge)));
            let is_echo = topology.edge_kind(spoke.edge) == EdgeKind::NonManifold && !shared_edges.insert(spoke.edge);
            let links = links(spoke.next.into(), spoke.previous.into()) | u32::from(is_echo) << (2 * LINK_BITS);
            let far = self.vertex(spoke.far);
            self.tables.slots.push(Slot { edge_point: edge, face_point, far, edge, links });
        }
        let at_best = match (topology.vertex_kind(vertex), spokes.len()) {
            (VertexKind::Interior, 6) if self.is_on_triangles => REGULAR,
            (VertexKind::Interior, 4) | (VertexKind::Boundary, 2 | 3) if !self.is_on_triangles => {
                if topology.faces_around(vertex).all(|face| topology.sides(face) == 4) {
                    REGULAR
                } else {
                    REGULAR_ONCE_STEPPED
                }
            }
            _ => IRREGULAR,
        };
        let ring = self.add_ring(centre, spokes.len(), at_best);
        self.component_rings[centre as usize] = Some(ring);
        ring
    }

    /// The ring around the middle of a corner's side. Its first two face points lie in the corner's face. Each face has
    /// a ring of its own there, since a non-manifold edge has no one ring.
    fn middle_ring(&mut self, halfedge: Halfedge) -> u32 {
        let topology = self.topology;
        let middle = self.edge(topology.edge(halfedge));
        let mut points = Vec::with_capacity(4);
        for side in [Some(halfedge), topology.twin(halfedge)].into_iter().flatten() {
            let (next, previous) = (topology.next(side), topology.previous(side));
            points.push((self.vertex(topology.vertex(next)), self.edge(topology.edge(next)), middle));
            points.push((self.face(topology.face(side)), self.edge(topology.edge(previous)), 0));
        }
        let is_open = points.len() == 2;
        if is_open {
            points.push((self.vertex(topology.vertex(halfedge)), 0, middle));
        }
        for (i, &(edge_point, face_point, edge)) in points.iter().enumerate() {
            let links = if is_open { links((i + 1).min(2), i.max(1) - 1) } else { links((i + 1) % 4, (i + 3) % 4) };
            self.tables.slots.push(Slot { edge_point, face_point, far: 0, edge, links });
        }
        self.add_ring(middle, points.len(), REGULAR_ONCE_STEPPED)
    }

    fn centre_ring(&mut self, face: Face) -> u32 {
        let topology = self.topology;
        let centre = self.face(face);
        if let Some(ring) = self.component_rings[centre as usize] {
            return ring;
        }
        let n = topology.sides(face);
        for (i, halfedge) in topology.halfedges(face).enumerate() {
            let (edge_point, face_point) =
                (self.edge(topology.edge(topology.previous(halfedge))), self.vertex(topology.vertex(halfedge)));
            self.tables.slots.push(Slot {
                edge_point,
                face_point,
                far: 0,
                edge: 0,
                links: links((i + 1) % n, (i + n - 1) % n),
            });
        }
        let ring = self.add_ring(centre, n, IRREGULAR);
        self.component_rings[centre as usize] = Some(ring);
        ring
    }

    /// Makes a ring of the last `size` slots.
    fn add_ring(&mut self, centre: u32, size: usize, at_best: f32) -> u32 {
        let first_slot = (self.tables.slots.len() - size) as u32;
        self.tables.rings.push(Ring { centre, first_slot, size: size as u32, at_best });
        self.tables.rings.len() as u32 - 1
    }

    fn add_component(&mut self, component: Component) -> u32 {
        self.tables.components.push(component);
        self.component_rings.push(None);
        self.tables.components.len() as u32 - 1
    }

    fn vertex(&mut self, vertex: Vertex) -> u32 {
        if self.vertex_components[vertex.index()] == 0 {
            self.vertex_components[vertex.index()] = self.add_component(Component::Vertex(vertex));
        }
        self.vertex_components[vertex.index()]
    }

    fn edge(&mut self, edge: Edge) -> u32 {
        if self.edge_components[edge.index()] == 0 {
            self.edge_components[edge.index()] = self.add_component(Component::Edge(edge));
        }
        self.edge_components[edge.index()]
    }

    fn face(&mut self, face: Face) -> u32 {
        if self.face_components[face.index()] == 0 {
            let component = self.add_component(Component::Face(face));
            self.face_components[face.index()] = component;
            let (first, size) = (self.tables.polygon_components.len() as u32, self.topology.sides(face) as u32);
            self.tables.polygons.push(Polygon { component, first, size });
            for halfedge in self.topology.halfedges(face) {
                let vertex = self.vertex(self.topology.vertex(halfedge));
                self.tables.polygon_components.push(vertex);
            }
        }
        self.face_components[face.index()]
    }
}

fn links(next: usize, previous: usize) -> u32 {
    (next | previous << LINK_BITS) as u32
}
