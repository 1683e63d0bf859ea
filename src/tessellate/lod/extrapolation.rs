//! What the error table predicts of levels that are too high to measure, and so of the finest tolerance there is.

use super::candidate::{Candidate, HIGHEST_MEASURED, measure};
use super::error_table::ErrorTable;
use crate::Result;
use crate::gpu::{Commands, Gpu, Scratch};
use crate::limits::{MAX_EXPORT_TRIANGLES, MAX_LEVEL};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::patches::patch::Levels;

/// In unit space: what rounding to f32 may add, and the least tolerance that can be measured through it.
pub(crate) const ROUNDING: f32 = 2e-7;
const FINEST: f32 = 1e-6;
/// For a distance that is extrapolated and not measured.
const MARGIN: f32 = 1.5;
/// Each costs a million vertices to measure, and a refusal should be quick.
const MOST_FEARED: usize = 8;

/// How a patch's error goes on shrinking past the error table.
#[derive(Clone, Copy)]
struct Trend {
    level: u8,
    distance: f32,
    decay: f32,
}

impl Trend {
    fn at(self, level: u8) -> f32 {
        self.distance * self.decay.powi(i32::from(level) - i32::from(self.level))
    }
}

/// A trend for each patch.
pub(crate) struct Extrapolation(Vec<Trend>);

impl Extrapolation {
    pub fn new(gpu: &Gpu, scratch: &mut Scratch, scene: &mut GpuScene) -> Result<Self> {
        let mut commands = Commands::new(gpu, scratch, None);
        let error_table = ErrorTable::new(&mut commands, scene)?;
        commands.submit();
        let level = error_table.level - 1;
        let trend = |bits: &[u32], scale: f32| {
            let [coarser, distance] = [level - 1, level].map(|level| f32::from_bits(bits[usize::from(level)]));
            Trend { level, distance: scale * distance, decay: (distance / coarser.max(1e-30)).clamp(0.25, 0.6) }
        };
        let (scales, records) = (scene.relative_scales(), error_table.read(gpu, scene)?.into_iter().enumerate());
        Ok(Self(records.map(|(patch, record)| trend(&record.distances, scales[scene.item_of(patch).shape])).collect()))
    }

    /// What a distance that was measured for `level` is to be multiplied by.
    pub fn past_measuring(&self, patch: usize, level: u8) -> f32 {
        if level > HIGHEST_MEASURED {
            MARGIN * self.0[patch].decay.powi((level - HIGHEST_MEASURED).into())
        } else {
            1.0
        }
    }

    /// Whether the error table alone says that `tolerance` can be met.
    pub fn is_sure_of(&self, scene: &GpuScene, tolerance: f32) -> bool {
        tolerance >= FINEST
            && self.0.iter().all(|trend| MARGIN * trend.at(MAX_LEVEL) + ROUNDING <= tolerance)
            && self.fits_an_export(scene, tolerance)
    }

    /// The least tolerance that the highest level, `f32` and the limit on triangles all allow. The patches that the
    /// error table fears most are measured.
    pub fn finest(&self, gpu: &Gpu, scratch: &mut Scratch, scene: &mut GpuScene) -> Result<f32> {
        let mut feared: Vec<usize> = (0..self.0.len()).collect();
        feared.sort_by(|&a, &b| self.0[b].at(MAX_LEVEL).total_cmp(&self.0[a].at(MAX_LEVEL)));
        feared.truncate(MOST_FEARED);
        feared.sort_unstable();
        let candidates = Candidate::all(&scene.patches, &scene.uniform_levels(MAX_LEVEL));
        let at_highest = (measure(gpu, scratch, scene, &candidates, &feared)?.into_iter())
            .map(|(patch, distances)| tolerance_for(distances.inside * self.past_measuring(patch, MAX_LEVEL)))
            .fold(FINEST, f32::max);
        let coarser = std::iter::successors(Some(at_highest), |tolerance| Some(1.5 * tolerance));
        Ok(coarser.take(60).find(|&tolerance| self.fits_an_export(scene, tolerance)).unwrap_or(at_highest))
    }

    fn fits_an_export(&self, scene: &GpuScene, tolerance: f32) -> bool {
        let level =
            |trend: &Trend| (0..MAX_LEVEL).find(|&level| 2.0 * trend.at(level) <= tolerance).unwrap_or(MAX_LEVEL);
        let mut levels: Vec<Levels> = self.0.iter().map(level).map(Levels::both).collect();
        scene.tie_levels(&mut levels);
        scene.capacity(&levels).triangles <= MAX_EXPORT_TRIANGLES
    }
}

/// A tolerance that a patch which is `distance` off will pass.
pub(crate) fn tolerance_for(distance: f32) -> f32 {
    1.05 * distance + ROUNDING
}
