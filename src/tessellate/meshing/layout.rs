//! Where each patch's triangles go, and the stages that every kind of geometry shares.
//!
//! Batches are cut once for each scene, by the size of their control data. Pages are cut for each choice of levels,
//! by the size of their triangles. A chunk is what one batch and one page have in common, and is the unit of dispatch.
//! Stages that pass something between neighbours go over each pair of a chunk and an owner chunk: one that owns some of
//! its sides or corners.

use std::ops::Range;

use bytemuck::Zeroable;
use wgpu::Buffer;

use crate::Result;
use crate::error::bail;
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::meshing::{
    allocate, edge_slots, name_points, owner_chunk, side_levels, stitch, triangulate, vertex_items,
};
pub(crate) use crate::shaders::tessellate::patches::chunk::Totals;
use crate::shaders::tessellate::patches::{chunk, output, plan};
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::page::Page;
use crate::tessellate::patches::jobs::{ChunkFacts, Jobs, List};
use crate::tessellate::patches::patch::{Allocation, Capacity, Domain, Levels, Patch};

impl Totals {
    /// Whether a view got less than it asked for, because of the budget.
    pub fn is_coarsened(&self) -> bool {
        self.bias > 0 && self.shortfall == 0
    }

    /// The lowest and highest levels in use.
    pub fn level_range(&self) -> [u8; 2] {
        [self.levels.trailing_zeros() % 32, self.levels.checked_ilog2().unwrap_or(0)].map(|level| level as u8)
    }

    /// Whether the last view changed any level.
    pub fn is_reallocated(&self) -> bool {
        self.reallocated != 0
    }
}

/// Enough for one face at the highest level.
const STREAMING_BYTES: u64 = 32 << 20;

pub(crate) struct Chunk {
    pub batch: usize,
    pub patches: Range<usize>,
    pub page: usize,
    owner_chunks: Vec<usize>,
    facts: ChunkFacts,
    pub resources: chunk::Resources,
    /// What a stage binds when this is its owner chunk.
    pub edge_slots: edge_slots::Resources,
    pub as_owner: owner_chunk::Resources,
}

pub(crate) struct Layout {
    pub chunks: Vec<Chunk>,
    /// The capacity that each page needs.
    pub pages: Vec<Capacity>,
    pub totals: Buffer,
    /// For each of the scene's first `item_count` draw items, how many of its triangles have area.
    pub item_triangles: Buffer,
    pub item_count: usize,
    /// A bit for each level that it was made with.
    levels: u32,
}

impl Layout {
    pub fn empty(gpu: &Gpu) -> Self {
        Self::for_items(gpu, 0)
    }

    fn for_items(gpu: &Gpu, item_count: usize) -> Self {
        Self {
            chunks: Vec::new(),
            pages: vec![Capacity::default()],
            totals: gpu.array::<Totals>("totals", 1),
            item_triangles: gpu.array::<u32>("item_triangles", item_count),
            item_count,
            levels: 0,
        }
    }

    /// Lays out patches at the given levels, in pages whose buffers hold up to `page_bytes`.
    pub fn new(gpu: &Gpu, scene: &GpuScene, levels: &[Levels], page_bytes: u64) -> Result<Self> {
        let mut layout = Self::for_items(gpu, scene.items.all().len());
        for (batch, range) in scene.batches.iter().map(|batch| batch.patches.clone()).enumerate() {
            let mut first = range.start;
            let mut capacity = Capacity::default();
            for index in range.clone() {
                let patch = &scene.patches[index];
                let own = patch.domain().capacity(levels[index].grid());
                // At level 0 an n-gon's triangles join its subquads, so it must not be cut.
                let ahead = match (patch.domain(), levels[index].grid(), patch.rank) {
                    (Domain::Subquad, 0, 0) => {
                        let siblings = scene.patches[index + 1..range.end].iter().take_while(|next| next.rank > 0);
                        siblings.fold(own, |capacity, _| capacity + own)
                    }
                    _ => own,
                };
                if !ahead.fits(page_bytes) {
                    bail!(Limit: "one face at level {} is too large for this device's buffers", levels[index].grid());
                }
                if !(layout.pages[layout.pages.len() - 1] + capacity + ahead).fits(page_bytes) {
                    layout.add_chunk(gpu, scene, levels, batch, first..index, capacity);
                    layout.pages.push(Capacity::default());
                    (first, capacity) = (index, Capacity::default());
                }
                capacity = capacity + own;
            }
            layout.add_chunk(gpu, scene, levels, batch, first..range.end, capacity);
        }
        layout.find_owner_chunks(scene);
        layout.levels = levels.iter().fold(0, |bits, levels| bits | 1 << levels.grid());
        Ok(layout)
    }

    /// A layout whose pages take turns in one [`shared_page`](Self::shared_page).
    pub fn for_streaming(gpu: &Gpu, scene: &GpuScene, levels: &[Levels]) -> Result<Self> {
        Self::new(gpu, scene, levels, gpu.tuning.max_binding.min(STREAMING_BYTES))
    }

