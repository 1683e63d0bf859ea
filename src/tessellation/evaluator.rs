//! What the shared back half asks of each kind of geometry.

use std::ops::Range;

use super::jobs::Jobs;
use super::patch::Patch;
use crate::Result;
use crate::geometry::{Frame, Model};
use crate::gpu::Commands;

/// One value at every vertex. Each layer has a buffer of its own, in the one vertex format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Layer {
    /// Positions and normals.
    Shape,
    Uv,
    /// In sRGB.
    Colour,
    /// Mean and Gaussian, in unit space.
    Curvature,
}

/// What an edit did to an evaluator's patches.
pub(super) enum Change {
    /// These, numbered as in the model and ascending, are stale. Often none.
    Patches(Vec<usize>),
    /// There are other patches now, or they meet in other ways.
    Structure,
}

/// Computes the points of some patches. This is all that differs between kinds of geometry.
pub(super) trait Evaluator: Send {
    /// Takes new points and sharpness from `model`.
    fn update(&mut self, commands: &mut Commands, model: &Model, frame: &Frame) -> Result<Change>;

    /// Whether one of its batches has any values for `layer`.
    fn has(&self, batch: usize, layer: Layer) -> bool;

    /// Fills `layer` for the stale patches of a run, which lies in this evaluator's batch number `batch`.
    fn evaluate(&mut self, commands: &mut Commands, batch: usize, layer: Layer, jobs: &Jobs) -> Result<()>;

    /// A bit for each side of one of its patches that the surface may end at, or have a kink along.
    fn hard_sides(&self, _patch: usize) -> u32 {
        0b1111
    }

    /// For each axis of one of its patches, the lowest level at which a few samples of each cell miss no wave.
    fn lowest_measurable(&self, _patch: usize) -> [u8; 2] {
        [0; 2]
    }

    /// The size of the buffers held.
    fn bytes(&self) -> u64;
}

/// A new evaluator, once it has added its patches to the model's.
pub(super) struct Built {
    pub evaluator: Box<dyn Evaluator>,
    /// Each batch's patches, which are all lines or all surfaces, and have one material.
    pub batches: Vec<Range<usize>>,
}

/// Whether a batch can hold both patches.
pub(super) fn draw_alike(model: &Model, a: &Patch, b: &Patch) -> bool {
    model.material_of(a.part) == model.material_of(b.part) && (a.shape().sides() == 0) == (b.shape().sides() == 0)
}
