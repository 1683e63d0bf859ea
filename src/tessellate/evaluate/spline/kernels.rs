//! A batch's pieces on the GPU, and the stages that evaluate them.

use std::ops::Range;

use super::pieces::Pieces;
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::evaluate::spline::bicubic_pieces::{evaluate_bicubic_lofts, evaluate_bicubic_pieces};
use crate::shaders::tessellate::evaluate::spline::general_pieces::evaluate_general_pieces;
use crate::shaders::tessellate::evaluate::spline::piece;
use crate::tessellate::patches::jobs::{Jobs, List};

pub(super) struct Loaded {
    /// Where each patch's net starts among the points, and where they end.
    first_points: Vec<u32>,
    pieces: piece::Resources,
    /// A bit for each list of jobs that may have any. The stages of the others are never compiled.
    lists: u32,
}

impl Loaded {
    pub fn new(gpu: &Gpu, data: &Pieces) -> Self {
        let pieces = piece::Resources {
            pieces: gpu.upload("pieces", &data.records),
            points: gpu.upload("points", &data.points),
        };
        let first_points = data.records.iter().map(|record| record.first_point).chain([data.end_of_points()]).collect();
        Self { first_points, pieces, lists: data.lists() }
    }

    /// None so far, with their points to go where those of this patch are.
    pub fn pieces_from(&self, patch: usize) -> Pieces {
        Pieces { first_point: self.first_points[patch], ..Pieces::default() }
    }

    /// Writes the patches of whole pieces again. Returns false if they no longer fit their place.
    pub fn rewrite(&mut self, commands: &mut Commands, patches: Range<usize>, data: &Pieces) -> bool {
        let fits = data.end_of_points() == self.first_points[patches.end];
        if fits {
            self.lists |= data.lists();
            commands.write_at(&self.pieces.pieces, patches.start, &data.records);
            commands.write_at(&self.pieces.points, data.first_point as usize, &data.points);
        }
        fits
    }

    pub fn evaluate(&self, commands: &mut Commands, jobs: &Jobs) {
        let Jobs { chunk, grid, lists, output, .. } = jobs;
        jobs.plan(commands, piece::plan_pieces(&self.pieces, chunk, grid, lists));
        for (list, stage) in [
            (List::PatchBlocks, evaluate_bicubic_pieces(&self.pieces, chunk, grid, lists, output)),
            (List::LoftBlocks, evaluate_bicubic_lofts(&self.pieces, chunk, grid, lists, output)),
            (List::CostlyBlocks, evaluate_general_pieces(&self.pieces, chunk, grid, lists, output)),
        ] {
            if self.lists & 1 << list as u32 != 0 {
                jobs.run(commands, list, stage);
            }
        }
    }

    pub fn bytes(&self) -> u64 {
        self.pieces.bytes()
    }
}
