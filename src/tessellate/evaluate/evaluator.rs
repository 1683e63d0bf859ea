//! What meshing and the choice of detail ask of each kind of geometry.

use std::ops::Range;

use crate::Result;
use crate::gpu::Commands;
use crate::scene::Scene;
pub(crate) use crate::shaders::tessellate::lod::wake::Shift;
use crate::tessellate::patches::frames::Frames;
use crate::tessellate::patches::items::{DrawKey, Item, Items};
use crate::tessellate::patches::jobs::Jobs;
use crate::tessellate::patches::marks::{MarkedSide, Marking};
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

impl Attribute {
    pub const ALL: [Self; 4] = [Self::Position, Self::Uv, Self::Colour, Self::Curvature];
}

/// What an edit did to some patches.
pub(crate) enum Change {
    /// They are the same patches. Often none is dirty.
    Patches(Edited),
    /// There are other patches now, or they meet in other ways.
    Structure,
}

/// The patches that an edit has made dirty.
#[derive(Default)]
pub(crate) struct Edited {
    /// Numbered as in the scene, and ascending.
    pub patches: Vec<usize>,
    /// One for each.
    pub shifts: Vec<Shift>,
}

/// The shift of a patch that may look wholly different.
pub(super) const ANY_SHIFT: f32 = 1e9;

/// A shift of which only the distance is known.
impl From<f32> for Shift {
    fn from(distance: f32) -> Self {
        Self { travel: distance, drift: distance, bend: 0.0, stretch: 1.0 }
    }
}

impl FromIterator<(usize, Shift)> for Edited {
    fn from_iter<I: IntoIterator<Item = (usize, Shift)>>(edited: I) -> Self {
        let (patches, shifts) = edited.into_iter().unzip();
        Self { patches, shifts }
    }
}

impl Edited {
    /// Adds patches that come after its own.
    pub(super) fn append(&mut self, later: Self) {
        self.patches.extend(later.patches);
        self.shifts.extend(later.shifts);
    }

    /// The shifts of those in a range.
    pub fn shifts_in(&self, patches: &Range<usize>) -> &[Shift] {
        let [first, end] = [patches.start, patches.end].map(|at| self.patches.partition_point(|&patch| patch < at));
        &self.shifts[first..end]
    }
}

/// Computes the points of all the shapes of one kind. This is all that differs between kinds of geometry.
pub(crate) trait Evaluator: Send {
    /// Takes new points and sharpness from those of its shapes whose revisions have changed. Shifts may be rough unless
    /// `is_viewed`, since only a view reads them.
    fn update(&mut self, commands: &mut Commands, scene: &Scene, is_viewed: bool) -> Result<Change>;

    /// Fills `attribute` for the dirty patches of a chunk, which lies in this evaluator's batch number `batch`.
    fn evaluate(&mut self, commands: &mut Commands, batch: usize, attribute: Attribute, jobs: &Jobs) -> Result<()>;

    /// The sides of its patches that `marking` asks for, in the order of the patches. `scene` is the last that it took.
    fn marks(&self, scene: &Scene, marking: Marking) -> Vec<MarkedSide>;

    /// Whether it can fill only uniform grids, all of one level.
    fn needs_one_level(&self) -> bool {
        false
    }

    /// For each axis of one of its patches, the fewest strips in which a few samples miss no wave. A power of two.
    fn fewest_strips(&self, _patch: usize) -> [u32; 2] {
        [1; 2]
    }

    /// The size of the buffers held.
    fn bytes(&self) -> u64;
}

/// How patches are sorted, before their shapes and materials.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// Those that can share a draw come together.
    ForDraws,
    /// They keep the scene's order, as a file should.
    ForExport,
}

/// What an evaluator is built from, and the tables that it adds to.
pub(super) struct Building<'a> {
    pub scene: &'a Scene,
    pub order: Order,
    pub frames: &'a Frames,
    pub items: &'a mut Items,
    pub patches: &'a mut Vec<Patch>,
}

impl Building<'_> {
    /// What patches are sorted by.
    pub fn order_of(&self, item: Item) -> (Option<DrawKey>, usize, Option<usize>) {
        let key = (self.order == Order::ForDraws).then(|| self.items.draw_key(item, self.frames));
        (key, item.shape, self.scene.looks.material_of(item.subset))
    }
}

/// A new evaluator, once it has added its patches to the scene's.
pub(super) struct Built {
    pub evaluator: Box<dyn Evaluator>,
    /// Each batch's patches.
    pub batches: Vec<Range<usize>>,
}
