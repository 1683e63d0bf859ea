//! The control mesh after some steps of subdivision, for the step view. The surface never passes through these meshes:
//! the GPU goes straight to the limit.

mod butterfly;
mod creased;
mod doo_sabin;

use glam::DVec3;

use super::free_form::{Basis, FreeForm, Smoothing};
use super::{Cage, Corner, Edge, Polygons, Scheme, Topology, Variant, Vertex};
use crate::Result;

impl Cage {
    /// A cage that has the same limit surface, `steps` finer.
    pub(crate) fn stepped(&self, steps: u8) -> Result<Self> {
        let mut cage = self.as_subdivided()?;
        for step in 0..steps {
            let mut next = match self.scheme() {
                Scheme::CatmullClark | Scheme::Loop | Scheme::Bilinear => creased::step(&cage)?,
                Scheme::DooSabin => doo_sabin::step(&cage, step == 0)?,
                Scheme::Butterfly => butterfly::step(&cage)?,
            };
            next.set_scheme(self.scheme());
            cage = next;
        }
        Ok(cage)
    }

    /// The mesh that the scheme starts from, with every pin made a corner.
    fn as_subdivided(&self) -> Result<Self> {
        let variant = Variant::shape(self)?;
        let topology = &variant.topology;
        let points = (0..topology.vertex_count() as u32).map(|vertex| self.point(variant.cage_vertex(Vertex(vertex))));
        let mut cage = Self::new(points, topology.polygons().iter())?;
        topology.edges().for_each(|edge| cage.set_edge(edge, Some(variant.edge_sharpness(self, edge))));
        topology
            .vertices()
            .try_for_each(|vertex| cage.set_corner(vertex.0, variant.vertex_sharpness(self, vertex, false)))?;
        cage.set_scheme(self.scheme());
        cage.smooth_triangles = self.smooth_triangles;
        Ok(cage)
    }

    fn far_end(&self, corner: Corner) -> DVec3 {
        self.point(self.topology.vertex(self.topology.next(corner)))
    }
}

/// New points are numbered vertices first, then edges, then faces.
fn middle(topology: &Topology, edge: Edge) -> u32 {
    topology.vertex_count() as u32 + edge.0
}

/// Each triangle as four, or each face as a quad at each corner.
fn split_faces(topology: &Topology, into_triangles: bool) -> Polygons {
    let mut polygons = Polygons::default();
    let side = |corner| middle(topology, topology.edge(corner));
    for face in topology.faces() {
        let centre = (!into_triangles).then_some((topology.vertex_count() + topology.edge_count()) as u32 + face.0);
        for corner in topology.corners(face) {
            polygons.push(
                [topology.vertex(corner).0, side(corner)]
                    .into_iter()
                    .chain(centre)
                    .chain([side(topology.previous(corner))]),
            );
        }
        if into_triangles {
            polygons.push(topology.corners(face).map(side));
        }
    }
    polygons
}

impl FreeForm {
    /// The control polygon after `steps` of Chaikin's or the cubic rule, with a closed one's first point repeated.
    /// None for any other curve.
    pub fn stepped(&self, steps: u8) -> Option<Vec<DVec3>> {
        let Basis::Polyline { is_closed, smoothing: smoothing @ (Smoothing::Chaikin | Smoothing::Cubic), .. } =
            self.axes[0].basis
        else {
            return None;
        };
        let mut points: Vec<DVec3> = self.points.iter().map(|point| point.position).collect();
        for _ in 0..steps {
            let n = points.len();
            let around = |i: usize| {
                let (before, own, after) = (points[(i + n - 1) % n], points[i], points[(i + 1) % n]);
                match (smoothing, is_closed || i > 0, is_closed || i + 1 < n) {
                    (Smoothing::Chaikin, true, true) => vec![own.lerp(before, 0.25), own.lerp(after, 0.25)],
                    (Smoothing::Chaikin, false, _) => vec![own, own.lerp(after, 0.25)],
                    (Smoothing::Chaikin, ..) => vec![own.lerp(before, 0.25), own],
                    (_, true, true) => vec![(before + 6.0 * own + after) / 8.0, own.midpoint(after)],
                    (_, false, _) => vec![own, own.midpoint(after)],
                    _ => vec![own],
                }
            };
            points = (0..n).flat_map(around).collect();
        }
        points.extend_from_within(..usize::from(is_closed));
        Some(points)
    }
}
