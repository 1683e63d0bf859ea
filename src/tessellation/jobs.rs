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

/// A run's buffers, with room for its jobs.
#[derive(Clone)]
pub(super) struct Jobs {
    pub bindings: Bindings,
    /// At least as many patches as are stale.
    stale: usize,
}

impl Jobs {
    const COUNTS_SIZE: u64 = 16;

    /// `patches` and `vertices` bound the size of the run.
    pub fn new(commands: &mut Commands, bindings: &Bindings, stale: usize, patches: usize, vertices: u64) -> Self {
        // A patch has up to four blocks, and beyond those every block has 32 vertices or more.
        let list_size = 4 * (4 * patches as u64 + vertices / 32);
        let jobs = commands.scratch("jobs", Self::COUNTS_SIZE + 4 * list_size);
        let dispatches = commands.scratch("dispatches", 0);
        Self { bindings: bindings.with([("jobs", &jobs), ("dispatches", &dispatches)]), stale }
    }

    pub fn with<'a>(&self, buffers: impl IntoIterator<Item = (&'static str, &'a wgpu::Buffer)>) -> Self {
        Self { bindings: self.bindings.with(buffers), stale: self.stale }
    }

    /// Empties the lists, and has `planner` fill them, with a thread for each stale patch.
    pub fn plan(&self, commands: &mut Commands, planner: &'static Stage) {
        commands.clear(self.bindings.get("jobs"), Self::COUNTS_SIZE);
        commands.dispatch(planner, &self.bindings, self.stale);
        commands.dispatch(&stages::SIZE_DISPATCHES, &self.bindings, 1);
    }

    pub fn run(&self, commands: &mut Commands, stage: &'static Stage, list: List) {
        commands.dispatch_indirect(stage, &self.bindings, self.bindings.get("dispatches"), 16 * list as u64);
    }
}
