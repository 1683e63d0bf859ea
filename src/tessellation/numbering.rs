//! Numbers the vertices of a streamed mesh, so that faces share them along borders.
//!
//! On the GPU every patch has vertices of its own. Here those that name the same point of the same owner become one,
//! by that name and never by distance. A shared point is remembered only until the last patch that uses it has passed.

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use super::patch::{Patch, Placement, Shape, SharedPoint, Vertex};
use crate::Result;
use crate::geometry::Frame;

/// One run's placements, and the contents of its store.
pub(super) struct RunData<'a> {
    pub first_patch: usize,
    pub placements: &'a [Placement],
    pub triangles: &'a [[u32; 3]],
    pub vertices: &'a [Vertex],
    pub uvs: Option<&'a [Vertex]>,
    pub colours: Option<&'a [Vertex]>,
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
    fn matches(&self, other: &Self) -> bool {
        self.normal.distance(other.normal) < 2e-3
            && self.uv.distance(other.uv) < 2e-6 * (1.0 + self.uv.length())
            && self.colour.distance(other.colour) < 2e-3
    }
}

/// Some triangles or line segments of one part, with every vertex that they use.
#[derive(Debug, Default)]
pub(crate) struct Piece {
    pub part: u32,
    pub has_uvs: bool,
    pub vertices: Vec<MeshVertex>,
    /// Indices into `vertices`.
    pub triangles: Vec<[u32; 3]>,
    pub segments: Vec<[u32; 2]>,
}

impl Piece {
    /// The vertices that no earlier piece had. `count` is how many there have been, and is kept up.
    pub fn new_vertices<'a>(&'a self, count: &'a mut u32) -> impl Iterator<Item = &'a MeshVertex> {
        self.vertices.iter().filter(|vertex| (vertex.number == *count).then(|| *count += 1).is_some())
    }
}

const PIECE_VERTICES: usize = 1 << 15;
const UNSEEN: u32 = u32::MAX;

pub(super) struct Numbering {
    frame: Frame,
    /// For each patch, the last patch that shares one of its points.
    last_users: Vec<u32>,
    shared: FxHashMap<SharedPoint, Vec<MeshVertex>>,
    vertices: u32,
    points: u32,
}

impl Numbering {
    pub fn new(patches: &[Patch], frame: Frame) -> Self {
        let mut last_users = vec![0; patches.len()];
        for (index, patch) in patches.iter().enumerate() {
            patch.owners().chain([index]).for_each(|owner| last_users[owner] = index as u32);
        }
        Self { frame, last_users, shared: FxHashMap::default(), vertices: 0, points: 0 }
    }

    pub fn cut_into_pieces(
        &mut self,
        patches: &[Patch],
        data: &RunData,
        take: &mut dyn FnMut(&Piece) -> Result<()>,
    ) -> Result<()> {
        let patches = &patches[data.first_patch..][..data.placements.len()];
        let first = data.placements[0].first_vertex as usize;
        let names = name_borders(patches, data.placements);
        let mut piece = Piece::default();
        let mut in_piece = vec![UNSEEN; names.len()];
        let mut seen = Vec::new();
        for (index, (patch, placement)) in patches.iter().zip(data.placements).enumerate() {
            let count = patch.shape().room(placement.level as u8).triangles as usize;
            for triangle in &data.triangles[placement.first_triangle as usize..][..count] {
                let [a, b, c] = triangle.map(|vertex| names[vertex as usize - first].ok_or(vertex));
                let is_line = patch.shape() == Shape::Line;
                if !is_line && (a == b || b == c || c == a) {
                    continue;
                }
                let corners = triangle.map(|vertex| {
                    let vertex = vertex as usize - first;
                    if in_piece[vertex] == UNSEEN {
                        in_piece[vertex] = piece.vertices.len() as u32;
                        seen.push(vertex);
                        piece.vertices.push(self.number(data, first + vertex, names[vertex], is_line));
                    }
                    in_piece[vertex]
                });
                if is_line { piece.segments.push([corners[0], corners[1]]) } else { piece.triangles.push(corners) }
            }
            if piece.vertices.len() >= PIECE_VERTICES
                || patches.get(index + 1).is_none_or(|next| next.part != patch.part)
            {
                take(&Piece { part: patch.part, has_uvs: data.uvs.is_some(), ..std::mem::take(&mut piece) })?;
                seen.drain(..).for_each(|vertex| in_piece[vertex] = UNSEEN);
            }
        }
        let next_patch = data.first_patch + patches.len();
        self.shared.retain(|point, _| self.last_users[point.patch()] as usize >= next_patch);
        Ok(())
    }

    fn number(&mut self, data: &RunData, index: usize, name: Option<SharedPoint>, is_line: bool) -> MeshVertex {
        let stored = data.vertices[index];
        let mut vertex = MeshVertex {
            number: self.vertices,
            point: self.points,
            position: self.frame.model_from_unit(stored.position),
            normal: if is_line { Vec3::Z } else { stored.normal() },
            uv: data.uvs.map_or(Vec2::ZERO, |uvs| uvs[index].position.truncate()),
            colour: data.colours.map_or(Vec3::ONE, |colours| colours[index].position.clamp(Vec3::ZERO, Vec3::ONE)),
        };
        if let Some(name) = name {
            let here = self.shared.entry(name).or_default();
            if let Some(same) = here.iter().find(|other| other.matches(&vertex)) {
                return *same;
            }
            if let Some(first) = here.first() {
                (vertex.point, vertex.position) = (first.point, first.position);
            }
            here.push(vertex);
        }
        self.vertices += 1;
        self.points += u32::from(vertex.point == self.points);
        vertex
    }
}

/// For each of a run's vertices on the border of its patch, the name that it has in common with its neighbours'.
fn name_borders(patches: &[Patch], placements: &[Placement]) -> Vec<Option<SharedPoint>> {
    let mut names = Vec::new();
    for (patch, placement) in patches.iter().zip(placements) {
        let (shape, level, first) = (patch.shape(), placement.level as u8, names.len());
        names.resize(first + shape.room(level).vertices as usize, None);
        let names = &mut names[first..];
        let n = shape.cells(level);
        for side in 0..shape.sides() {
            names[shape.side_vertex(level, side, 0)] = Some(patch.corners[side].point(0, 1));
            for t in 1..n {
                names[shape.side_vertex(level, side, t)] = Some(patch.sides[side].point(t, n));
            }
        }
        if shape == Shape::Line {
            (names[0], names[n]) = (Some(patch.corners[0].point(0, 1)), Some(patch.corners[1].point(0, 1)));
        }
    }
    names
}
