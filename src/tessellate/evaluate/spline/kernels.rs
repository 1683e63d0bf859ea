//! A batch's pieces on the GPU, and the stages that evaluate them.

use super::pieces::Pieces;
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::evaluate::spline::bicubic_pieces::evaluate_bicubic_pieces;
use crate::shaders::tessellate::evaluate::spline::general_pieces::evaluate_general_pieces;
use crate::shaders::tessellate::evaluate::spline::piece;
use crate::tessellate::patches::jobs::{Jobs, List};

pub(super) struct Loaded {
    pub data: Pieces,
    pieces: piece::Resources,
}

impl Loaded {
    pub fn new(gpu: &Gpu, data: Pieces) -> Self {
        let pieces = piece::Resources {
            pieces: gpu.upload("pieces", &data.records),
            points: gpu.upload("points", &data.points),
        };
        Self { data, pieces }
    }

    pub fn evaluate(&self, commands: &mut Commands, jobs: &Jobs) {
        let Jobs { chunk, lists, output, .. } = jobs;
        jobs.plan(commands, piece::plan_pieces(&self.pieces, chunk, lists));
        jobs.run(commands, List::PatchBlocks, evaluate_bicubic_pieces(&self.pieces, chunk, lists, output));
        jobs.run(commands, List::CostlyBlocks, evaluate_general_pieces(&self.pieces, chunk, lists, output));
    }

    pub fn bytes(&self) -> u64 {
        self.pieces.bytes()
    }
}
