//! A batch's pieces on the GPU, and the stages that evaluate them.

use std::ops::Range;

use super::pieces::Pieces;
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::evaluate::spline::bicubic_pieces::evaluate_bicubic_pieces;
use crate::shaders::tessellate::evaluate::spline::general_pieces::evaluate_general_pieces;
use crate::shaders::tessellate::evaluate::spline::piece;
use crate::tessellate::patches::jobs::{Jobs, List};

pub(super) struct Loaded {
    /// Where each patch's net starts among the points, and where they end.
    first_points: Vec<u32>,
    pieces: piece::Resources,
}

impl Loaded {
    pub fn new(gpu: &Gpu, data: &Pieces) -> Self {
        let pieces = piece::Resources {
            pieces: gpu.upload("pieces", &data.records),
            points: gpu.upload("points", &data.points),
        };
        let first_points = data.records.iter().map(|record| record.first_point).chain([data.end_of_points()]).collect();
        Self { first_points, pieces }
    }

    /// Writes the patches of whole pieces again, as `add` gives them. Returns false if they no longer fit their place.
    pub fn rewrite(&self, commands: &mut Commands, patches: Range<usize>, add: impl FnOnce(&mut Pieces)) -> bool {
        let mut data = Pieces { first_point: self.first_points[patches.start], ..Pieces::default() };
        add(&mut data);
        let fits = data.end_of_points() == self.first_points[patches.end];
        if fits {
            commands.write_at(&self.pieces.pieces, patches.start, &data.records);
            commands.write_at(&self.pieces.points, data.first_point as usize, &data.points);
        }
        fits
    }

    pub fn evaluate(&self, commands: &mut Commands, jobs: &Jobs) {
        let Jobs { chunk, grid, lists, output, .. } = jobs;
        jobs.plan(commands, piece::plan_pieces(&self.pieces, chunk, grid, lists));
        jobs.run(commands, List::PatchBlocks, evaluate_bicubic_pieces(&self.pieces, chunk, grid, lists, output));
        jobs.run(commands, List::CostlyBlocks, evaluate_general_pieces(&self.pieces, chunk, grid, lists, output));
    }

    pub fn bytes(&self) -> u64 {
        self.pieces.bytes()
    }
}
