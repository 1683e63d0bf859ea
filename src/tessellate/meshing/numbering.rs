//! Numbers the vertices of a streamed mesh, so that faces share them along boundaries.
//!
//! On the GPU every patch has vertices of its own. Here those that name the same point of the same owner become one,
//! by that name and never by distance. A shared point is remembered only until the last patch that uses it has passed.

use glam::{Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::geometry::{MeshChunk, MeshVertex, Normalisation};
use crate::tessellate::patches::patch::{Allocation, Domain, Patch, SharedPoint, Vertex};

/// One chunk's allocations, and the contents of its page.
pub(crate) struct ChunkData<'a> {
    pub first_patch: usize,
    pub allocations: &'a [Allocation],
    pub triangles: &'a [[u32; 3]],
    pub vertices: &'a [Vertex],
    pub uvs: Option<&'a [Vertex]>,
    pub colours: Option<&'a [Vertex]>,
}

const PIECE_VERTICES: usize = 1 << 15;
const UNSEEN: u32 = u32::MAX;

pub(crate) struct Numbering {
    normalisation: Normalisation,
    /// For each patch, the last patch that shares one of its points.
    last_users: Vec<u32>,
    shared: FxHashMap<SharedPoint, Vec<MeshVertex>>,
    vertices: u32,
    points: u32,
}

impl Numbering {
    pub fn new(patches: &[Patch], normalisation: Normalisation) -> Self {
        let mut last_users = vec![0; patches.len()];
        for (index, patch) in patches.iter().enumerate() {
            patch.owners().chain([index]).for_each(|owner| last_users[owner] = index as u32);
        }
        Self { normalisation, last_users, shared: FxHashMap::default(), vertices: 0, points: 0 }
    }

    pub fn cut_into_pieces(
        &mut self,
        patches: &[Patch],
        data: &ChunkData,
        take: &mut dyn FnMut(&MeshChunk) -> Result<()>,
    ) -> Result<()> {
        let patches = &patches[data.first_patch..][..data.allocations.len()];
        let first = data.allocations[0].first_vertex as usize;
        let names = name_boundaries(patches, data.allocations);
        let mut piece = MeshChunk::default();
        let mut in_piece = vec![UNSEEN; names.len()];
        let mut seen = Vec::new();
        for (index, (patch, allocation)) in patches.iter().zip(data.allocations).enumerate() {
            let count = patch.domain().capacity(allocation.level as u8).triangles as usize;
            for triangle in &data.triangles[allocation.first_triangle as usize..][..count] {
                let [a, b, c] = triangle.map(|vertex| names[vertex as usize - first].ok_or(vertex));
                let is_line = patch.domain() == Domain::Line;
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
                || patches.get(index + 1).is_none_or(|next| next.subset != patch.subset)
            {
                take(&MeshChunk { subset: patch.subset, has_uvs: data.uvs.is_some(), ..std::mem::take(&mut piece) })?;
                seen.drain(..).for_each(|vertex| in_piece[vertex] = UNSEEN);
            }
        }
        let next_patch = data.first_patch + patches.len();
        self.shared.retain(|point, _| self.last_users[point.patch()] as usize >= next_patch);
        Ok(())
    }

    fn number(&mut self, data: &ChunkData, index: usize, name: Option<SharedPoint>, is_line: bool) -> MeshVertex {
        let stored = data.vertices[index];
        let mut vertex = MeshVertex {
            number: self.vertices,
            point: self.points,
            position: self.normalisation.model_from_unit(stored.position),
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

/// For each of a chunk's vertices on the boundary of its patch, the name that it has in common with its neighbours'.
fn name_boundaries(patches: &[Patch], allocations: &[Allocation]) -> Vec<Option<SharedPoint>> {
    let mut names = Vec::new();
    for (patch, allocation) in patches.iter().zip(allocations) {
        let (domain, level, first) = (patch.domain(), allocation.level as u8, names.len());
        names.resize(first + domain.capacity(level).vertices as usize, None);
        let names = &mut names[first..];
        let n = domain.cells(level);
        for side in 0..domain.sides() {
            names[domain.side_vertex(level, side, 0)] = Some(patch.corners[side].point(0, 1));
            for t in 1..n {
                names[domain.side_vertex(level, side, t)] = Some(patch.sides[side].point(t, n));
            }
        }
        if domain == Domain::Line {
            (names[0], names[n]) = (Some(patch.corners[0].point(0, 1)), Some(patch.corners[1].point(0, 1)));
        }
    }
    names
}
