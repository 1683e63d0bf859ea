//! Plain meshes on the GPU. They bypass the tessellator: the CPU fills pages of the same format.

use std::ops::Range;

use crate::Result;
use crate::geometry::{Cage, MeshChunk, MeshVertex, Numbers, Revisions};
use crate::gpu::Commands;
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::page::Page;
use crate::tessellate::patches::items::Item;
use crate::tessellate::patches::patch::{Capacity, Vertex};

/// One mesh chunk's place in a page.
#[derive(Clone, PartialEq)]
pub(super) struct Section {
    pub item: u32,
    pub page: usize,
    vertices: Range<u32>,
    pub triangles: Range<u32>,
}

#[derive(Default)]
pub(super) struct PlainMeshes {
    pub pages: Vec<Page>,
    pub sections: Vec<Section>,
    /// For each plain mesh, how it was when last written, and its first section.
    members: Vec<(Revisions, usize)>,
}

/// The most that the CPU holds of a page before it goes to the GPU.
const PAGE_BYTES: u64 = 32 << 20;

/// Whole sections that lie end to end in a page, as the GPU takes them.
#[derive(Default)]
struct Staged {
    first_vertex: u32,
    first_triangle: u32,
    positions: Vec<Vertex>,
    items: Vec<u32>,
    triangles: Vec<[u32; 3]>,
    /// Each ends with the last section that has any.
    uvs: Vec<Vertex>,
    colours: Vec<Vertex>,
}

impl Staged {
    fn capacity(&self) -> Capacity {
        Capacity { vertices: self.positions.len() as u64, triangles: self.triangles.len() as u64 }
    }

    fn add(&mut self, scene: &GpuScene, cage: &Cage, chunk: &MeshChunk, page: usize) -> Section {
        let (item, frame) = (Item::of_cage(chunk.shape, cage, chunk.subset), scene.frames.frame(chunk.shape));
        let (number, earlier) = (scene.items.find(item), self.positions.len());
        let first_vertex = self.first_vertex + earlier as u32;
        let first_triangle = self.first_triangle + self.triangles.len() as u32;
        let normal_matrix = frame.normal_matrix();
        self.positions.extend(chunk.vertices.iter().map(|vertex| {
            Vertex::new(frame.unit_from_shape(vertex.position).as_vec3(), normal_matrix * vertex.normal)
        }));
        self.items.resize(self.positions.len(), number);
        self.triangles.extend(chunk.triangles.iter().map(|triangle| triangle.map(|index| first_vertex + index)));
        let add_values = |values: &mut Vec<Vertex>, value: fn(&MeshVertex) -> glam::Vec3| {
            values.resize(earlier, bytemuck::Zeroable::zeroed());
            values.extend(chunk.vertices.iter().map(|vertex| Vertex { position: value(vertex), packed: 0 }));
        };
        if item.has_uvs {
            add_values(&mut self.uvs, |vertex| vertex.uv.extend(0.0));
        }
        if item.has_colours {
            add_values(&mut self.colours, |vertex| vertex.colour);
        }
        Section {
            item: number,
            page,
            vertices: first_vertex..first_vertex + chunk.vertices.len() as u32,
            triangles: first_triangle..first_triangle + chunk.triangles.len() as u32,
        }
    }

    fn write(self, commands: &mut Commands, page: &mut Page) {
        let (gpu, first) = (commands.gpu, self.first_vertex as usize);
        commands.write_at(page.indices_to_fill(gpu), self.first_triangle as usize, &self.triangles);
        commands.write_at(page.items_to_fill(gpu), first, &self.items);
        let all = [(Attribute::Position, self.positions), (Attribute::Uv, self.uvs), (Attribute::Colour, self.colours)];
        for (attribute, values) in all.into_iter().filter(|(_, values)| !values.is_empty()) {
            commands.write_at(page.attribute_to_fill(gpu, attribute), first, &values);
        }
    }
}

impl PlainMeshes {
    pub fn new(commands: &mut Commands, scene: &GpuScene) -> Result<Self> {
        let (mut this, mut staged) = (Self::default(), Staged::default());
        let page_bytes = PAGE_BYTES.min(commands.gpu.tuning.max_binding);
        for (shape, cage) in scene.plain_meshes() {
            this.members.push((cage.revisions(), this.sections.len()));
            cage.for_each_plain_chunk(shape, &mut Numbers::default(), &mut |chunk| {
                let own = Capacity { vertices: chunk.vertices.len() as u64, triangles: chunk.triangles.len() as u64 };
                if !(staged.capacity() + own).fits(page_bytes) {
                    this.add_page(commands, std::mem::take(&mut staged));
                }
                this.sections.push(staged.add(scene, cage, chunk, this.pages.len()));
                Ok(())
            })?;
        }
        this.add_page(commands, staged);
        Ok(this)
    }

    fn add_page(&mut self, commands: &mut Commands, staged: Staged) {
        if !staged.triangles.is_empty() {
            let page = self.pages.push_mut(Page::new(staged.capacity()));
            staged.write(commands, page);
        }
    }

    /// Writes the meshes that have changed. Returns false if one no longer fits its sections.
    pub fn update(&mut self, commands: &mut Commands, scene: &GpuScene) -> Result<bool> {
        let mut fits = true;
        for (index, (shape, cage)) in scene.plain_meshes().enumerate() {
            let (revisions, first) = self.members[index];
            if revisions == cage.revisions() {
                continue;
            }
            self.members[index].0 = cage.revisions();
            let end = self.members.get(index + 1).map_or(self.sections.len(), |next| next.1);
            let mut sections = self.sections[first..end].iter();
            cage.for_each_plain_chunk(shape, &mut Numbers::default(), &mut |chunk| {
                let Some(old) = sections.next() else {
                    fits = false;
                    return Ok(());
                };
                let mut staged = Staged {
                    first_vertex: old.vertices.start,
                    first_triangle: old.triangles.start,
                    ..Staged::default()
                };
                fits &= staged.add(scene, cage, chunk, old.page) == *old;
                if fits {
                    staged.write(commands, &mut self.pages[old.page]);
                }
                Ok(())
            })?;
            fits &= sections.next().is_none();
        }
        Ok(fits)
    }

    pub fn vertex_count(&self) -> u64 {
        self.sections.iter().map(|section| section.vertices.len() as u64).sum()
    }
}
