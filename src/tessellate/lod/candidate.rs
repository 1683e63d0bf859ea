//! Measures the very triangles that a choice of levels would give (`shaders/tessellate/lod/measure.wesl`).

use crate::Result;
use crate::gpu::{Commands, Gpu, Scratch};
use crate::limits::MAX_LEVEL;
use crate::shaders::tessellate::lod::measure::{self, DistanceBits};
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::layout::Layout;
use crate::tessellate::patches::jobs::List;
use crate::tessellate::patches::patch::{Allocation, Levels, Patch, Spacing};

/// Measuring takes a grid two levels finer, so the two highest levels are judged from this one.
pub(crate) const HIGHEST_MEASURED: u8 = MAX_LEVEL - 2;

/// A patch's levels, and the spacings that its neighbours leave its sides.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Candidate {
    pub own: Levels,
    pub sides: [Spacing; 4],
}

impl Candidate {
    /// One for each patch.
    pub fn all(patches: &[Patch], levels: &[Levels]) -> Vec<Self> {
        let mut lowest = vec![[MAX_LEVEL; 2]; 4 * patches.len()];
        for (patch, levels) in patches.iter().zip(levels) {
            for (side, slot) in patch.edge_slots() {
                lowest[slot] = [0, 1].map(|kind| lowest[slot][kind].min(levels.of_sides()[side][kind]));
            }
        }
        let candidate = |(patch, &own): (&Patch, &Levels)| {
            let mut sides = own.of_sides();
            patch.edge_slots().for_each(|(side, slot)| sides[side] = lowest[slot]);
            Self { own, sides }
        };
        patches.iter().zip(levels).map(candidate).collect()
    }

    /// The same triangles, or past [`HIGHEST_MEASURED`] ones that are evenly coarser.
    fn measurable(self, patch: &Patch) -> Allocation {
        let drop = self.own.grid().saturating_sub(HIGHEST_MEASURED);
        let lowered = Levels { axes: self.own.axes.map(|level| level - drop), ..self.own };
        let sides = self.sides.map(|side| side.map(|level| level.saturating_sub(drop)));
        Allocation::new(patch, lowered).with_sides(sides.map(|[even, closest]| [even, closest * even.min(1)]))
    }
}

/// How far the surface strays from a patch's triangles.
#[derive(Clone, Copy)]
pub(crate) struct Distances {
    /// From the triangles that each coarser side has pulled out of shape.
    pub at_sides: [f32; 4],
    /// From all the rest.
    pub inside: f32,
    /// From those of the rest's edges that run along each axis, and that stray most at the boundary.
    pub along: [f32; 2],
    pub at_boundary: f32,
}

impl Distances {
    fn new(bits: DistanceBits) -> Self {
        let [inside, x, y, at_boundary] = bits.inside.map(f32::from_bits);
        Self { at_sides: bits.at_sides.map(f32::from_bits), inside, along: [x, y], at_boundary }
    }

    pub fn times(self, factor: f32) -> Self {
        let scale = |distance| distance * factor;
        Self {
            at_sides: self.at_sides.map(scale),
            inside: scale(self.inside),
            along: self.along.map(scale),
            at_boundary: scale(self.at_boundary),
        }
    }
}

/// Measures the patches in `untried`, which ascends.
pub(crate) fn measure(
    gpu: &Gpu,
    scratch: &mut Scratch,
    scene: &mut GpuScene,
    candidates: &[Candidate],
    untried: &[usize],
) -> Result<Vec<(usize, Distances)>> {
    let mut fine = vec![Levels::both(0); candidates.len()];
    for &patch in untried {
        fine[patch] =
            Levels::both(scene.patches[patch].level_for(candidates[patch].own.grid().min(HIGHEST_MEASURED) + 2));
    }
    scene.tie_levels(&mut fine);
    let mut layout = Layout::for_streaming(gpu, scene, &fine)?;
    let mut page = layout.shared_page();
    let mut commands = Commands::new(gpu, scratch, None);
    layout.allocate(&mut commands);
    layout.mark_dirty(&mut commands, untried);
    commands.submit();

    let (scales, mut found) = (scene.relative_scales(), Vec::new());
    for chunk in layout.chunks.iter().filter(|chunk| chunk.has_dirty()) {
        let allocations: Vec<_> =
            chunk.patches.clone().map(|patch| candidates[patch].measurable(&scene.patches[patch])).collect();
        let hard_sides: Vec<_> = chunk.patches.clone().map(|patch| scene.hard_sides(chunk.batch, patch)).collect();
        let own = measure::Resources {
            candidates: gpu.upload("candidates", &allocations),
            distances: gpu.array::<DistanceBits>("distances", chunk.patches.len()),
            hard_sides: gpu.upload("hard_sides", &hard_sides),
        };
        let mut commands = Commands::new(gpu, scratch, None);
        chunk.evaluate(&mut commands, scene, &mut page, Attribute::Position)?;
        let jobs = chunk.jobs(&mut commands, &mut page, Attribute::Position);
        jobs.plan_whole_patches(&mut commands);
        jobs.run(&mut commands, List::PatchBlocks, measure::measure(&own, &jobs.chunk, &jobs.lists, &jobs.output));
        commands.submit();
        let distances = gpu.read(&own.distances, chunk.patches.len())?;
        let measured = chunk.patches.clone().zip(distances.into_iter().map(Distances::new));
        let measured = measured.filter(|(patch, _)| untried.binary_search(patch).is_ok());
        found.extend(measured.map(|(patch, distances)| (patch, distances.times(scales[scene.item_of(patch).shape]))));
    }
    Ok(found)
}
