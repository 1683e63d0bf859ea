//! Runs the kernels of the schemes that have creases, on one batch.
//!
//! The cage is stepped once. Regular faces are then evaluated straight from the cage. The rest go corner by corner: a
//! regular corner is one tile. At any other the ring is refined on its own, and the face walks down to the corner,
//! drawing the tiles that it passes.

use std::sync::Arc;

use glam::Vec4;

use super::components::Components;
use super::control_mesh::{ControlMesh, Reach};
use super::kernels::Kernels;
use super::tables::Tables;
use crate::Result;
use crate::gpu::{Commands, Gpu};
use crate::limits::MAX_LEVEL;
use crate::tessellate::patches::jobs::{Jobs, List};
use crate::tessellate::stages::{self, RingStages};

const LAYERS: usize = MAX_LEVEL as usize + 1;

/// The working memory of some rings, as `shaders/subdivision/ring_points.wgsl` lays it out.
pub(crate) fn ring_bytes(rings: usize, slots: usize) -> u64 {
    (size_of::<Vec4>() * (rings * (LAYERS + 3) + slots * (2 * LAYERS + 1))) as u64
}

pub(crate) struct RingKernels {
    stages: &'static RingStages,
    components: Components,
    rings: usize,
    slots: usize,
    /// The tasks of each dispatch of `refine_rings`.
    rounds: Vec<wgpu::Buffer>,
}

impl RingKernels {
    pub fn new(gpu: &Gpu, stages: &'static RingStages, tables: Tables) -> Self {
        // A task goes twice round a ring, and lavapipe allows a thread 65,535 turns of its loops.
        let largest = tables.rings.iter().map(|ring| ring.size).max().unwrap_or(1);
        let tasks = (60_000 / (2 * largest + 4)).max(1);
        let firsts = (0..=LAYERS as u32).step_by(tasks as usize);
        let rounds = firsts.map(|first| gpu.uniform("tasks", [first, first + tasks])).collect();
        Self {
            stages,
            rings: tables.rings.len(),
            slots: tables.slots.len(),
            components: Components::new(gpu, tables),
            rounds,
        }
    }
}

impl Kernels for RingKernels {
    fn load(&mut self, commands: &mut Commands, mesh: &Arc<ControlMesh>, reach: &Reach) {
        let steps = [self.stages.is_on_quads.then_some(&stages::STEP_FACES), Some(&self.stages.step_vertices)];
        self.components.load(commands, mesh, reach, steps);
    }

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()> {
        let depths_bytes = (size_of::<u32>() * self.rings) as u64;
        let points = commands.scratch("ring_points", ring_bytes(self.rings, self.slots));
        let depths = commands.scratch("ring_depths", depths_bytes);
        let jobs = jobs.with(self.components.buffers.all()).with([("ring_points", &points), ("ring_depths", &depths)]);
        commands.clear(&depths, depths_bytes);
        jobs.plan(commands, &stages::PLAN_FACES);
        for tasks in &self.rounds {
            jobs.with([("tasks", tasks)]).run(commands, &self.stages.refine_rings, List::Rings);
        }
        if self.stages.is_on_quads {
            jobs.run(commands, &stages::EVALUATE_REGULAR_FACES, List::PatchBlocks);
            jobs.run(commands, &stages::EVALUATE_REGULAR_CORNERS, List::QuarterBlocks);
        }
        jobs.run(commands, &self.stages.evaluate_irregular_corners, List::CornerBlocks);
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.components.buffers.bytes()
    }
}
