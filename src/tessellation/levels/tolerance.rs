//! Finds levels that meet a tolerance, by measuring the triangles that they would give (`shaders/levels/measure.wgsl`).
//!
//! Levels start at the lowest and only rise. A patch that is too far off rises along the axis that is at fault, or at
//! its border alone. If only
//! the triangles that meet a coarser side are, then the patches across that side rise.

use super::survey::Survey;
use crate::error::bail;
use crate::gpu::{Commands, Gpu, Scratch};
use crate::limits::{MAX_EXPORT_TRIANGLES, MAX_LEVEL};
use crate::tessellation::gpu_model::GpuModel;
use crate::tessellation::jobs::List;
use crate::tessellation::layout::Layout;
use crate::tessellation::patch::{Levels, Patch, Placement, Spacing};
use crate::tessellation::{Layer, stages};
use crate::{Error, Result};

/// In unit space: what rounding to f32 may add, and the least tolerance that can be measured through it.
const ROUNDING: f32 = 2e-7;
const FINEST: f32 = 1e-6;
/// Measuring takes a grid two levels finer, so the two highest levels are judged from this one, with a margin.
const HIGHEST_MEASURED: u8 = MAX_LEVEL - 2;
const MARGIN_BEYOND: f32 = 1.5;
/// Each costs a million vertices to measure, and a refusal should be quick.
const MOST_DOUBTFUL: usize = 8;

/// How a patch's error goes on shrinking past the survey.
#[derive(Clone, Copy)]
struct Trend {
    level: u8,
    distance: f32,
    decay: f32,
}

impl Trend {
    /// What a distance that was measured for `level` is to be multiplied by.
    fn past_measuring(self, level: u8) -> f32 {
        if level > HIGHEST_MEASURED { MARGIN_BEYOND * self.decay.powi((level - HIGHEST_MEASURED).into()) } else { 1.0 }
    }

    fn at(self, level: u8) -> f32 {
        self.distance * self.decay.powi(i32::from(level) - i32::from(self.level))
    }
}

pub(super) fn levels(gpu: &Gpu, scratch: &mut Scratch, model: &mut GpuModel, tolerance: f64) -> Result<Vec<Levels>> {
    let trends = trends(gpu, scratch, model)?;
    let radius = model.frame.radius;
    let refusal = |finest: f32| {
        let finest = rounded_up(f64::from(finest) * radius);
        Error::new(format!(
            "a tolerance of {tolerance:e} cannot be met within the limits; the finest that can is {finest}"
        ))
    };
    let wanted = (tolerance / radius).min(1e3) as f32;
    let finest = finest_tolerance(gpu, scratch, model, &trends, wanted)?;
    if wanted < finest {
        return Err(refusal(finest));
    }

    let allowed = wanted - ROUNDING;
    let mut levels: Vec<Levels> = model.patches.iter().map(Patch::lowest_levels).collect();
    let mut passed = vec![None; levels.len()];
    loop {
        if model.room(&levels).triangles > MAX_EXPORT_TRIANGLES {
            bail!("a tolerance of {tolerance:e} would take more than the limit of {MAX_EXPORT_TRIANGLES} triangles");
        }
        let trials = with_side_levels(&model.patches, &levels);
        let untried: Vec<usize> = (0..levels.len()).filter(|&patch| passed[patch] != Some(trials[patch])).collect();
        if untried.is_empty() {
            return Ok(levels);
        }
        let mut side_floors = vec![[0; 2]; 4 * levels.len()];
        for (patch, distances) in measure(gpu, scratch, model, &trials, &untried)? {
            let (own, sides) = trials[patch];
            let mut distances = distances.map(|distance| distance * trends[patch].past_measuring(own.grid()));
            // Where no neighbour is to blame, the patch itself must rise.
            if model.patches[patch].meetings().all(|(side, _)| distances[side] <= allowed) {
                distances[4] = distances.into_iter().fold(0.0, f32::max);
            }
            if distances[4] > allowed && own == Levels::both(MAX_LEVEL) {
                return Err(refusal(1.05 * distances[4] + ROUNDING));
            } else if distances[4] > allowed {
                levels[patch] = finer(&model.patches[patch], own, [4, 5, 6, 7].map(|kind| distances[kind] / allowed));
            } else if distances.iter().any(|&distance| distance > allowed) {
                for (side, slot) in model.patches[patch].meetings().filter(|&(side, _)| distances[side] > allowed) {
                    let ([even, closest], [own_even, own_closest]) = (sides[side], own.of_sides()[side]);
                    let floor =
                        if own_closest > closest.max(own_even) { [even.max(1), own_closest] } else { [even + 1, 0] };
                    side_floors[slot] = [0, 1].map(|kind| floor[kind].max(side_floors[slot][kind]));
                }
            } else {
                passed[patch] = Some(trials[patch]);
            }
        }
        raise(&model.patches, &mut levels, &side_floors);
    }
}

