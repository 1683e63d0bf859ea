//! A chunk is what one batch and one page have in common, and is the unit of dispatch.

use std::ops::Range;

use bytemuck::Zeroable;
use wgpu::Buffer;

use super::page::Page;
use crate::Result;
use crate::gpu::{Commands, Gpu, ScratchBuffer};
use crate::shaders::tessellate::meshing::{
    count, cuts, heap, indices, name_points, scan, stitch, stubs, totals, trace, triangulate, vertex_items,
};
use crate::shaders::tessellate::patches::{chunk, grid, output};
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::patches::jobs::{ChunkFacts, Jobs, List};
use crate::tessellate::patches::patch::Allocation;

pub(crate) struct Chunk {
    pub batch: usize,
    pub patches: Range<usize>,
    pub page: usize,
    pub resources: chunk::Resources,
    facts: ChunkFacts,
    /// Where the GPU places the grids.
    heap: Option<heap::Resources>,
}

/// Where a new chunk lies.
pub(super) struct Place {
    pub batch: usize,
    pub first_patch: usize,
    pub page: usize,
    pub first_triangle: u64,
}

impl Chunk {
    /// Every patch is dirty. `level` is that of uniform grids.
    pub(super) fn new(gpu: &Gpu, scene: &GpuScene, at: Place, allocations: &[Allocation], level: Option<u8>) -> Self {
        let (batch, count) = (&scene.batches[at.batch], allocations.len());
        let first_in_batch = at.first_patch - batch.patches.start;
        let uniform = chunk::Chunk {
            first_in_scene: at.first_patch as u32,
            first_in_batch: first_in_batch as u32,
            patch_count: count as u32,
            first_triangle: at.first_triangle as u32,
        };
        let resources = chunk::Resources {
            chunk: gpu.uniform("chunk", uniform),
            patches: batch.buffer.clone(),
            allocations: gpu.upload("allocations", allocations),
            dirty: gpu.array::<u32>("dirty", count + 1),
        };
        gpu.write(&resources.dirty, &[uniform.patch_count]);
        Self {
            batch: at.batch,
            patches: at.first_patch..at.first_patch + count,
            page: at.page,
            resources,
            facts: ChunkFacts { patches: first_in_batch..first_in_batch + count, level, dirty: count },
            heap: None,
        }
    }

    pub(super) fn with_heap(self, gpu: &Gpu, vertices: u64) -> Self {
        let heap = gpu.upload("heap", &[heap::Heap { capacity: vertices as u32, ..Zeroable::zeroed() }]);
        Self { heap: Some(heap::Resources { heap }), ..self }
    }

    pub fn has_heap(&self) -> bool {
        self.heap.is_some()
    }

    /// Waits for the GPU.
    pub async fn read_allocations(&self, gpu: &Gpu) -> Result<Vec<Allocation>> {
        gpu.read(&self.resources.allocations, self.patches.len()).await
    }

    /// Makes those of `dirty` that it has the only dirty patches. They are numbered as in the scene, and ascend.
    pub fn mark_dirty(&mut self, commands: &mut Commands, dirty: &[usize]) {
        let [first, end] = [self.patches.start, self.patches.end].map(|at| dirty.partition_point(|&patch| patch < at));
        self.facts.dirty = end - first;
        let mut list = vec![self.facts.dirty as u32];
        if self.facts.dirty < self.patches.len() {
            list.extend(dirty[first..end].iter().map(|patch| (patch - self.patches.start) as u32));
        }
        commands.write(&self.resources.dirty, &list);
    }

    /// Empties the list of dirty patches, for a stage to fill.
    pub fn let_gpu_mark_dirty(&mut self, commands: &mut Commands) {
        self.facts.dirty = self.patches.len();
        commands.clear(&self.resources.dirty, size_of::<u32>() as u64);
    }

    /// For a stage that reads no lines.
    fn kind_of_grid(&self, commands: &mut Commands) -> grid::Resources {
        grid::Resources { is_uniform: self.facts.level.is_some(), lines: commands.scratch(ScratchBuffer::Unused, 0) }
    }

    fn grid(&self, commands: &mut Commands, page: &mut Page) -> grid::Resources {
        match self.facts.level {
            Some(_) => self.kind_of_grid(commands),
            None => grid::Resources { is_uniform: false, lines: page.lines_to_fill(commands.gpu).clone() },
        }
    }

    /// For stages that write or read one attribute in `page`.
    pub fn jobs(&self, commands: &mut Commands, page: &mut Page, attribute: Attribute) -> Jobs {
        let output = output::Resources {
            vertices: page.attribute_to_fill(commands.gpu, attribute).clone(),
            curvature: attribute == Attribute::Curvature,
        };
        let grid = self.grid(commands, page);
        Jobs::new(commands, self.resources.clone(), grid, output, self.facts.clone())
    }

    /// Finds the size of each grid in a heap whose lines have changed, and takes room for it.
    pub(super) fn size_grids(&self, commands: &mut Commands, cuts: &cuts::Resources) {
        if let Some(heap) = &self.heap {
            let grid = self.kind_of_grid(commands);
            commands.dispatch(stubs::count_lines(cuts, &self.resources, &grid), self.patches.len());
            commands.dispatch(heap::claim_room(heap, &self.resources), self.patches.len());
        }
    }