    pub fn can_hold_a_face_at(gpu: &Gpu, level: u8) -> bool {
        Domain::Quad.capacity(level).fits(gpu.tuning.max_binding)
    }

    pub fn shared_page(&self) -> Page {
        Page::new(self.pages.iter().copied().fold(Capacity::default(), Capacity::max))
    }

    /// A layout for levels that the GPU will choose. Its pages hold the lowest, and must be
    /// [resized](Self::resize_pages) for any more.
    pub fn for_view(gpu: &Gpu, scene: &GpuScene) -> Result<Self> {
        let lowest: Vec<Levels> = scene.patches.iter().map(Patch::lowest_levels).collect();
        Self::new(gpu, scene, &lowest, gpu.tuning.max_binding / 2)
    }

    pub fn resize_pages(&mut self, pages: Vec<Capacity>) {
        self.pages = pages;
        for chunk in &mut self.chunks {
            chunk.facts.level = None;
            chunk.facts.vertices = self.pages[chunk.page].vertices;
        }
    }

    fn add_chunk(
        &mut self,
        gpu: &Gpu,
        scene: &GpuScene,
        levels: &[Levels],
        batch: usize,
        patches: Range<usize>,
        capacity: Capacity,
    ) {
        if patches.is_empty() {
            return;
        }
        let page = self.pages.len() - 1;
        let uniform = chunk::Chunk {
            first_in_model: patches.start as u32,
            first_in_batch: (patches.start - scene.batches[batch].patches.start) as u32,
            patch_count: patches.len() as u32,
            opens_page: (self.pages[page] == Capacity::default()).into(),
        };
        self.pages[page] = self.pages[page] + capacity;
        let allocations: Vec<_> =
            patches.clone().map(|index| Allocation::new(&scene.patches[index], levels[index])).collect();
        let resources = chunk::Resources {
            chunk: gpu.uniform("chunk", uniform),
            patches: scene.batches[batch].buffer.clone(),
            allocations: gpu.upload("allocations", &allocations),
            totals: self.totals.clone(),
            dirty: gpu.array::<u32>("dirty", patches.len() + 1),
        };
        let slots = gpu.array::<u32>("edge_slots", edge_slots::SLOTS_PER_PATCH as usize * patches.len());
        let facts = ChunkFacts {
            patches: uniform.first_in_batch as usize..uniform.first_in_batch as usize + patches.len(),
            level: Some(levels[patches.start])
                .filter(|first| levels[patches.clone()].iter().all(|level| level == first))
                .map(Levels::grid),
            dirty: patches.len(),
            vertices: capacity.vertices,
        };
        self.chunks.push(Chunk {
            batch,
            patches,
            page,
            owner_chunks: Vec::new(),
            facts,
            edge_slots: edge_slots::Resources { edge_slots: slots },
            as_owner: owner_chunk::Resources { owner_chunk: resources.chunk.clone() },
            resources,
        });
    }

    fn find_owner_chunks(&mut self, scene: &GpuScene) {
        for index in 0..self.chunks.len() {
            let own = self.chunks[index].patches.clone();
            let others =
                scene.patches[own.clone()].iter().flat_map(|patch| patch.owners()).filter(|owner| !own.contains(owner));
            let mut owner_chunks: Vec<usize> =
                others.map(|owner| self.chunks.partition_point(|chunk| chunk.patches.end <= owner)).collect();
            owner_chunks.push(index);
            owner_chunks.sort_unstable();
            owner_chunks.dedup();
            self.chunks[index].owner_chunks = owner_chunks;
        }
    }

    /// Gives each patch its place, at the levels that the layout was made with. Every patch is then dirty.
    pub fn allocate(&mut self, commands: &mut Commands) {
        commands.write(&self.totals, &[Totals { reallocated: 1, levels: self.levels, ..Totals::zeroed() }]);
        self.reallocate(commands);
    }

    /// Zeroes the totals before the GPU chooses levels. With `is_new`, every patch is dirty whatever it chooses.
    pub fn begin_choice(&self, commands: &mut Commands, is_new: bool) {
        commands.write(&self.totals, &[Totals { reallocated: is_new.into(), ..Totals::zeroed() }]);
    }

    /// Agrees the level of each side, and gives each patch its place. Only the GPU then knows how many are dirty.
    pub fn reallocate(&mut self, commands: &mut Commands) {
        self.clear_edge_slots(commands);
        commands.clear(&self.item_triangles, self.item_triangles.size());
        for stage in [side_levels::offer_levels, side_levels::settle_side_levels] {
            for (index, owner) in self.pairs() {
                let chunk = &self.chunks[index];
                commands.dispatch(stage(&owner.edge_slots, &owner.as_owner, &chunk.resources), chunk.patches.len());
            }
        }
        let counts = allocate::Resources { item_triangles: self.item_triangles.clone() };
        for chunk in &mut self.chunks {
            chunk.facts.dirty = chunk.patches.len();
            commands.dispatch(allocate::allocate(&counts, &chunk.resources), 1);
        }
    }