/// `excess` is how many times too far off the patch is: at worst, along x, along y, and at its border.
fn finer(patch: &Patch, mut levels: Levels, [worst, x, y, at_border]: [f32; 4]) -> Levels {
    // A level divides the error by four at best.
    let raised = |level: u8, excess: f32| (level + (excess.log(4.0) as u8).max(1)).min(MAX_LEVEL);
    let (coarser, finer) = (levels.axes[0].min(levels.axes[1]), levels.axes[0].max(levels.axes[1]));
    if patch.shape().sides() == 4
        && coarser > 0
        && at_border > 1.0
        && at_border >= 0.8 * worst
        && levels.border < HIGHEST_MEASURED
    {
        return Levels { border: raised(levels.border.max(coarser), at_border).min(HIGHEST_MEASURED), ..levels };
    }
    // Where neither axis's own edges are much at fault the patch is twisted, and the coarser axis gains the most.
    let axis = usize::from(if x.max(y) < 0.4 { levels.axes[1] < levels.axes[0] } else { y > x });
    // Past what can be measured, only both axes together have a known effect.
    if patch.shape().sides() != 4 || levels.axes[axis] >= HIGHEST_MEASURED {
        return Levels::both(raised(finer, worst));
    }
    for (index, excess) in [x, y].into_iter().enumerate().filter(|&(index, excess)| index == axis || excess > 1.0) {
        levels.axes[index] = raised(levels.axes[index], excess).min(HIGHEST_MEASURED);
    }
    levels
}

fn trends(gpu: &Gpu, scratch: &mut Scratch, model: &mut GpuModel) -> Result<Vec<Trend>> {
    let mut commands = Commands::new(gpu, scratch, None);
    let survey = Survey::new(&mut commands, model)?;
    commands.submit();
    let level = survey.level - 1;
    let trend = |distances: [f32; 8]| {
        let [coarser, distance] = [level - 1, level].map(|level| distances[usize::from(level)]);
        Trend { level, distance, decay: (distance / coarser.max(1e-30)).clamp(0.25, 0.6) }
    };
    Ok(survey.read(gpu, model)?.into_iter().map(|record| trend(record.distances)).collect())
}

/// The least tolerance that the highest level, `f32` and the limit on triangles all allow. Where the survey leaves
/// `wanted` in doubt, the patches that it fears most are measured.
fn finest_tolerance(
    gpu: &Gpu,
    scratch: &mut Scratch,
    model: &mut GpuModel,
    trends: &[Trend],
    wanted: f32,
) -> Result<f32> {
    let feared = |patch: usize| MARGIN_BEYOND * trends[patch].at(MAX_LEVEL);
    let mut doubtful: Vec<usize> =
        (0..trends.len()).filter(|&patch| wanted < FINEST || feared(patch) + ROUNDING > wanted).collect();
    doubtful.sort_by(|&a, &b| feared(b).total_cmp(&feared(a)));
    doubtful.truncate(MOST_DOUBTFUL);
    doubtful.sort_unstable();
    let measured =
        measure(gpu, scratch, model, &vec![(Levels::both(MAX_LEVEL), [[MAX_LEVEL; 2]; 4]); trends.len()], &doubtful)?;
    let at_highest = |(patch, distances): (usize, [f32; 8])| {
        1.05 * distances.into_iter().fold(0.0, f32::max) * trends[patch].past_measuring(MAX_LEVEL) + ROUNDING
    };
    let at_highest = measured.into_iter().map(at_highest).fold(FINEST, f32::max);
    let fits = |&tolerance: &f32| {
        let level =
            |trend: &Trend| (0..MAX_LEVEL).find(|&level| 2.0 * trend.at(level) <= tolerance).unwrap_or(MAX_LEVEL);
        let mut levels: Vec<Levels> = trends.iter().map(level).map(Levels::both).collect();
        raise(&model.patches, &mut levels, &[]);
        model.room(&levels).triangles <= MAX_EXPORT_TRIANGLES
    };
    Ok(std::iter::successors(Some(at_highest), |tolerance| Some(1.5 * tolerance))
        .take(60)
        .find(fits)
        .unwrap_or(at_highest))
}

/// To two digits.
fn rounded_up(value: f64) -> String {
    let unit = 10f64.powf(value.log10().floor() - 1.0);
    format!("{:.1e}", (value * 1.0001 / unit).ceil() * unit)
}

