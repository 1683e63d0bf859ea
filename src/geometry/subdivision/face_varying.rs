//! The mesh that is really subdivided, where that is not the cage itself: the cage cut into triangles, or its UV mesh.

use std::sync::Arc;

use glam::DVec3;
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
    corners: Vec<Halfedge>,
    /// For each vertex, the cage's, and its index among the UVs.
    vertices: Vec<(Vertex, Option<u32>)>,
    /// None for a diagonal.
    edges: Vec<Option<Edge>>,
}

impl FaceVarying {
    /// The mesh of positions, for the cage's scheme.
    pub fn shape(cage: &Cage) -> Result<Self> {
        if cage.scheme().needs_triangles() && !cage.topology.is_all_triangles() {
            return Self::derive(cage, false);
        }
        Ok(Self { topology: Arc::clone(&cage.topology), sources: None })
    }

    /// The same faces, parted wherever their UVs are.
    pub fn uvs(cage: &Cage) -> Result<Self> {
        Self::derive(cage, true)
    }

    fn derive(cage: &Cage, by_uv: bool) -> Result<Self> {
        let original = &cage.topology;
        let (mut polygons, mut corners, mut vertices) = (Polygons::default(), Vec::new(), Vec::new());
        let mut numbers = FxHashMap::default();
        let mut add = |face: &[Halfedge]| {
            corners.extend_from_slice(face);
            polygons.push(face.iter().map(|&halfedge| {
                let uv = cage
                    .data
                    .corner_uvs
                    .get(halfedge.index())
                    .copied()
                    .filter(|&uv| by_uv && (uv as usize) < cage.data.uvs.len());
                // Some files give every corner a UV of its own, so it is their values that say where the seams are.
                let value = uv.map(|uv| (cage.data.uvs[uv as usize] + 0.0).to_array().map(f32::to_bits));
                *numbers.entry((original.vertex(halfedge), value)).or_insert_with(|| {
                    vertices.push((original.vertex(halfedge), uv));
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
        let topology = Topology::new(vertices.len(), polygons).map_err(|crowded| {
            Error::new(format!(
                "once cut into triangles, vertex {} has too many edges",
                vertices[crowded.0.index()].0.0 + 1
            ))
        })?;
        let edges = topology.edges().map(|edge| {
            let [from, to] = topology.ends(edge).map(|end| vertices[end.index()].0);
            original.find_edge(from, to)
        });
        let sources = Sources { edges: edges.collect(), corners, vertices };
        Ok(Self { topology: topology.into(), sources: Some(sources.into()) })
    }

    pub fn cage_face(&self, cage: &Cage, face: Face) -> Face {
        let first = self.topology.polygons().range(face.index()).start;
        self.sources.as_ref().map_or(face, |sources| cage.topology.face(sources.corners[first]))
    }

    pub fn cage_vertex(&self, vertex: Vertex) -> Vertex {
        self.sources.as_ref().map_or(vertex, |sources| sources.vertices[vertex.index()].0)
    }

    /// Zero for a corner that has none.
    pub fn uv(&self, cage: &Cage, vertex: Vertex) -> DVec3 {
        let uv = self.sources.as_ref().and_then(|sources| sources.vertices[vertex.index()].1);
        uv.map_or(DVec3::ZERO, |uv| cage.data.uvs[uv as usize].as_dvec2().extend(0.0))
    }

    /// The sharpness that subdivision uses: boundary and non-manifold edges are infinitely sharp.
    pub fn edge_sharpness(&self, cage: &Cage, edge: Edge) -> f32 {
        let source = self.sources.as_ref().map_or(Some(edge), |sources| sources.edges[edge.index()]);
        match self.topology.edge_kind(edge) {
            EdgeKind::Interior => source.map_or(0.0, |edge| cage.edge_sharpness(edge)),
            _ => INFINITELY_SHARP,
        }
    }

    /// With `pins_boundaries`, as UVs have it, every vertex on a seam or boundary stays where it is.
    pub fn vertex_sharpness(&self, cage: &Cage, vertex: Vertex, pins_boundaries: bool) -> f32 {
        match self.topology.vertex_kind(vertex) {
            VertexKind::NonManifoldCorner => INFINITELY_SHARP,
            VertexKind::Boundary | VertexKind::NonManifoldCrease if pins_boundaries => INFINITELY_SHARP,
            // An interpolating boundary that ran smoothly round a single triangle would fold it.
            VertexKind::Boundary if cage.scheme() == Scheme::Butterfly && self.topology.ring(vertex).len() == 2 => {
                INFINITELY_SHARP
            }
            _ => cage.vertex_sharpness(self.cage_vertex(vertex)),
        }
    }
}
