//! Where each patch's triangles go, and the stages that every kind of geometry shares.
//!
//! Batches are cut once for each model, by the size of their control data. Pages are cut for each choice of levels,
//! by the size of their triangles. A chunk is what one batch and one page have in common, and is the unit of dispatch.
//! Stages that pass something between neighbours go over each pair of a chunk and an owner chunk: a chunk that owns one of its
//! sides or corners.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wgpu::{Buffer, BufferUsages};

use crate::Result;
use crate::error::bail;
use crate::gpu::{Bindings, Commands, Gpu, Stage};
use crate::limits::MAX_LEVEL;
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::page::Page;
use crate::tessellate::patches::jobs::{ChunkFacts, Jobs, List};
use crate::tessellate::patches::patch::{Allocation, Capacity, Domain, Levels, Patch};
use crate::tessellate::stages;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct ChunkUniform {
    first_in_model: u32,
    first_in_batch: u32,
    patch_count: u32,
    opens_page: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Totals {
    reallocated: u32,
    /// The triangles that have area.
    pub triangles: u32,
    used: [u32; 2],
    bias: u32,
    levels: u32,
}

impl Totals {
    /// Whether a view got less than it asked for, because of the budget.
    pub fn is_coarsened(&self) -> bool {
        self.bias > 0
    }

    pub fn coarsened_if(self, is_coarsened: bool) -> Self {
        Self { bias: self.bias.max(is_coarsened.into()), ..self }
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
    pub bindings: Bindings,
}

pub(crate) struct Layout {
    pub chunks: Vec<Chunk>,
    /// The room that each page needs.
    pub pages: Vec<Capacity>,
    pub totals: Buffer,
    /// A bit for each level that it was made with.
    levels: u32,
}

impl Layout {
    pub fn empty(gpu: &Gpu) -> Self {
        Self {
            chunks: Vec::new(),
            pages: vec![Capacity::default()],
            totals: gpu.array::<Totals>("totals", 1),
            levels: 0,
        }
    }

    /// Lays out patches at the given levels, in pages whose buffers hold up to `page_bytes`.
    pub fn new(gpu: &Gpu, model: &GpuScene, levels: &[Levels], page_bytes: u64) -> Result<Self> {
        let mut layout = Self::empty(gpu);
        for (batch, range) in model.batches.iter().map(|batch| batch.patches.clone()).enumerate() {
            let mut first = range.start;
            let mut capacity = Capacity::default();
            for index in range.clone() {
                let patch = &model.patches[index];
                let own = patch.domain().capacity(levels[index].grid());
                // At level 0 an n-gon's triangles join its subquads, so it must not be cut.
                let ahead = match (patch.domain(), levels[index].grid(), patch.rank) {
                    (Domain::Subquad, 0, 0) => {
                        let siblings = model.patches[index + 1..range.end].iter().take_while(|next| next.rank > 0);
                        siblings.fold(own, |capacity, _| capacity + own)
                    }
                    _ => own,
                };
                if !ahead.fits(page_bytes) {
                    bail!("one face at level {} is too large for this device's buffers", levels[index].grid());
                }
                if !(layout.pages[layout.pages.len() - 1] + capacity + ahead).fits(page_bytes) {
                    layout.add_chunk(gpu, model, levels, batch, first..index, capacity);
                    layout.pages.push(Capacity::default());
                    (first, capacity) = (index, Capacity::default());
                }
                capacity = capacity + own;
            }
            layout.add_chunk(gpu, model, levels, batch, first..range.end, capacity);
        }
        layout.find_owner_chunks(model);
        layout.levels = levels.iter().fold(0, |bits, levels| bits | 1 << levels.grid());
        Ok(layout)
    }

    /// A layout whose pages take turns in one [`shared_page`](Self::shared_store).
    pub fn for_streaming(gpu: &Gpu, model: &GpuScene, levels: &[Levels]) -> Result<Self> {
        Self::new(gpu, model, levels, gpu.tuning.max_binding.min(STREAMING_BYTES))
    }

    pub fn can_hold_a_face_at(gpu: &Gpu, level: u8) -> bool {
        Domain::Quad.capacity(level).fits(gpu.tuning.max_binding)
    }

    pub fn shared_page(&self) -> Page {
        Page::new(self.pages.iter().copied().fold(Capacity::default(), Capacity::max))
    }

    /// A layout for levels that the GPU will choose. Each page holds its patches at their lowest levels, and has its
    /// share of the budget on top.
    pub fn with_budget(gpu: &Gpu, model: &GpuScene) -> Result<Self> {
        let (lowest, binding): (Vec<Levels>, _) =
            (model.patches.iter().map(Patch::lowest_levels).collect(), gpu.tuning.max_binding);
        let mut layout = Self::new(gpu, model, &lowest, binding / 2)?;
        let share = gpu.tuning.view_triangles.min(model.capacity(&model.uniform_levels(MAX_LEVEL)).vertices * 2)
            / layout.pages.len() as u64;
        for capacity in &mut layout.pages {
            *capacity = (*capacity
                + Capacity {
                    vertices: share * 3 / 5 + capacity.vertices / 64,
                    triangles: share + capacity.triangles / 64,
                })
            .held_to(binding);
        }
        for chunk in &mut layout.chunks {
            (chunk.facts.level, chunk.facts.vertices) = (None, layout.pages[chunk.page].vertices);
        }
        Ok(layout)
    }

    fn add_chunk(
        &mut self,
        gpu: &Gpu,
        model: &GpuScene,
        levels: &[Levels],
        batch: usize,
        patches: Range<usize>,
        capacity: Capacity,
    ) {
        if patches.is_empty() {
            return;
        }
        let page = self.pages.len() - 1;
        let uniform = ChunkUniform {
            first_in_model: patches.start as u32,
            first_in_batch: (patches.start - model.batches[batch].patches.start) as u32,
            patch_count: patches.len() as u32,
            opens_page: (self.pages[page] == Capacity::default()).into(),
        };
        self.pages[page] = self.pages[page] + capacity;
        let allocations: Vec<_> =
            patches.clone().map(|index| Allocation::new(&model.patches[index], levels[index])).collect();
        let bindings = Bindings::default().with([
            ("chunk", &gpu.uniform("chunk", uniform)),
            ("patches", &model.batches[batch].buffer),
            ("allocations", &gpu.upload("allocations", &allocations)),
            ("totals", &self.totals),
            ("dirty", &gpu.array::<u32>("dirty", patches.len() + 1)),
            ("edge_slots", &gpu.array::<[u32; 8]>("edge_slots", patches.len())),
            ("draws", &gpu.buffer("draws", 0, BufferUsages::INDIRECT)),
        ]);
        let facts = ChunkFacts {
            patches: uniform.first_in_batch as usize..uniform.first_in_batch as usize + patches.len(),
            level: Some(levels[patches.start])
                .filter(|first| levels[patches.clone()].iter().all(|level| level == first))
                .map(Levels::grid),
            dirty: patches.len(),
            vertices: capacity.vertices,
        };
        self.chunks.push(Chunk { batch, patches, page, owner_chunks: Vec::new(), facts, bindings });
    }

    fn find_owner_chunks(&mut self, model: &GpuScene) {
        for index in 0..self.chunks.len() {
            let own = self.chunks[index].patches.clone();
            let others =
                model.patches[own.clone()].iter().flat_map(|patch| patch.owners()).filter(|owner| !own.contains(owner));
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
        commands.gpu.write(&self.totals, &[Totals { reallocated: 1, levels: self.levels, ..Totals::zeroed() }]);
        self.reallocate(commands);
    }

    /// Zeroes the totals before the GPU chooses levels. With `is_new`, every patch is dirty whatever it chooses.
    pub fn begin_choice(&self, gpu: &Gpu, is_new: bool) {
        gpu.write(&self.totals, &[Totals { reallocated: is_new.into(), ..Totals::zeroed() }]);
    }

    /// Agrees the level of each side, and gives each patch its place. Only the GPU then knows how many are dirty.
    pub fn reallocate(&mut self, commands: &mut Commands) {
        self.meet(commands, [&stages::OFFER_LEVELS, &stages::SETTLE_SIDE_LEVELS], |chunk| &self.chunks[chunk].bindings);
        for chunk in &mut self.chunks {
            chunk.facts.dirty = chunk.patches.len();
            commands.dispatch(&stages::ALLOCATE, &chunk.bindings, 1);
        }
    }

    /// Has every patch write to the edge slot place of each of its sides, and then read what all have written.
    pub fn meet<'a>(
        &self,
        commands: &mut Commands,
        stages: [&'static Stage; 2],
        bindings_of: impl Fn(usize) -> &'a Bindings,
    ) {
        for chunk in &self.chunks {
            commands.clear(chunk.bindings.get("edge_slots"), 32 * chunk.patches.len() as u64);
        }
        for stage in stages {
            for (index, chunk) in self.chunks.iter().enumerate() {
                for owner_chunk in chunk.owner_chunks.iter().map(|&owner_chunk| &self.chunks[owner_chunk].bindings) {
                    let theirs =
                        [("owner_chunk", owner_chunk.get("chunk")), ("edge_slots", owner_chunk.get("edge_slots"))];
                    commands.dispatch(stage, &bindings_of(index).with(theirs), chunk.patches.len());
                }
            }
        }
    }

    fn pairs(&self) -> impl Iterator<Item = (&Chunk, &Chunk)> {
        self.chunks.iter().flat_map(move |chunk| {
            chunk.owner_chunks.iter().map(move |&owner_chunk| (chunk, &self.chunks[owner_chunk]))
        })
    }

    /// Makes these patches, which ascend, the only dirty ones.
    pub fn mark_dirty(&mut self, commands: &mut Commands, dirty: &[usize]) {
        commands.clear(&self.totals, size_of::<u32>() as u64);
        for chunk in &mut self.chunks {
            let [first, end] =
                [chunk.patches.start, chunk.patches.end].map(|at| dirty.partition_point(|&patch| patch < at));
            chunk.facts.dirty = end - first;
            let mut list = vec![chunk.facts.dirty as u32];
            if chunk.facts.dirty < chunk.patches.len() {
                list.extend(dirty[first..end].iter().map(|patch| (patch - chunk.patches.start) as u32));
            }
            commands.gpu.write(chunk.bindings.get("dirty"), &list);
        }
    }

    /// Copies shared positions from their owners to the dirty patches.
    pub fn stitch(&self, commands: &mut Commands, pages: &[Page]) {
        for (chunk, owner_chunk) in self.pairs() {
            let (Some(ours), Some(theirs)) = (
                pages[chunk.page].attribute(Attribute::Position),
                pages[owner_chunk.page].attribute(Attribute::Position),
            ) else {
                continue;
            };
            let across = chunk.page != owner_chunk.page;
            let bindings = chunk.bindings.with([
                ("vertices", ours),
                ("owner_chunk", owner_chunk.bindings.get("chunk")),
                ("owner_chunk_allocations", owner_chunk.bindings.get("allocations")),
                // Within a page this is not read, but something must be bound.
                ("owner_chunk_vertices", if across { theirs } else { &self.totals }),
            ]);
            commands.dispatch(
                &stages::STITCH,
                &bindings.switched(across.then_some("ACROSS_PAGES")),
                4 * chunk.facts.dirty,
            );
        }
    }

    pub fn bytes(&self) -> u64 {
        let own = ["chunk", "allocations", "dirty", "edge_slots", "draws"];
        self.totals.size()
            + self.chunks.iter().flat_map(|chunk| own.map(|name| chunk.bindings.get(name).size())).sum::<u64>()
    }
}

impl Chunk {
    pub fn draw_arguments(&self) -> &Buffer {
        self.bindings.get("draws")
    }

    pub fn has_dirty(&self) -> bool {
        self.facts.dirty > 0
    }

    pub fn jobs(&self, commands: &mut Commands) -> Jobs {
        Jobs::new(commands, &self.bindings, self.facts.clone())
    }

    /// Writes the triangles, if levels have changed.
    pub fn triangulate(&self, commands: &mut Commands, page: &mut Page) {
        let jobs = self.jobs(commands).with([("indices", page.indices_to_fill(commands.gpu))]);
        jobs.plan(commands, &stages::PLAN_TRIANGLES);
        jobs.run(commands, &stages::TRIANGULATE, List::PatchBlocks);
    }

    /// Computes an attribute of the dirty patches, if they have it.
    pub fn evaluate(
        &self,
        commands: &mut Commands,
        model: &mut GpuScene,
        page: &mut Page,
        attribute: Attribute,
    ) -> Result<()> {
        if !self.has_dirty() || !model.has(self.batch, attribute) {
            return Ok(());
        }
        let mut jobs = self.jobs(commands).with([("vertices", page.attribute_to_fill(commands.gpu, attribute))]);
        jobs.bindings = jobs.bindings.switched((attribute == Attribute::Curvature).then_some("CURVATURE"));
        model.evaluate(commands, self.batch, attribute, &jobs)
    }
}
