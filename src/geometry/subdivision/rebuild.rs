//! Cages whose faces are another's, connected anew: welded, or turned over by a mirror.

use glam::{DAffine3, Vec3};
use rustc_hash::FxHashMap;

use super::{Cage, CageBuilder, CornerData, EdgeKind, Vertex};
use crate::Result;
use crate::geometry::{cofactors, position_key};

#[derive(Clone, Copy, PartialEq)]
enum Winding {
    Kept,
    Reversed,
}

impl Cage {
    /// This cage with every face using the first of the vertices at each position. Vertices and faces keep their
    /// numbers in the file, and where two creases or corners merge, the sharper one stays. Each corner keeps its UV,
    /// normal and colour.
    ///
    /// # Errors
    /// If a merged vertex would pass [`MAX_VALENCE`](crate::limits::MAX_VALENCE).
    pub fn welded(&self) -> Result<Self> {
        let topology = &self.topology;
        let mut first_at = FxHashMap::default();
        let mut merged: Vec<u32> = (0..self.points().len() as u32).collect();
        for vertex in topology.vertices() {
            merged[vertex.index()] = *first_at.entry(position_key(self.point(vertex))).or_insert(vertex.0);
        }
        self.rebuilt(&merged, Winding::Kept)
    }

    /// The same cage in another frame. Under a mirror its faces are reversed, so that outside stays outside.
    pub(crate) fn transformed(&self, transform: DAffine3) -> Result<Self> {
        let is_mirror = transform.matrix3.determinant() < 0.0;
        let mut cage = self.clone();
        if is_mirror {
            cage = self.rebuilt(&(0..self.points().len() as u32).collect::<Vec<_>>(), Winding::Reversed)?;
        }
        cage.set_points(self.points().iter().map(|&point| transform.transform_point3(point)))?;
        if !self.normals().is_empty() {
            let turn = cofactors(transform.matrix3) * if is_mirror { -1.0 } else { 1.0 };
            let turned = |normal: &Vec3| (turn * normal.as_dvec3()).normalize_or_zero().as_vec3();
            cage.set_normals(self.normals().iter().map(turned).collect());
        }
        Ok(cage)
    }

    /// `merged` has the vertex that takes each one's place.
    fn rebuilt(&self, merged: &[u32], winding: Winding) -> Result<Self> {
        let (topology, data) = (&self.topology, &self.data);
        let mut builder = CageBuilder::default();
        builder.set_normals(self.normals().iter().copied());
        builder.set_uv_rule(data.uv_rule);
        let differs = |vertex: usize| data.colours.get(vertex) != data.colours.get(merged[vertex] as usize);
        let moves_colours_to_corners = data.corner_colours.is_empty() && (0..merged.len()).any(differs);
        let (mut holes, mut corners, mut kept) = (Vec::new(), Vec::new(), 0);
        for face in topology.faces() {
            while builder.offered() < data.numbers[face.index()] as usize {
                builder.add_face(&[], 0)?;
            }
            corners.clear();
            for halfedge in topology.halfedges(face) {
                let vertex = topology.vertex(halfedge);
                let colour = data.corner_colours.get(halfedge.index()).copied();
                corners.push(CornerData {
                    vertex: merged[vertex.index()],
                    uv: data.corner_uvs.get(halfedge.index()).copied(),
                    normal: data.corner_normals.get(halfedge.index()).copied(),
                    colour: if moves_colours_to_corners { Some(vertex.0) } else { colour },
                    shading: self.shading_at(halfedge),
                });
            }
            if winding == Winding::Reversed {
                corners.reverse();
            }
            if builder.add_face(&corners, data.subsets[face.index()])? {
                holes.extend(self.is_hole(face).then_some(kept));
                kept += 1;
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
        holes.into_iter().try_for_each(|face| cage.set_hole(face, true))?;
        cage.set_border_mode(self.border_mode());
        cage.scheme = self.scheme;
        cage.smooth_triangles = self.smooth_triangles;
        Ok(cage)
    }

    /// Whether most edges are boundaries that welding would close.
    pub fn has_loose_faces(&self) -> bool {
        let topology = &self.topology;
        let boundaries = topology.edges().filter(|&edge| topology.edge_kind(edge) == EdgeKind::Boundary).count();
        if 2 * boundaries <= topology.edge_count() {
            return false;
        }
        let mut positions: Vec<_> = topology.vertices().map(|vertex| position_key(self.point(vertex))).collect();
        let vertices = positions.len();
        positions.sort_unstable();
        positions.dedup();
        4 * positions.len() <= 3 * vertices
    }
}
