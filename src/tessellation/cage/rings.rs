//! Runs the kernels of the schemes that have creases, on one batch.
//!
//! The cage is stepped once. Regular faces are then evaluated straight from the cage. For the rest, the ring around
//! each corner is refined on its own, and each face walks down to its corners, drawing the tiles that it passes.

use std::sync::Arc;

use glam::Vec4;

use super::control_mesh::{ControlMesh, Reach};
use super::kernels::Kernels;
use super::nodes::Nodes;
use super::tables::Tables;
use crate::Result;
use crate::gpu::{Commands, Gpu};
use crate::limits::MAX_LEVEL;
use crate::tessellation::jobs::{Jobs, List};
use crate::tessellation::stages::{self, RingStages};

/// The working memory of some rings, as `shaders/subdivision/ring_points.wgsl` lays it out.
pub(super) fn ring_bytes(rings: usize, slots: usize) -> u64 {
    let layers = usize::from(MAX_LEVEL) + 1;
    (size_of::<Vec4>() * (rings * (layers + 4) + slots * (2 * layers + 1))) as u64
}

pub(super) struct RingKernels {
    stages: &'static RingStages,
    nodes: Nodes,
    rings: usize,
    slots: usize,
    /// How many dispatches take every ring to the last layer.
    rounds: u32,
}

impl RingKernels {
    pub fn new(gpu: &Gpu, stages: &'static RingStages, tables: Tables) -> Self {
        // A step goes twice round a ring, and lavapipe allows a thread 65,535 turns of its loops.
        let largest = tables.rings.iter().map(|ring| ring.size).max().unwrap_or(1);
        let steps_per_round = (60_000 / (2 * largest + 4)).clamp(1, MAX_LEVEL.into());
        let (rings, slots) = (tables.rings.len(), tables.slots.len());
        let mut nodes = Nodes::new(gpu, tables);
        nodes.buffers = nodes.buffers.with([("steps_per_round", &gpu.uniform("steps_per_round", steps_per_round))]);
        Self { stages, nodes, rings, slots, rounds: u32::from(MAX_LEVEL).div_ceil(steps_per_round) }
    }
}

impl Kernels for RingKernels {
    fn load(&mut self, commands: &mut Commands, mesh: &Arc<ControlMesh>, reach: &Reach) {
        let steps = [self.stages.is_on_quads.then_some(&stages::STEP_FACES), Some(&self.stages.step_vertices)];
        self.nodes.load(commands, mesh, reach, steps);
    }

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()> {
        let depths_bytes = (size_of::<u32>() * self.rings) as u64;
        let points = commands.scratch("ring_points", ring_bytes(self.rings, self.slots));
        let depths = commands.scratch("ring_depths", depths_bytes);
        let jobs = jobs.with(self.nodes.buffers.all()).with([("ring_points", &points), ("ring_depths", &depths)]);
        commands.clear(&depths, depths_bytes);
        jobs.plan(commands, &stages::PLAN_FACES);
        if self.stages.is_on_quads {
            jobs.run(commands, &stages::EVALUATE_REGULAR_FACES, List::PatchBlocks);
        }
        jobs.run(commands, &self.stages.start_rings, List::Rings);
        for _ in 0..self.rounds {
            jobs.run(commands, &self.stages.refine_rings, List::Rings);
        }
        jobs.run(commands, &self.stages.limit_rings, List::Rings);
        jobs.run(commands, &self.stages.evaluate_irregular_faces, List::CornerBlocks);
        jobs.run(commands, &self.stages.evaluate_cage_vertices, List::CornerBlocks);
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.nodes.buffers.bytes()
    }
}
