//! A cage as a plain mesh: its polygons cut into triangles, with the file's own normals. No GPU is needed.

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::concave::cut_if_concave;
use super::mesh::{MeshChunk, MeshVertex, Numbers};
use super::subdivision::{Cage, Face, Halfedge};
use crate::Result;

impl Cage {
    /// How many triangles [`for_each_plain_chunk`](Self::for_each_plain_chunk) gives.
    pub(crate) fn plain_triangle_count(&self) -> u64 {
        let mut count = 0;
        for face in self.topology.faces().filter(|&face| !self.is_hole(face)) {
            self.for_each_triangle(face, |_| count += 1);
        }
        count
    }

    /// Hands over the faces that are not holes, one subset after another, with their vertices numbered on from
    /// `numbers`. A corner with no normal of its own has its face's.
    pub(crate) fn for_each_plain_chunk(
        &self,
        shape: usize,
        numbers: &mut Numbers,
        take: &mut dyn FnMut(&MeshChunk) -> Result<()>,
    ) -> Result<()> {
        let subset = |face: &Face| self.data.subsets[face.index()];
        let mut faces: Vec<Face> = self.topology.faces().filter(|&face| !self.is_hole(face)).collect();
        faces.sort_by_key(subset);

        let mut chunk = MeshChunk { shape, has_uvs: !self.data.corner_uvs.is_empty(), ..MeshChunk::default() };
        let mut points: Vec<Option<u32>> = vec![None; self.points().len()];
        let mut in_chunk = FxHashMap::default();
        for (index, &face) in faces.iter().enumerate() {
            let flat = self.face_normal(face).as_vec3().normalize_or(Vec3::Z);
            self.for_each_triangle(face, |halfedges| {
                let triangle = halfedges.map(|halfedge| {
                    let vertex = self.topology.vertex(halfedge).index();
                    let (normal, uv) = (self.normal_at(halfedge).unwrap_or(flat), self.uv_at(halfedge));
                    let key = (vertex, (normal + 0.0).to_array().map(f32::to_bits), uv.to_array().map(f32::to_bits));
                    *in_chunk.entry(key).or_insert_with(|| {
                        chunk.vertices.push(MeshVertex {
                            number: numbers.new_vertex(),
                            point: *points[vertex].get_or_insert_with(|| numbers.new_point()),
                            position: self.points()[vertex],
                            normal,
                            uv,
                            colour: self.data.colours.get(vertex).copied().unwrap_or(Vec3::ONE),
                        });
                        chunk.vertices.len() as u32 - 1
                    })
                });
                chunk.triangles.push(triangle);
            });
            if chunk.is_full() || faces.get(index + 1).map(subset) != Some(subset(&face)) {
                chunk.subset = subset(&face);
                take(&chunk)?;
                chunk.clear();
                in_chunk.clear();
            }
        }
        Ok(())
    }

    /// A convex face is a fan, and any other is cut by ear clipping.
    fn for_each_triangle(&self, face: Face, mut take: impl FnMut([Halfedge; 3])) {
        let polygons = self.topology.polygons();
        let (first, vertices) = (polygons.range(face.index()).start, polygons.get(face.index()));
        let mut offer = |corners: [usize; 3]| {
            // A face may pass through a vertex twice.
            let [a, b, c] = corners.map(|corner| vertices[corner]);
            if a != b && b != c && c != a {
                take(corners.map(|corner| Halfedge((first + corner) as u32)));
            }
        };
        if vertices.len() > 3 {
            let outline: Vec<DVec3> = vertices.iter().map(|&vertex| self.points()[vertex as usize]).collect();
            if let Some(triangles) = cut_if_concave(&outline) {
                return triangles.into_iter().for_each(offer);
            }
        }
        (2..vertices.len()).for_each(|last| offer([0, last - 1, last]));
    }

    fn normal_at(&self, halfedge: Halfedge) -> Option<Vec3> {
        let index = *self.data.corner_normals.get(halfedge.index())?;
        self.normals().get(index as usize).copied().filter(|&normal| normal != Vec3::ZERO)
    }

    fn uv_at(&self, halfedge: Halfedge) -> Vec2 {
        let index = self.data.corner_uvs.get(halfedge.index());
        index.and_then(|&index| self.data.uvs.get(index as usize)).copied().unwrap_or_default()
    }
}
