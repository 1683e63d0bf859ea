//! A batch's pieces on the GPU, and the stages that evaluate them.

use super::pieces::Pieces;
use crate::gpu::{Commands, Gpu};
use crate::tessellate::patches::jobs::{Jobs, List};
use crate::tessellate::stages;

pub(super) struct Loaded {
    pub data: Pieces,
    pieces: wgpu::Buffer,
    points: wgpu::Buffer,
}

impl Loaded {
    pub fn new(gpu: &Gpu, data: Pieces) -> Self {
        Self { pieces: gpu.upload("pieces", &data.records), points: gpu.upload("points", &data.points), data }
    }

    pub fn evaluate(&self, commands: &mut Commands, jobs: &Jobs) {
        let jobs = jobs.with([("pieces", &self.pieces), ("points", &self.points)]);
        jobs.plan(commands, &stages::PLAN_PIECES);
        jobs.run(commands, &stages::EVALUATE_BICUBIC_PIECES, List::PatchBlocks);
        jobs.run(commands, &stages::EVALUATE_GENERAL_PIECES, List::CostlyBlocks);
    }

    pub fn bytes(&self) -> u64 {
        self.pieces.size() + self.points.size()
    }
}