    /// Comes after every chunk has been sized. The patches that have a new grid or a new surface become the dirty ones.
    pub(super) fn place_grids(&mut self, commands: &mut Commands, cuts: &cuts::Resources, totals: &totals::Resources) {
        if let Some(heap) = self.heap.clone() {
            self.let_gpu_mark_dirty(commands);
            commands.dispatch(heap::place_grids(cuts, &heap, totals, &self.resources), self.patches.len());
            commands.dispatch(heap::settle_heap(&heap), 1);
        }
    }

    /// Counts each patch's triangles, and gives them their place.
    pub(super) fn place_triangles(
        &self,
        commands: &mut Commands,
        counts: &count::Resources,
        totals: &totals::Resources,
    ) {
        let (grid, patches) = (self.kind_of_grid(commands), self.patches.len());
        commands.dispatch(count::count_triangles(counts, totals, &self.resources, &grid), patches);
        let bytes = patches.div_ceil(scan::PATCHES_PER_GROUP as usize) * size_of::<u32>();
        let sums = scan::Resources { group_sums: commands.scratch(ScratchBuffer::Counters, bytes as u64) };
        for stage in [scan::scan_groups, scan::add_earlier_groups] {
            commands.dispatch(stage(&sums, &self.resources), patches.div_ceil(scan::PATCHES_PER_THREAD as usize));
        }
    }

    /// Writes the lines of the dirty patches, and all triangles if any are new. The jobs that it returns are still
    /// planned.
    pub(super) fn triangulate(
        &self,
        commands: &mut Commands,
        page: &mut Page,
        cuts: Option<&cuts::Resources>,
        totals: &totals::Resources,
    ) -> Jobs {
        let mut jobs = self.jobs(commands, page, Attribute::Position);
        if let (Some(cuts), None) = (cuts, self.facts.level) {
            commands.dispatch(stubs::write_lines(cuts, &jobs.chunk, &jobs.grid), 2 * self.facts.dirty);
        }
        jobs.facts.dirty = self.patches.len();
        let indices = indices::Resources { indices: page.indices_to_fill(commands.gpu).clone() };
        let Jobs { chunk, grid, lists, .. } = &jobs;
        jobs.plan(commands, triangulate::plan_triangles(totals, chunk, grid, lists));
        jobs.run(commands, List::PatchBlocks, triangulate::triangulate(&indices, chunk, grid, lists));
        jobs
    }

    /// Gives each vertex its draw item, wherever the jobs of [`triangulate`](Self::triangulate) wrote triangles.
    pub fn write_items(&self, commands: &mut Commands, jobs: &Jobs, items: &Buffer) {
        let items = vertex_items::Resources { vertex_items: items.clone() };
        jobs.run(commands, List::PatchBlocks, vertex_items::write_items(&items, &jobs.chunk, &jobs.grid, &jobs.lists));
    }

    /// The most segments that lie along `sides` of its patches' sides. No two start at the same vertex.
    pub fn most_segments(&self, sides: usize, page: &Page) -> usize {
        let vertices = page.capacity().vertices as usize;
        self.facts.level.map_or(vertices, |level| vertices.min(sides << level))
    }

    /// Lists the segments along the first `sides` of those in `lines`.
    pub fn trace(&self, commands: &mut Commands, lines: &trace::Resources, sides: usize) {
        let grid = self.kind_of_grid(commands);
        commands.dispatch(trace::count_segments(lines, &self.resources, &grid), sides);
        commands.dispatch(trace::place_line_draws(lines), 1);
        commands.dispatch(trace::write_segments(lines, &self.resources, &grid), sides);
    }

    pub fn name_points(&self, commands: &mut Commands, page: &mut Page) {
        let names = name_points::Resources { names: page.names_to_fill(commands.gpu).clone() };
        let grid = self.grid(commands, page);
        commands.dispatch(name_points::name_points(&names, &self.resources, &grid), 4 * self.patches.len());
    }

    /// Computes an attribute of the dirty patches, if they have it.
    pub fn evaluate(
        &self,
        commands: &mut Commands,
        scene: &mut GpuScene,
        page: &mut Page,
        attribute: Attribute,
    ) -> Result<()> {
        if self.facts.dirty == 0 || !scene.has(self.batch, attribute) {
            return Ok(());
        }
        let jobs = self.jobs(commands, page, attribute);
        scene.evaluate(commands, self.batch, attribute, &jobs)
    }

    /// Copies the positions that `owner`'s patches own to the dirty patches.
    pub(super) fn stitch(&self, commands: &mut Commands, owner: &Self, pages: &[Page]) {
        let [Some(ours), Some(theirs)] = [self, owner].map(|it| pages[it.page].attribute(Attribute::Position)) else {
            return;
        };
        let (across_pages, grid) = (self.page != owner.page, self.kind_of_grid(commands));
        let owned = stitch::Resources {
            owner_chunk: owner.resources.chunk.clone(),
            owner_allocations: owner.resources.allocations.clone(),
            owner_vertices: if across_pages { theirs.clone() } else { grid.lines.clone() },
            across_pages,
        };
        let output = output::Resources { vertices: ours.clone(), curvature: false };
        commands.dispatch(stitch::stitch(&owned, &self.resources, &grid, &output), 4 * self.facts.dirty);
    }

    /// The size of the buffers that are its alone.
    pub(super) fn bytes(&self) -> u64 {
        let own = &self.resources;
        own.chunk.size() + own.allocations.size() + own.dirty.size() + self.heap.as_ref().map_or(0, |it| it.bytes())
    }
}
