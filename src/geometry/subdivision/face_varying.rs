//! The mesh that is really subdivided, where that is not the cage itself: the cage cut into triangles, or parted at the
//! seams of its UVs or colours.

use std::sync::Arc;

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::{Cage, Edge, EdgeKind, Face, Halfedge, INFINITELY_SHARP, Scheme, Topology, Vertex, VertexKind};
use crate::geometry::Polygons;
use crate::{Error, Result};

/// A mesh whose every corner stands for one of a cage's. Its topology depends on the cage's alone.
#[derive(Clone)]
pub(crate) struct FaceVarying {
    pub topology: Arc<Topology>,
    /// None where the mesh is the cage.
    sources: Option<Arc<Sources>>,
}

struct Sources {
    /// For each corner, the cage's.
    corners: Vec<Halfedge>,
    /// For each vertex, one of the cage's corners that it stands for.
    vertices: Vec<Halfedge>,
    /// For each edge, the cage's. None for a diagonal.
    edges: Vec<Option<Edge>>,
    /// For each of the cage's vertices, those that stand for it.
    siblings: Polygons,
}

impl FaceVarying {
    /// The mesh of positions, for the cage's scheme.
    pub fn shape(cage: &Cage) -> Result<Self> {
        if cage.scheme().needs_triangles() && !cage.topology.is_all_triangles() {
            return Self::derive(cage, |_| None);
        }
        Ok(Self { topology: Arc::clone(&cage.topology), sources: None })
    }

    /// The same faces, parted wherever their UVs are.
    pub fn uvs(cage: &Cage) -> Result<Self> {
        Self::derive(cage, |corner| cage.uv_at(corner).map(|uv| uv.extend(0.0)))
    }

    /// The same faces, parted wherever their colours are.
    pub fn colours(cage: &Cage) -> Result<Self> {
        Self::derive(cage, |corner| Some(cage.colour_at(corner)))
    }

    /// Some files give every corner an index of its own, so it is the values that say where the seams are.
    fn derive(cage: &Cage, value_at: impl Fn(Halfedge) -> Option<Vec3>) -> Result<Self> {
        let original = &cage.topology;
        let (mut polygons, mut corners, mut vertices) = (Polygons::default(), Vec::new(), Vec::new());
        let mut numbers = FxHashMap::default();
        let mut add = |face: &[Halfedge]| {
            corners.extend_from_slice(face);
            polygons.push(face.iter().map(|&halfedge| {
                let value = value_at(halfedge).map(|value| (value + 0.0).to_array().map(f32::to_bits));
                *numbers.entry((original.vertex(halfedge), value)).or_insert_with(|| {
                    vertices.push(halfedge);
                    vertices.len() as u32 - 1
                })
            }));
        };
        for face in original.faces() {
            let face: Vec<Halfedge> = original.halfedges(face).collect();
            if !cage.scheme().needs_triangles() {
                add(&face);
                continue;
            }
            // A face may pass through its first vertex again, and a triangle there would have no area.
            let fan = face[1..]
                .windows(2)
                .filter(|pair| pair.iter().all(|&halfedge| original.vertex(halfedge) != original.vertex(face[0])));
            fan.for_each(|pair| add(&[face[0], pair[0], pair[1]]));
        }
        let cage_vertex = |vertex: Vertex| original.vertex(vertices[vertex.index()]);
        let topology = Topology::new(vertices.len(), polygons).map_err(|crowded| {
            Error::new(format!("once cut into triangles, vertex {} has too many edges", cage_vertex(crowded.0).0 + 1))
        })?;
        let edges = topology.edges().map(|edge| {
            let [from, to] = topology.ends(edge).map(cage_vertex);
            original.find_edge(from, to)
        });
        let siblings = Polygons::group_by(original.vertex_count(), vertices.iter().map(|&it| original.vertex(it).0));
        let sources = Sources { edges: edges.collect(), corners, vertices, siblings };
        Ok(Self { topology: topology.into(), sources: Some(sources.into()) })
    }

    pub fn cage_face(&self, cage: &Cage, face: Face) -> Face {
        let first = self.topology.polygons().range(face.index()).start;
        self.sources.as_ref().map_or(face, |sources| cage.topology.face(sources.corners[first]))
    }

    pub fn cage_vertex(&self, cage: &Cage, vertex: Vertex) -> Vertex {
        self.sources.as_ref().map_or(vertex, |sources| cage.topology.vertex(sources.vertices[vertex.index()]))
    }

    /// None for a diagonal.
    pub fn cage_edge(&self, edge: Edge) -> Option<Edge> {
        self.sources.as_ref().map_or(Some(edge), |sources| sources.edges[edge.index()])
    }

    /// The other vertices that stand for the same one of the cage's.
    pub(super) fn siblings(&self, cage: &Cage, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        let all = self.sources.as_ref().map(|sources| sources.siblings.get(self.cage_vertex(cage, vertex).index()));
        all.unwrap_or_default().iter().map(|&sibling| Vertex(sibling)).filter(move |&sibling| sibling != vertex)
    }

    /// Zero for a corner that has none.
    pub fn uv(&self, cage: &Cage, vertex: Vertex) -> Vec2 {
        self.sources.as_ref().and_then(|sources| cage.uv_at(sources.vertices[vertex.index()])).unwrap_or_default()
    }

    pub fn colour(&self, cage: &Cage, vertex: Vertex) -> Vec3 {
        match &self.sources {
            Some(sources) => cage.colour_at(sources.vertices[vertex.index()]),
            None => cage.data.colours.get(vertex.index()).copied().unwrap_or(Vec3::ONE),
        }
    }

    /// The sharpness that subdivision uses: boundary and non-manifold edges are infinitely sharp.
    pub fn edge_sharpness(&self, cage: &Cage, edge: Edge) -> f32 {
        match self.topology.edge_kind(edge) {
            EdgeKind::Interior => self.cage_edge(edge).map_or(0.0, |edge| cage.edge_sharpness(edge)),
            _ => INFINITELY_SHARP,
        }
    }

    /// The sharpness that subdivision uses for positions.
    pub fn vertex_sharpness(&self, cage: &Cage, vertex: Vertex) -> f32 {
        match self.topology.vertex_kind(vertex) {
            VertexKind::NonManifoldCorner => INFINITELY_SHARP,
            // An interpolating boundary that ran smoothly round a single triangle would fold it.
            VertexKind::Boundary if cage.scheme() == Scheme::Butterfly && self.topology.ring(vertex).len() == 2 => {
                INFINITELY_SHARP
            }
            _ => cage.vertex_sharpness(self.cage_vertex(cage, vertex)),
        }
    }
}
