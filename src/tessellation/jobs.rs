//! Runs stages over the lists of work that a planning stage makes on the GPU (`shaders/mesh/jobs.wgsl`).

use crate::gpu::{Bindings, Commands, Stage};

#[derive(Clone, Copy)]
pub(super) enum List {
    PatchBlocks,
    CostlyBlocks,
    CornerBlocks,
    QuarterBlocks,
    Rings,
}

const LISTS: u64 = List::Rings as u64 + 1;
/// The size of WGSL's `List`.
pub(super) const LIST_BYTES: u64 = 16;

/// What an evaluator may need to know of a run.
#[derive(Clone)]
pub(super) struct RunFacts {
    /// Counted from the start of the batch.
    pub patches: std::ops::Range<usize>,
    /// The level of every patch, where there is one and the CPU knows it.
    pub level: Option<u8>,
    /// At least as many as are stale, and as the run has.
    pub stale: usize,
    pub vertices: u64,
}

/// A run's buffers, with room for its jobs.
#[derive(Clone)]
pub(super) struct Jobs {
    pub bindings: Bindings,
    pub run: RunFacts,
}

impl Jobs {
    const HEADER_BYTES: u64 = LISTS * LIST_BYTES;

    pub fn new(commands: &mut Commands, bindings: &Bindings, run: RunFacts) -> Self {
        // A patch has up to four blocks, and beyond those every block has 32 vertices or more.
        let list_size = 4 * (4 * run.patches.len() as u64 + run.vertices / 32);
        let jobs = commands.scratch("jobs", Self::HEADER_BYTES + LISTS * list_size);
        let dispatches = commands.scratch("dispatches", 0);
        Self { bindings: bindings.with([("jobs", &jobs), ("dispatches", &dispatches)]), run }
    }

    pub fn with<'a>(&self, buffers: impl IntoIterator<Item = (&'static str, &'a wgpu::Buffer)>) -> Self {
        Self { bindings: self.bindings.with(buffers), run: self.run.clone() }
    }

    /// Empties the lists, and has `planner` fill them, with a thread for each stale patch.
    pub fn plan(&self, commands: &mut Commands, planner: &'static Stage) {
        commands.clear(self.bindings.get("jobs"), Self::HEADER_BYTES);
        commands.dispatch(planner, &self.bindings, self.run.stale);
        // A dispatch cannot take its arguments from a buffer that it may write.
        commands.copy(self.bindings.get("jobs"), self.bindings.get("dispatches"), Self::HEADER_BYTES);
    }

    pub fn run(&self, commands: &mut Commands, stage: &'static Stage, list: List) {
        commands.dispatch_indirect(stage, &self.bindings, self.bindings.get("dispatches"), LIST_BYTES * list as u64);
    }
}
