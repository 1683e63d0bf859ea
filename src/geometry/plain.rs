//! A cage as a plain mesh: its polygons cut into triangles, with the file's own normals. No GPU is needed, and no edges.
//!
//! The faces are taken a piece at a time. Within a piece, the corners at a point share a vertex if they look alike.

use glam::{DVec3, Vec3};

use super::concave::cut_if_concave;
use super::mesh::{MeshChunk, MeshVertex, Numbers};
use super::subdivision::{Cage, Face, Halfedge};
use crate::Result;

/// How many of a point's vertices a corner is compared with. It keeps the apex of a faceted cone from taking quadratic
/// time.
const MOST_COMPARED: usize = 16;

const NO_VERTEX: u32 = u32::MAX;

/// Some faces of one subset, with vertices of their own.
#[derive(Default)]
pub(crate) struct PlainPiece {
    pub subset: u32,
    /// For each vertex, the first corner that has it.
    pub vertices: Vec<Halfedge>,
    faces: Vec<Face>,
    /// For each corner of those faces, its vertex.
    corners: Vec<u32>,
}

impl PlainPiece {
    /// An n-gon has n - 2, or fewer if it is degenerate.
    pub fn most_triangles(&self) -> usize {
        self.corners.len() - 2 * self.faces.len()
    }

    /// Its triangles, for the cage's points as they are now.
    pub fn for_each_triangle(&self, cage: &Cage, mut take: impl FnMut([u32; 3])) {
        let mut first = 0;
        for &face in &self.faces {
            cage.for_each_triangle(face, |ranks| take(ranks.map(|rank| self.corners[first + rank])));
            first += cage.topology.sides(face);
        }
    }

    /// Frees all but the vertices. It has no triangles after this.
    pub fn forget_faces(&mut self) {
        (self.faces, self.corners) = Default::default();
    }
}

/// Gives each corner the file's normal, or else its face's. It is quickest when asked face by face.
pub(crate) struct PlainNormals<'a> {
    cage: &'a Cage,
    last: Option<(Face, Vec3)>,
}

impl<'a> PlainNormals<'a> {
    pub fn of(cage: &'a Cage) -> Self {
        Self { cage, last: None }
    }

    pub fn at(&mut self, corner: Halfedge) -> Vec3 {
        if let Some(own) = self.cage.normal_at(corner) {
            return own;
        }
        let face = self.cage.topology.face(corner);
        self.last.take_if(|last| last.0 != face);
        self.last.get_or_insert_with(|| (face, self.cage.face_normal(face).as_vec3().normalize_or(Vec3::Z))).1
    }
}

/// Finds the vertex of a piece that a corner can share, by a list for each point.
struct Sharing<N> {
    /// For each point, its latest vertex.
    latest: Vec<u32>,
    /// For each vertex, its normal, and the vertex before it at the same point.
    vertices: Vec<(N, u32)>,
}

impl<N: PartialEq> Sharing<N> {
    /// The corner's vertex, which is added to the piece if none there will do.
    fn vertex(&mut self, cage: &Cage, piece: &mut PlainPiece, corner: Halfedge, normal: N) -> u32 {
        let latest = &mut self.latest[cage.topology.vertex(corner).index()];
        let mut vertex = *latest;
        for _ in 0..MOST_COMPARED {
            let Some((known, earlier)) = self.vertices.get(vertex as usize) else { break };
            if *known == normal && cage.is_painted_alike(corner, piece.vertices[vertex as usize]) {
                return vertex;
            }
            vertex = *earlier;
        }
        self.vertices.push((normal, *latest));
        *latest = piece.vertices.len() as u32;
        piece.vertices.push(corner);
        *latest
    }

    fn forget(&mut self, cage: &Cage, piece: &PlainPiece) {
        piece.vertices.iter().for_each(|&corner| self.latest[cage.topology.vertex(corner).index()] = NO_VERTEX);
        self.vertices.clear();
    }
}

/// The first vertex that was handed over at a point, which later chunks may use again.
#[derive(Clone, Copy)]
struct FirstVertex {
    corner: Halfedge,
    normal: Vec3,
    number: u32,
    point: u32,
}

impl Cage {
    /// The faces that are not holes.
    pub(crate) fn plain_faces(&self) -> Vec<Face> {
        self.topology.faces().filter(|&face| !self.is_hole(face)).collect()
    }

