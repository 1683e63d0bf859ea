//! Runs stages over the lists of work that a planning stage makes on the GPU (`shaders/tessellate/patches/jobs.wesl`).

use crate::gpu::{Bound, Commands, ScratchBuffer, Stage};
use crate::shaders::tessellate::patches::{chunk, grid, jobs, output, plan};
use crate::tessellate::patches::patch::Vertex;

#[derive(Clone, Copy)]
#[repr(u32)]
pub(crate) enum List {
    PatchBlocks = jobs::PATCH_BLOCKS,
    CostlyBlocks = jobs::COSTLY_BLOCKS,
    CornerBlocks = jobs::CORNER_BLOCKS,
    QuarterBlocks = jobs::QUARTER_BLOCKS,
    LoftBlocks = jobs::LOFT_BLOCKS,
    Rings = jobs::RINGS,
    RegularRings = jobs::REGULAR_RINGS,
}

/// What an evaluator may need to know of a chunk.
#[derive(Clone)]
pub(crate) struct ChunkFacts {
    /// Counted from the start of the batch.
    pub patches: std::ops::Range<usize>,
    /// The level of uniform grids. None for adaptive ones.
    pub level: Option<u8>,
    /// At least as many as are dirty.
    pub dirty: usize,
}

/// What every stage that works on a chunk's vertices binds.
pub(crate) struct Jobs {
    pub chunk: chunk::Resources,
    pub grid: grid::Resources,
    pub lists: jobs::Resources,
    pub output: output::Resources,
    pub facts: ChunkFacts,
    arguments: wgpu::Buffer,
}

impl Jobs {
    const HEADER_BYTES: u64 = size_of::<jobs::Jobs>() as u64;

    pub fn new(
        commands: &mut Commands,
        chunk: chunk::Resources,
        grid: grid::Resources,
        output: output::Resources,
        facts: ChunkFacts,
    ) -> Self {
        // A patch has up to four blocks, and beyond those every block has half a row of vertices or more.
        let vertices = output.vertices.size() / size_of::<Vertex>() as u64;
        let items = 4 * facts.patches.len() as u64 + 2 * vertices / u64::from(jobs::BLOCK);
        let bytes = Self::HEADER_BYTES + u64::from(jobs::LISTS) * items * size_of::<u32>() as u64;
        let lists =
            jobs::Resources { lanes: commands.gpu.tuning.lanes, jobs: commands.scratch(ScratchBuffer::Jobs, bytes) };
        Self {
            chunk,
            grid,
            lists,
            output,
            facts,
            arguments: commands.scratch(ScratchBuffer::Arguments, Self::HEADER_BYTES),
        }
    }

    /// Empties the lists, and has `planner` fill them, with a thread for each dirty patch.
    pub fn plan(&self, commands: &mut Commands, planner: Bound<Stage>) {
        commands.clear(&self.lists.jobs, Self::HEADER_BYTES);
        commands.dispatch(planner, self.facts.dirty);
        // A dispatch cannot take its arguments from a buffer that it may write.
        commands.copy(&self.lists.jobs, &self.arguments, Self::HEADER_BYTES);
    }

    /// Plans [`List::PatchBlocks`] for the whole of every dirty patch.
    pub fn plan_whole_patches(&self, commands: &mut Commands) {
        self.plan(commands, plan::plan_vertices(&self.chunk, &self.grid, &self.lists));
    }

    pub fn run(&self, commands: &mut Commands, list: List, stage: Bound<Stage>) {
        commands.dispatch_indirect(stage, &self.arguments, size_of::<jobs::List>() as u64 * list as u64);
    }
}
