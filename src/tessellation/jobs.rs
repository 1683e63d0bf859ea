//! Runs stages over the lists of work that a planning stage makes on the GPU (`shaders/mesh/jobs.wgsl`).

use super::stages;
use crate::gpu::{Bindings, Commands, Stage};

#[derive(Clone, Copy)]
pub(super) enum List {
    PatchBlocks,
    CornerBlocks,
    Rings,
    CostlyBlocks,
}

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
    const COUNTS_SIZE: u64 = 16;

    pub fn new(commands: &mut Commands, bindings: &Bindings, run: RunFacts) -> Self {
        // A patch has up to four blocks, and beyond those every block has 32 vertices or more.
        let list_size = 4 * (4 * run.patches.len() as u64 + run.vertices / 32);
        let jobs = commands.scratch("jobs", Self::COUNTS_SIZE + 4 * list_size);
        let dispatches = commands.scratch("dispatches", 0);
        Self { bindings: bindings.with([("jobs", &jobs), ("dispatches", &dispatches)]), run }
    }

    pub fn with<'a>(&self, buffers: impl IntoIterator<Item = (&'static str, &'a wgpu::Buffer)>) -> Self {
        Self { bindings: self.bindings.with(buffers), run: self.run.clone() }
    }

    /// Empties the lists, and has `planner` fill them, with a thread for each stale patch.
    pub fn plan(&self, commands: &mut Commands, planner: &'static Stage) {
        commands.clear(self.bindings.get("jobs"), Self::COUNTS_SIZE);
        commands.dispatch(planner, &self.bindings, self.run.stale);
        commands.dispatch(&stages::SIZE_DISPATCHES, &self.bindings, 1);
    }

    pub fn run(&self, commands: &mut Commands, stage: &'static Stage, list: List) {
        commands.dispatch_indirect(stage, &self.bindings, self.bindings.get("dispatches"), 16 * list as u64);
    }
}
