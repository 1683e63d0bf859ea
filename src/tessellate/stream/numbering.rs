//! Numbers the vertices of a streamed mesh, so that faces share them along boundaries.
//!
//! On the GPU every patch has vertices of its own, and the `name_points` stage gives those on its boundary the name of
//! their owner's point. Here vertices with one name become one, never by distance. A shared point is remembered only
//! until the last patch that uses it has passed.

use glam::{DAffine3, DMat3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use crate::Result;
use crate::geometry::{MeshChunk, MeshVertex, Numbers, cofactors};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::patches::items::Item;
use crate::tessellate::patches::patch::{Allocation, PointName, Vertex};

/// A page, read back.
pub(super) struct PageData {
    pub triangles: Vec<[u32; 3]>,
    pub names: Vec<PointName>,
    pub vertices: Vec<Vertex>,
    /// Empty if no patch has any.
    pub uvs: Vec<Vertex>,
    pub colours: Vec<Vertex>,
}

/// An item, and the way from its unit space to its shape's frame.
struct Source {
    item: Item,
    shape_from_unit: DAffine3,
    /// None where normals stay as they are.
    normal_matrix: Option<DMat3>,
}

impl Source {
    fn new(scene: &GpuScene, item: Item) -> Self {
        let frame = scene.frames.frame(item.shape);
        let shape_from_unit = frame.shape_from_unit();
        Self { item, shape_from_unit, normal_matrix: frame.is_stretched().then(|| cofactors(shape_from_unit.matrix3)) }
    }

    /// It has no numbers yet.
    fn vertex(&self, page: &PageData, index: usize) -> MeshVertex {
        let stored = page.vertices[index];
        let normal = match self.normal_matrix {
            _ if self.item.is_lines => Vec3::Z,
            Some(matrix) => (matrix * stored.normal().as_dvec3()).normalize().as_vec3(),
            None => stored.normal(),
        };
        let uv = page.uvs.get(index).filter(|_| self.item.has_uvs);
        let colour = page.colours.get(index).filter(|_| self.item.has_colours);
        MeshVertex {
            number: 0,
            point: 0,
            position: self.shape_from_unit.transform_point3(stored.position.as_dvec3()),
            normal,
            uv: uv.map_or(Vec2::ZERO, |uv| uv.position.truncate()),
            colour: colour.map_or(Vec3::ONE, |colour| colour.position.clamp(Vec3::ZERO, Vec3::ONE)),
        }
    }
}

const UNSEEN: u32 = u32::MAX;

pub(super) struct Numbering {
    pub numbers: Numbers,
    /// For each patch, the last patch that shares one of its points.
    last_users: Vec<u32>,
    shared: FxHashMap<PointName, Vec<MeshVertex>>,
    /// For each vertex of the page, its index in the mesh chunk that is being filled.
    in_chunk: Vec<u32>,
}

impl Numbering {
    pub fn new(scene: &GpuScene) -> Self {
        let mut last_users = vec![0; scene.patches.len()];
        for (index, patch) in scene.patches.iter().enumerate() {
            patch.owners().chain([index]).for_each(|owner| last_users[owner] = index as u32);
        }
        Self { numbers: Numbers::default(), last_users, shared: FxHashMap::default(), in_chunk: Vec::new() }
    }

    /// Hands over the patches that have these allocations, from `first_patch` on, one item at a time.
    pub fn cut_into_chunks(
        &mut self,
        scene: &GpuScene,
        page: &PageData,
        (first_patch, allocations): (usize, &[Allocation]),
        take: &mut dyn FnMut(&MeshChunk) -> Result<()>,
    ) -> Result<()> {
        let patches = &scene.patches[first_patch..][..allocations.len()];
        self.in_chunk.resize(page.vertices.len(), UNSEEN);
        let (mut chunk, mut seen) = (MeshChunk::default(), Vec::new());
        let mut source = Source::new(scene, scene.item_of(first_patch));
        for (index, allocation) in allocations.iter().enumerate() {
            for &triangle in &page.triangles[allocation.first_triangle as usize..][..allocation.triangles as usize] {
                let [a, b, c] = triangle.map(|vertex| page.names[vertex as usize].if_shared().ok_or(vertex));
                if source.item.is_lines || (a != b && b != c && c != a) {
                    let corners =
                        triangle.map(|vertex| self.add(&source, page, vertex as usize, &mut chunk, &mut seen));
                    if source.item.is_lines {
                        chunk.segments.push([corners[0], corners[1]]);
                    } else {
                        chunk.triangles.push(corners);
                    }
                }
            }
            let next = patches.get(index + 1).map(|next| next.item);
            if chunk.is_full() || next != Some(patches[index].item) {
                let Item { shape, subset, has_uvs, .. } = source.item;
                (chunk.shape, chunk.subset, chunk.has_uvs) = (shape, subset, has_uvs && !page.uvs.is_empty());
                take(&chunk)?;
                chunk.clear();
                seen.drain(..).for_each(|vertex| self.in_chunk[vertex] = UNSEEN);
                if let Some(next) = next {
                    source = Source::new(scene, scene.items.get(next));
                }
            }
        }
        let next_patch = first_patch + patches.len();
        self.shared.retain(|name, _| self.last_users[name.patch()] as usize >= next_patch);
        Ok(())
    }

    /// The index in `chunk` of one of the page's vertices, which is added if it is not there yet.
    fn add(
        &mut self,
        source: &Source,
        page: &PageData,
        index: usize,
        chunk: &mut MeshChunk,
        seen: &mut Vec<usize>,
    ) -> u32 {
        if self.in_chunk[index] == UNSEEN {
            self.in_chunk[index] = chunk.vertices.len() as u32;
            seen.push(index);
            chunk.vertices.push(self.numbered(source.vertex(page, index), page.names[index].if_shared()));
        }
        self.in_chunk[index]
    }

    fn numbered(&mut self, vertex: MeshVertex, name: Option<PointName>) -> MeshVertex {
        let numbers = &mut self.numbers;
        let Some(name) = name else {
            return MeshVertex { number: numbers.new_vertex(), point: numbers.new_point(), ..vertex };
        };
        let here = self.shared.entry(name).or_default();
        if let Some(same) = here.iter().find(|other| other.matches(&vertex)) {
            return *same;
        }
        let (point, position) = match here.first() {
            Some(first) => (first.point, first.position),
            None => (numbers.new_point(), vertex.position),
        };
        *here.push_mut(MeshVertex { number: numbers.new_vertex(), point, position, ..vertex })
    }
}
