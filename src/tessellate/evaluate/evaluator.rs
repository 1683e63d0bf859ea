//! What the shared back half asks of each kind of geometry.

use std::ops::Range;

use crate::Result;
use crate::geometry::Normalisation;
use crate::gpu::Commands;
use crate::scene::Model;
use crate::tessellate::patches::jobs::Jobs;
use crate::tessellate::patches::patch::Patch;

/// One value at every vertex. Each attribute has a buffer of its own, in the one vertex format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Attribute {
    /// Positions and normals.
    Position,
    Uv,
    /// In sRGB.
    Colour,
    /// Mean and Gaussian, in unit space.
    Curvature,
}

/// What an edit did to an evaluator's patches.
pub(crate) enum Change {
    /// These, numbered as in the model and ascending, are dirty. Often none.
    Patches(Vec<usize>),
    /// There are other patches now, or they meet in other ways.
    Structure,
}

/// Computes the points of some patches. This is all that differs between kinds of geometry.
pub(crate) trait Evaluator: Send {
    /// Takes new points and sharpness from `model`.
    fn update(&mut self, commands: &mut Commands, model: &Model, normalisation: &Normalisation) -> Result<Change>;

    /// Whether one of its batches has any values for `attribute`.
    fn has(&self, batch: usize, attribute: Attribute) -> bool;

    /// Fills `attribute` for the dirty patches of a chunk, which lies in this evaluator's batch number `batch`.
    fn evaluate(&mut self, commands: &mut Commands, batch: usize, attribute: Attribute, jobs: &Jobs) -> Result<()>;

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
pub(crate) struct Built {
    pub evaluator: Box<dyn Evaluator>,
    /// Each batch's patches, which are all lines or all surfaces, and have one material.
    pub batches: Vec<Range<usize>>,
}

/// Whether a batch can hold both patches.
pub(crate) fn draw_alike(model: &Model, a: &Patch, b: &Patch) -> bool {
    model.looks.material_of(a.subset) == model.looks.material_of(b.subset)
        && (a.domain().sides() == 0) == (b.domain().sides() == 0)
}