    /// Hands over `faces`, one subset after another. A piece ends with the face that brings it to `most` vertices, or
    /// to twice as many triangles. Corners share a vertex only if `normal_of` agrees on them.
    pub(crate) fn for_each_plain_piece<N: PartialEq>(
        &self,
        mut faces: Vec<Face>,
        most: usize,
        mut normal_of: impl FnMut(Halfedge) -> N,
        mut take: impl FnMut(PlainPiece) -> Result<()>,
    ) -> Result<()> {
        let subset = |face: &Face| self.data.subsets[face.index()];
        faces.sort_by_key(subset);

        let mut sharing = Sharing { latest: vec![NO_VERTEX; self.points().len()], vertices: Vec::new() };
        let mut piece = PlainPiece::default();
        for (index, &face) in faces.iter().enumerate() {
            piece.faces.push(face);
            for corner in self.topology.halfedges(face) {
                let vertex = sharing.vertex(self, &mut piece, corner, normal_of(corner));
                piece.corners.push(vertex);
            }
            let is_full = piece.vertices.len() >= most || piece.most_triangles() >= 2 * most;
            if is_full || faces.get(index + 1).map(subset) != Some(subset(&face)) {
                piece.subset = subset(&face);
                sharing.forget(self, &piece);
                take(std::mem::take(&mut piece))?;
            }
        }
        Ok(())
    }

    /// How many triangles [`for_each_plain_chunk`](Self::for_each_plain_chunk) gives.
    pub(crate) fn plain_triangle_count(&self) -> u64 {
        let mut count = 0;
        for face in self.plain_faces() {
            self.for_each_triangle(face, |_| count += 1);
        }
        count
    }

    /// Hands over the pieces as chunks of a mesh, with their vertices numbered on from `numbers`.
    pub(crate) fn for_each_plain_chunk(
        &self,
        shape: usize,
        numbers: &mut Numbers,
        take: &mut dyn FnMut(&MeshChunk) -> Result<()>,
    ) -> Result<()> {
        let mut chunk = MeshChunk { shape, has_uvs: !self.data.corner_uvs.is_empty(), ..MeshChunk::default() };
        let mut firsts: Vec<Option<FirstVertex>> = vec![None; self.points().len()];
        let (mut to_compare, mut normals) = (PlainNormals::of(self), PlainNormals::of(self));
        let take_piece = |piece: PlainPiece| {
            chunk.clear();
            chunk.subset = piece.subset;
            for &corner in &piece.vertices {
                let (vertex, normal) = (self.topology.vertex(corner), normals.at(corner));
                let first = *firsts[vertex.index()].get_or_insert_with(|| FirstVertex {
                    corner,
                    normal,
                    number: numbers.new_vertex(),
                    point: numbers.new_point(),
                });
                let is_first = normal == first.normal && self.is_painted_alike(corner, first.corner);
                chunk.vertices.push(MeshVertex {
                    number: if is_first { first.number } else { numbers.new_vertex() },
                    point: first.point,
                    position: self.point(vertex),
                    normal,
                    uv: self.uv_at(corner).unwrap_or_default(),
                    colour: self.colour_at(corner),
                });
            }
            piece.for_each_triangle(self, |triangle| chunk.triangles.push(triangle));
            take(&chunk)
        };
        self.for_each_plain_piece(self.plain_faces(), MeshChunk::FULL, |corner| to_compare.at(corner), take_piece)
    }

    /// Whether two corners at one point have the same UV and colour.
    fn is_painted_alike(&self, a: Halfedge, b: Halfedge) -> bool {
        self.uv_at(a) == self.uv_at(b)
            && (self.data.corner_colours.is_empty() || self.colour_at(a) == self.colour_at(b))
    }

    /// Hands over each triangle's corners, by their places in the face. A convex face is a fan, and any other is cut by
    /// ear clipping.
    pub(super) fn for_each_triangle(&self, face: Face, mut take: impl FnMut([usize; 3])) {
        let vertices = self.topology.polygons().get(face.index());
        if vertices.len() == 3 {
            return take([0, 1, 2]);
        }
        let mut offer = |corners: [usize; 3]| {
            // A face may pass through a vertex twice.
            let [a, b, c] = corners.map(|corner| vertices[corner]);
            if a != b && b != c && c != a {
                take(corners);
            }
        };
        let point = |corner: usize| -> DVec3 { self.points()[vertices[corner] as usize] };
        match cut_if_concave(vertices.len(), point) {
            Some(triangles) => triangles.into_iter().for_each(offer),
            None => (2..vertices.len()).for_each(|last| offer([0, last - 1, last])),
        }
    }
}
