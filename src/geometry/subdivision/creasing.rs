//! How a cage bends: the edges that ought to be creases, and the hollows that its surface covers.

use glam::DVec3;

use super::{Cage, Edge, Face, Scheme, Vertex};

impl Cage {
    /// The edges whose two faces meet at more than `degrees` from flat.
    pub fn edges_bent_beyond(&self, degrees: f64) -> Vec<[u32; 2]> {
        let topology = &self.topology;
        let normals: Vec<DVec3> = topology.faces().map(|face| self.face_normal(face)).collect();
        let is_bent = |&edge: &Edge| {
            let halfedge = topology.first_halfedge(edge);
            topology.twin(halfedge).is_some_and(|twin| {
                let [a, b] = [halfedge, twin].map(|halfedge| normals[topology.face(halfedge).index()]);
                // The slack keeps a right angle from being "more than 90" by rounding.
                a.cross(b).length().atan2(a.dot(b)).to_degrees() > degrees + 1e-6
            })
        };
        topology.edges().filter(is_bent).map(|edge| self.ends(edge)).collect()
    }

    /// The edges across which the file's normals or smoothing groups part.
    pub fn hard_edges(&self) -> Vec<[u32; 2]> {
        if self.data.shading.is_empty() {
            return Vec::new();
        }
        let topology = &self.topology;
        let is_hard = |&edge: &Edge| {
            let halfedge = topology.first_halfedge(edge);
            topology.twin(halfedge).is_some_and(|twin| {
                [(halfedge, topology.next(twin)), (topology.next(halfedge), twin)]
                    .iter()
                    .any(|&(a, b)| self.shading_at(a) != self.shading_at(b))
            })
        };
        topology.edges().filter(is_hard).map(|edge| self.ends(edge)).collect()
    }

    /// Roughly how far the surface lies above a vertex in a hollow, and zero elsewhere. When smooth, that is two thirds
    /// of the way to the plane of its neighbours. Each step of sharpness halves the pull of the edges that are softer.
    pub(crate) fn cover_over(&self, vertex: Vertex) -> DVec3 {
        if self.scheme() == Scheme::None {
            return DVec3::ZERO;
        }
        let ring = self.topology.ring(vertex);
        let offset = |ring_edge: usize| self.point(ring[ring_edge].far) - self.point(vertex);
        let normal = (0..ring.len())
            .map(|ring_edge| offset(ring_edge).cross(offset(ring[ring_edge].next.into())))
            .sum::<DVec3>()
            .normalize_or_zero();
        let mut sharpest = [(0.0, DVec3::ZERO); 4];
        for (index, ring_edge) in ring.iter().enumerate() {
            sharpest[3] = (self.edge_sharpness(ring_edge.edge), offset(index));
            sharpest.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        let smooth = (0..ring.len()).map(offset).sum::<DVec3>() / (1.5 * ring.len().max(1) as f64);
        let left = |sharpness: f32| 0.5f64.powf(sharpness.into());
        let moved = ((sharpest[0].1 + sharpest[1].1) / 6.0).lerp(smooth, left(sharpest[1].0));
        normal * moved.dot(normal).max(0.0) * left(sharpest[2].0.max(self.vertex_sharpness(vertex)))
    }

    /// The unit normal by Newell's method, or zero for a face with no area.
    pub(crate) fn face_normal(&self, face: Face) -> DVec3 {
        let vertices = self.topology.polygons().get(face.index());
        let offset = |vertex: u32| self.points()[vertex as usize] - self.points()[vertices[0] as usize];
        vertices.windows(2).map(|pair| offset(pair[0]).cross(offset(pair[1]))).sum::<DVec3>().normalize_or_zero()
    }
}