/// A patch's level, and those of its sides.
type Trial = (Levels, [Spacing; 4]);

fn with_side_levels(patches: &[Patch], levels: &[Levels]) -> Vec<Trial> {
    let mut lowest = vec![[MAX_LEVEL; 2]; 4 * patches.len()];
    for (patch, levels) in patches.iter().zip(levels) {
        patch.meetings().for_each(|(side, slot)| {
            lowest[slot] = [0, 1].map(|kind| lowest[slot][kind].min(levels.of_sides()[side][kind]))
        });
    }
    let trial = |(patch, &levels): (&Patch, &Levels)| {
        let mut sides = levels.of_sides();
        patch.meetings().for_each(|(side, slot)| sides[side] = lowest[slot]);
        (levels, sides)
    };
    patches.iter().zip(levels).map(trial).collect()
}

/// Lifts each patch to the floors of its sides, and those that must have one level to the highest among them.
fn raise(patches: &[Patch], levels: &mut [Levels], side_floors: &[Spacing]) {
    for (patch, levels) in patches.iter().zip(&mut *levels) {
        for (side, slot) in patch.meetings() {
            let [even, closest] = side_floors.get(slot).copied().unwrap_or_default();
            (levels.axes[side % 2], levels.border) = (levels.axes[side % 2].max(even), levels.border.max(closest));
        }
        levels.axes = levels.axes.map(|level| level.max(levels.border.min(1)));
        if patch.shape().sides() != 4 || levels.grid() > HIGHEST_MEASURED {
            *levels = Levels::both(levels.grid());
        }
    }
    let tied = || (0..patches.len()).filter(|&patch| patches[patch].flags & Patch::ONE_LEVEL != 0);
    let highest = tied().map(|patch| levels[patch].grid()).max().unwrap_or(0);
    tied().for_each(|patch| levels[patch] = Levels::both(highest));
}

/// For each of `untried`: the distance at each side that is coarser than the patch, then elsewhere, along each
/// axis, and at its border.
fn measure(
    gpu: &Gpu,
    scratch: &mut Scratch,
    model: &mut GpuModel,
    trials: &[Trial],
    untried: &[usize],
) -> Result<Vec<(usize, [f32; 8])>> {
    let mut fine = vec![Levels::both(0); trials.len()];
    untried.iter().for_each(|&patch| {
        fine[patch] = Levels::both(model.patches[patch].level_for(trials[patch].0.grid().min(HIGHEST_MEASURED) + 2))
    });
    raise(&model.patches, &mut fine, &[]);
    let mut layout = Layout::for_streaming(gpu, model, &fine)?;
    let mut store = layout.shared_store();
    let mut commands = Commands::new(gpu, scratch, None);
    layout.allocate(&mut commands);
    layout.mark_stale(&mut commands, untried);
    commands.submit();

    let mut found = Vec::new();
    for run in layout.runs.iter().filter(|run| run.has_stale()) {
        let placements = run.patches.clone().map(|patch| {
            let (levels, sides) = trials[patch];
            let drop = levels.grid().saturating_sub(HIGHEST_MEASURED);
            let lowered = Levels { axes: levels.axes.map(|level| level - drop), ..levels };
            let sides = sides.map(|side| side.map(|level| level.saturating_sub(drop)));
            Placement::new(&model.patches[patch], lowered)
                .with_sides(sides.map(|[even, closest]| [even, closest * even.min(1)]))
        });
        let (placements, distances) = (
            gpu.upload("trials", &placements.collect::<Vec<_>>()),
            gpu.array::<[f32; 8]>("distances", run.patches.len()),
        );
        let hard_sides = gpu.upload(
            "hard_sides",
            &run.patches.clone().map(|patch| model.hard_sides(run.batch, patch)).collect::<Vec<_>>(),
        );
        let mut commands = Commands::new(gpu, scratch, None);
        run.evaluate(&mut commands, model, &mut store, Layer::Shape)?;
        let jobs = run.jobs(&mut commands).with([
            ("vertices", store.layer_to_fill(gpu, Layer::Shape)),
            ("trials", &placements),
            ("hard_sides", &hard_sides),
            ("distances", &distances),
        ]);
        jobs.plan(&mut commands, &stages::PLAN_VERTICES);
        jobs.run(&mut commands, &stages::MEASURE, List::PatchBlocks);
        commands.submit();
        let measured = run.patches.clone().zip(gpu.read::<[f32; 8]>(&distances, run.patches.len())?);
        found.extend(measured.filter(|(patch, _)| untried.binary_search(patch).is_ok()));
    }
    Ok(found)
}
