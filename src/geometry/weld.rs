//! Merges a cage's vertices that lie at one position.

use rustc_hash::FxHashMap;

use super::{Cage, CageBuilder, CornerData, EdgeKind, Vertex, position_key};
use crate::Result;

impl Cage {
    /// This cage with every face using the first of the vertices at each position. Vertices and faces keep their
    /// numbers in the file, and where two creases or corners merge, the sharper one stays.
    pub(crate) fn welded(&self) -> Result<Self> {
        let (topology, data) = (&self.topology, &self.data);
        let mut first_at = FxHashMap::default();
        let mut merged: Vec<u32> = (0..self.points().len() as u32).collect();
        for vertex in topology.vertices() {
            merged[vertex.index()] = *first_at.entry(position_key(self.point(vertex))).or_insert(vertex.0);
        }

        let mut builder = CageBuilder::default();
        let mut holes = Vec::new();
        for face in topology.faces() {
            while builder.offered() < data.numbers[face.index()] as usize {
                builder.add_face(&[], 0)?;
            }
            let corners = topology.corners(face).map(|corner| CornerData {
                vertex: merged[topology.vertex(corner).index()],
                uv: data.corner_uvs.get(corner.index()).copied(),
                shading: data.shading[corner.index()],
            });
            if builder.add_face(&corners.collect::<Vec<_>>(), data.parts[face.index()])? {
                holes.push(self.is_hole(face));
            }
        }

        let mut cage = builder.finish(self.points().to_vec(), data.uvs.clone(), data.colours.clone())?;
        for (ends, sharpness) in self.creases() {
            let [from, to] = ends.map(|end| Vertex(merged[end as usize]));
            if let Some(edge) = cage.topology.find_edge(from, to) {
                cage.set_edge(edge, Some(sharpness.max(cage.crease(edge).unwrap_or(0.0))));
            }
        }
        for (vertex, sharpness) in self.corners() {
            let vertex = Vertex(merged[vertex as usize]);
            cage.set_corner(vertex.0, sharpness.max(cage.corner(vertex)))?;
        }
        (0..).zip(holes).try_for_each(|(face, hole)| cage.set_hole(face, hole))?;
        cage.set_border_mode(self.border_mode());
        if self.scheme() != self.default_scheme() {
            cage.set_scheme(self.scheme());
        }
        cage.smooth_triangles = self.smooth_triangles;
        Ok(cage)
    }

    /// Whether most edges are borders that welding would close.
    pub(crate) fn has_loose_faces(&self) -> bool {
        let topology = &self.topology;
        let borders = topology.edges().filter(|&edge| topology.edge_kind(edge) == EdgeKind::Border).count();
        if 2 * borders <= topology.edge_count() {
            return false;
        }
        let mut positions: Vec<_> = topology.vertices().map(|vertex| position_key(self.point(vertex))).collect();
        let vertices = positions.len();
        positions.sort_unstable();
        positions.dedup();
        4 * positions.len() <= 3 * vertices
    }
}
