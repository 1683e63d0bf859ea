//! The control mesh after some steps of subdivision, for the step view and for measuring. The surface never passes
//! through these meshes: the GPU goes straight to the limit.

mod butterfly;
mod creased;
mod doo_sabin;
mod integration;
mod limit_foot;

use glam::DVec3;

use super::{Cage, Edge, FaceVarying, Halfedge, Scheme, Topology, Vertex};
use crate::Result;
use crate::geometry::Polygons;

impl Cage {
    /// A cage that has the same limit surface, `steps` finer.
    pub(crate) fn stepped(&self, steps: u8) -> Result<Self> {
        let mut cage = self.as_subdivided()?;
        for step in 0..steps {
            cage = cage.step(step == 0)?;
        }
        Ok(cage)
    }

    fn step(&self, is_first: bool) -> Result<Self> {
        let mut next = match self.scheme() {
            Scheme::CatmullClark | Scheme::Loop | Scheme::Bilinear => creased::step(self)?,
            Scheme::None => self.clone(),
            Scheme::DooSabin => doo_sabin::step(self, is_first)?,
            Scheme::Butterfly => butterfly::step(self)?,
        };
        next.set_scheme(self.scheme());
        Ok(next)
    }

    /// How far each of the first Butterfly steps moves the mesh, once its points are mapped. It stops at `most_faces`.
    pub(crate) fn butterfly_rises(&self, map: impl Fn(DVec3) -> DVec3, most_faces: usize) -> Result<Vec<f64>> {
        let mut cage = self.as_subdivided()?;
        cage.set_points(cage.points().iter().map(|&point| map(point)).collect::<Vec<_>>())?;
        let mut rises = vec![butterfly::largest_rise(&cage)];
        while (1..=most_faces / 4).contains(&cage.topology.face_count()) {
            cage = butterfly::step(&cage)?;
            rises.push(butterfly::largest_rise(&cage));
        }
        Ok(rises)
    }

    /// The mesh that the scheme starts from, with every pin made a corner.
    fn as_subdivided(&self) -> Result<Self> {
        let face_varying = FaceVarying::shape(self)?;
        let topology = &face_varying.topology;
        let points = (0..topology.vertex_count() as u32)
            .map(|vertex| self.point(face_varying.cage_vertex(self, Vertex(vertex))));
        let mut cage = Self::new(points, topology.polygons().iter())?;
        topology.edges().for_each(|edge| cage.set_edge(edge, Some(face_varying.edge_sharpness(self, edge))));
        topology
            .vertices()
            .try_for_each(|vertex| cage.set_corner(vertex.0, face_varying.vertex_sharpness(self, vertex)))?;
        cage.set_scheme(self.scheme());
        cage.smooth_triangles = self.smooth_triangles;
        Ok(cage)
    }

    fn far_end(&self, halfedge: Halfedge) -> DVec3 {
        self.point(self.topology.vertex(self.topology.next(halfedge)))
    }
}

/// New points are numbered vertices first, then edges, then faces.
fn middle(topology: &Topology, edge: Edge) -> u32 {
    topology.vertex_count() as u32 + edge.0
}

/// Each triangle as four, or each face as a quad at each corner.
fn split_faces(topology: &Topology, into_triangles: bool) -> Polygons {
    let mut polygons = Polygons::default();
    let side = |halfedge| middle(topology, topology.edge(halfedge));
    for face in topology.faces() {
        let centre = (!into_triangles).then_some((topology.vertex_count() + topology.edge_count()) as u32 + face.0);
        for halfedge in topology.halfedges(face) {
            polygons.push(
                [topology.vertex(halfedge).0, side(halfedge)]
                    .into_iter()
                    .chain(centre)
                    .chain([side(topology.previous(halfedge))]),
            );
        }
        if into_triangles {
            polygons.push(topology.halfedges(face).map(side));
        }
    }
    polygons
}
