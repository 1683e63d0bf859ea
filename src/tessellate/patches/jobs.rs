//! Runs stages over the lists of work that a planning stage makes on the GPU (`shaders/mesh/jobs.wgsl`).

use crate::gpu::{Bindings, Commands, Stage};

#[derive(Clone, Copy)]
pub(crate) enum List {
    PatchBlocks,
    CostlyBlocks,
    CornerBlocks,
    QuarterBlocks,
    Rings,
}

const LISTS: u64 = List::Rings as u64 + 1;
/// The size of WGSL's `List`.
pub(crate) const LIST_BYTES: u64 = 16;

/// What an evaluator may need to know of a chunk.
#[derive(Clone)]
pub(crate) struct ChunkFacts {
    /// Counted from the start of the batch.
    pub patches: std::ops::Range<usize>,
    /// The level of every patch, where there is one and the CPU knows it.
    pub level: Option<u8>,
    /// At least as many as are dirty, and as the chunk has.
    pub dirty: usize,
    pub vertices: u64,
}

/// A chunk's buffers, with room for its jobs.
#[derive(Clone)]
pub(crate) struct Jobs {
    pub bindings: Bindings,
    pub chunk: ChunkFacts,
}

impl Jobs {
    const HEADER_BYTES: u64 = LISTS * LIST_BYTES;

    pub fn new(commands: &mut Commands, bindings: &Bindings, chunk: ChunkFacts) -> Self {
        // A patch has up to four blocks, and beyond those every block has 32 vertices or more.
        let list_size = 4 * (4 * chunk.patches.len() as u64 + chunk.vertices / 32);
        let jobs = commands.scratch("jobs", Self::HEADER_BYTES + LISTS * list_size);
        let dispatches = commands.scratch("dispatches", 0);
        Self { bindings: bindings.with([("jobs", &jobs), ("dispatches", &dispatches)]), chunk }
    }

    pub fn with<'a>(&self, buffers: impl IntoIterator<Item = (&'static str, &'a wgpu::Buffer)>) -> Self {
        Self { bindings: self.bindings.with(buffers), chunk: self.chunk.clone() }
    }

    /// Empties the lists, and has `planner` fill them, with a thread for each dirty patch.
    pub fn plan(&self, commands: &mut Commands, planner: &'static Stage) {
        commands.clear(self.bindings.get("jobs"), Self::HEADER_BYTES);
        commands.dispatch(planner, &self.bindings, self.chunk.dirty);
        // A dispatch cannot take its arguments from a buffer that it may write.
        commands.copy(self.bindings.get("jobs"), self.bindings.get("dispatches"), Self::HEADER_BYTES);
    }

    pub fn run(&self, commands: &mut Commands, stage: &'static Stage, list: List) {
        commands.dispatch_indirect(stage, &self.bindings, self.bindings.get("dispatches"), LIST_BYTES * list as u64);
    }
}
