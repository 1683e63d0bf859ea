//! Triangles on the CPU: whole, or in the chunks that they stream in.

use glam::{DVec3, Vec2, Vec3};

/// Triangles on the CPU. Faces share vertices, except that a sharp crease or a UV seam has one for each side, at one
/// position.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Points on the exact surface, in the model's units.
    pub positions: Vec<DVec3>,
    /// The surface's unit normal at each position.
    pub normals: Vec<Vec3>,
    /// Texture coordinates for each position, or none if the model has none.
    pub uvs: Vec<Vec2>,
    /// Indices, counter-clockwise about the normals.
    pub triangles: Vec<[u32; 3]>,
    /// The indices of each segment of each curve.
    pub segments: Vec<[u32; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MeshVertex {
    /// Its number in the whole mesh. Numbers first appear in order.
    pub number: u32,
    /// The number of its position, which the vertices on both sides of a crease share. These too appear in order.
    pub point: u32,
    pub position: DVec3,
    pub normal: Vec3,
    /// Zero where there is none.
    pub uv: Vec2,
    /// In sRGB, and white where there is none.
    pub colour: Vec3,
}

impl MeshVertex {
    /// Whether two patches' vertices at one point differ by no more than rounding.
    pub fn matches(&self, other: &Self) -> bool {
        self.normal.distance(other.normal) < 2e-3
            && self.uv.distance(other.uv) < 2e-6 * (1.0 + self.uv.length())
            && self.colour.distance(other.colour) < 2e-3
    }
}

/// How many vertices and points of a mesh have been numbered.
#[derive(Default)]
pub(crate) struct Numbers {
    vertices: u32,
    points: u32,
}

impl Numbers {
    pub fn new_vertex(&mut self) -> u32 {
        self.vertices += 1;
        self.vertices - 1
    }

    pub fn new_point(&mut self) -> u32 {
        self.points += 1;
        self.points - 1
    }
}

/// Some triangles or line segments of one subset of one shape, with every vertex that they use.
#[derive(Debug, Default)]
pub(crate) struct MeshChunk {
    /// The index of the shape in its scene.
    pub shape: usize,
    /// The node that has put it in the world's frame, or None while it is in its shape's.
    pub node: Option<usize>,
    pub subset: u32,
    pub has_uvs: bool,
    pub vertices: Vec<MeshVertex>,
    /// Indices into `vertices`.
    pub triangles: Vec<[u32; 3]>,
    pub segments: Vec<[u32; 2]>,
}

impl MeshChunk {
    /// With this many vertices it is large enough to hand on. The bound keeps a chunk within a core's cache.
    pub const FULL: usize = 1 << 15;

    pub fn is_full(&self) -> bool {
        self.vertices.len() >= Self::FULL
    }

    /// Empties it, and keeps its memory.
    pub fn clear(&mut self) {
        self.vertices.clear();
        self.triangles.clear();
        self.segments.clear();
    }

    /// The corners of each triangle, but for those that have two at one place once they are rounded to `f32`. Without
    /// them a closed mesh is still closed.
    pub fn triangles_in_single_precision(&self) -> impl Iterator<Item = [DVec3; 3]> {
        let corners =
            self.triangles.iter().map(|triangle| triangle.map(|index| self.vertices[index as usize].position));
        corners.filter(|corners| {
            let [a, b, c] = corners.map(|corner| corner.as_vec3());
            a != b && b != c && c != a
        })
    }

    /// The vertices that no earlier chunk had. `count` is how many there have been, and is kept up.
    pub fn new_vertices<'a>(&'a self, count: &'a mut u32) -> impl Iterator<Item = &'a MeshVertex> {
        self.vertices.iter().filter(|vertex| (vertex.number == *count).then(|| *count += 1).is_some())
    }
}