    /// Comes before one stage writes to the edge slots over all [`pairs`](Self::pairs), and another reads them.
    pub fn clear_edge_slots(&self, commands: &mut Commands) {
        for chunk in &self.chunks {
            let slots = &chunk.edge_slots.edge_slots;
            commands.clear(slots, slots.size());
        }
    }

    /// The index of each chunk, with each of its owner chunks.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, &Chunk)> {
        let chunks = self.chunks.iter().enumerate();
        chunks.flat_map(move |(index, chunk)| chunk.owner_chunks.iter().map(move |&owner| (index, &self.chunks[owner])))
    }

    /// Makes these patches, which ascend, the only dirty ones.
    pub fn mark_dirty(&mut self, commands: &mut Commands, dirty: &[usize]) {
        const { assert!(std::mem::offset_of!(Totals, reallocated) == 0) };
        commands.clear(&self.totals, size_of::<u32>() as u64);
        for chunk in &mut self.chunks {
            let [first, end] =
                [chunk.patches.start, chunk.patches.end].map(|at| dirty.partition_point(|&patch| patch < at));
            chunk.facts.dirty = end - first;
            let mut list = vec![chunk.facts.dirty as u32];
            if chunk.facts.dirty < chunk.patches.len() {
                list.extend(dirty[first..end].iter().map(|patch| (patch - chunk.patches.start) as u32));
            }
            commands.write(&chunk.resources.dirty, &list);
        }
    }

    /// Copies shared positions from their owners to the dirty patches.
    pub fn stitch(&self, commands: &mut Commands, pages: &[Page]) {
        for (index, owner) in self.pairs() {
            let chunk = &self.chunks[index];
            let [Some(ours), Some(theirs)] = [chunk, owner].map(|it| pages[it.page].attribute(Attribute::Position))
            else {
                continue;
            };
            let across_pages = chunk.page != owner.page;
            let owned = stitch::Resources {
                owner_allocations: owner.allocations().clone(),
                // Within a page this is not read, but something must be bound.
                owner_vertices: if across_pages { theirs.clone() } else { owner.allocations().clone() },
                across_pages,
            };
            let output = output::Resources { vertices: ours.clone(), curvature: false };
            commands
                .dispatch(stitch::stitch(&owner.as_owner, &owned, &chunk.resources, &output), 4 * chunk.facts.dirty);
        }
    }

    pub fn bytes(&self) -> u64 {
        self.totals.size() + self.item_triangles.size() + self.chunks.iter().map(Chunk::bytes).sum::<u64>()
    }
}

impl Chunk {
    /// Holds an [`Allocation`] for each patch.
    pub fn allocations(&self) -> &Buffer {
        &self.resources.allocations
    }

    /// The size of the buffers that are its alone.
    fn bytes(&self) -> u64 {
        let own = &self.resources;
        own.chunk.size() + own.allocations.size() + own.dirty.size() + self.edge_slots.bytes()
    }

    pub fn has_dirty(&self) -> bool {
        self.facts.dirty > 0
    }

    /// For stages that write or read one attribute in `page`.
    pub fn jobs(&self, commands: &mut Commands, page: &mut Page, attribute: Attribute) -> Jobs {
        let output = output::Resources {
            vertices: page.attribute_to_fill(commands.gpu, attribute).clone(),
            curvature: attribute == Attribute::Curvature,
        };
        Jobs::new(commands, self.resources.clone(), output, self.facts.clone())
    }

    /// Writes the triangles, if levels have changed. The jobs that it returns are still planned.
    pub fn triangulate(&self, commands: &mut Commands, page: &mut Page) -> Jobs {
        let jobs = self.jobs(commands, page, Attribute::Position);
        let indices = triangulate::Resources { indices: page.indices_to_fill(commands.gpu).clone() };
        jobs.plan(commands, plan::plan_triangles(&jobs.chunk, &jobs.lists));
        jobs.run(commands, List::PatchBlocks, triangulate::triangulate(&indices, &jobs.chunk, &jobs.lists));
        jobs
    }

    /// Gives each vertex its draw item, wherever the jobs of [`triangulate`](Self::triangulate) wrote triangles.
    pub fn write_items(&self, commands: &mut Commands, jobs: &Jobs, items: &Buffer) {
        let items = vertex_items::Resources { vertex_items: items.clone() };
        jobs.run(commands, List::PatchBlocks, vertex_items::write_items(&items, &self.resources, &jobs.lists));
    }

    pub fn name_points(&self, commands: &mut Commands, page: &mut Page) {
        let names = name_points::Resources { names: page.names_to_fill(commands.gpu).clone() };
        commands.dispatch(name_points::name_points(&names, &self.resources), 4 * self.patches.len());
    }

    /// Computes an attribute of the dirty patches, if they have it.
    pub fn evaluate(
        &self,
        commands: &mut Commands,
        scene: &mut GpuScene,
        page: &mut Page,
        attribute: Attribute,
    ) -> Result<()> {
        if !self.has_dirty() || !scene.has(self.batch, attribute) {
            return Ok(());
        }
        let jobs = self.jobs(commands, page, attribute);
        scene.evaluate(commands, self.batch, attribute, &jobs)
    }
}
