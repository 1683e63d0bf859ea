//! Finds levels that meet a tolerance.
//!
//! Levels start at the lowest and only rise. A patch that is too far off rises along the axis that is at fault, or at
//! its boundary alone. If only the triangles that meet a coarser side are, then the patches across that side rise.

use super::candidate::{Candidate, Distances, HIGHEST_MEASURED, measure};
use super::extrapolation::{Extrapolation, ROUNDING, tolerance_for};
use crate::error::bail;
use crate::gpu::{Gpu, Scratch};
use crate::limits::{MAX_EXPORT_TRIANGLES, MAX_LEVEL};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::patches::patch::{Levels, Patch, Spacing};
use crate::{Error, ErrorKind, Result};

/// Distances are in the unit space of the largest shape.
pub(crate) fn levels(gpu: &Gpu, scratch: &mut Scratch, scene: &mut GpuScene, tolerance: f64) -> Result<Vec<Levels>> {
    let (extrapolation, radius) = (Extrapolation::new(gpu, scratch, scene)?, scene.largest_scale());
    let wanted = (tolerance / radius).min(1e3) as f32;
    if !extrapolation.is_sure_of(scene, wanted)
        && let finest = extrapolation.finest(gpu, scratch, scene)?
        && wanted < finest
    {
        return Err(refusal(tolerance, f64::from(finest) * radius));
    }

    let allowed = wanted - ROUNDING;
    let mut levels = scene.lowest_measurable();
    let mut passed = vec![None; levels.len()];
    loop {
        if scene.capacity(&levels).triangles > MAX_EXPORT_TRIANGLES {
            bail!(Limit: "a tolerance of {tolerance:e} would take more than the limit of {MAX_EXPORT_TRIANGLES} triangles");
        }
        let candidates = Candidate::all(&scene.patches, &levels);
        let untried: Vec<usize> = (0..levels.len()).filter(|&patch| passed[patch] != Some(candidates[patch])).collect();
        if untried.is_empty() {
            return Ok(levels);
        }
        let mut side_floors = vec![[0; 2]; 4 * levels.len()];
        for (index, distances) in measure(gpu, scratch, scene, &candidates, &untried)? {
            let (patch, candidate) = (&scene.patches[index], candidates[index]);
            let excess = distances.times(extrapolation.past_measuring(index, candidate.own.grid()) / allowed);
            if excess.inside > 1.0 && candidate.own == Levels::both(MAX_LEVEL) {
                let finest = extrapolation.finest(gpu, scratch, scene)?.max(tolerance_for(excess.inside * allowed));
                return Err(refusal(tolerance, f64::from(finest) * radius));
            } else if excess.inside > 1.0 {
                levels[index] = finer(patch, candidate.own, excess);
                continue;
            }
            // A side that fails will rise, which makes another candidate.
            passed[index] = Some(candidate);
            for (side, slot) in patch.edge_slots().filter(|&(side, _)| excess.at_sides[side] > 1.0) {
                let floor = finer_side(candidate, side);
                side_floors[slot] = [0, 1].map(|kind| floor[kind].max(side_floors[slot][kind]));
            }
        }
        raise(&scene.patches, &mut levels, &side_floors);
        scene.tie_levels(&mut levels);
    }
}

fn refusal(tolerance: f64, finest: f64) -> Error {
    // Rounded up, to two digits.
    let unit = 10f64.powf(finest.log10().floor() - 1.0);
    let finest = (finest * 1.0001 / unit).ceil() * unit;
    Error::new(format!(
        "a tolerance of {tolerance:e} cannot be met within the limits; the finest that can is {finest:.1e}"
    ))
    .with_kind(ErrorKind::Limit)
}

/// `excess` is how many times too far off the patch is.
fn finer(patch: &Patch, mut levels: Levels, excess: Distances) -> Levels {
    let Distances { inside: worst, along: [x, y], at_boundary, .. } = excess;
    // A level divides the error by four at best.
    let raised = |level: u8, excess: f32| (level + (excess.log(4.0) as u8).max(1)).min(MAX_LEVEL);
    let (coarser, finer) = (levels.axes[0].min(levels.axes[1]), levels.axes[0].max(levels.axes[1]));
    if patch.domain().sides() == 4
        && coarser > 0
        && at_boundary > 1.0
        && at_boundary >= 0.8 * worst
        && levels.boundary < HIGHEST_MEASURED
    {
        return Levels { boundary: raised(levels.boundary.max(coarser), at_boundary).min(HIGHEST_MEASURED), ..levels };
    }
    // Where neither axis's own edges are much at fault the patch is twisted, and the coarser axis gains the most.
    let is_twisted = x.max(y) < 0.4 || x.max(y) < 0.3 * worst;
    let axis = usize::from(if is_twisted { levels.axes[1] < levels.axes[0] } else { y > x });
    // Past what can be measured, only both axes together have a known effect.
    if patch.domain().sides() != 4 || levels.axes[axis] >= HIGHEST_MEASURED {
        return Levels::both(raised(finer, worst));
    }
    for (index, excess) in [x, y].into_iter().enumerate().filter(|&(index, excess)| index == axis || excess > 1.0) {
        levels.axes[index] = raised(levels.axes[index], excess).min(HIGHEST_MEASURED);
    }
    levels
}

/// What to ask of the patches across a side that is too coarse: closer lines if that is what it lacks, or a level more.
fn finer_side(candidate: Candidate, side: usize) -> Spacing {
    let ([even, closest], [own_even, own_closest]) = (candidate.sides[side], candidate.own.of_sides()[side]);
    if own_closest > closest.max(own_even) { [even.max(1), own_closest] } else { [even + 1, 0] }
}

/// Lifts each patch to the floors of its sides.
fn raise(patches: &[Patch], levels: &mut [Levels], side_floors: &[Spacing]) {
    for (patch, levels) in patches.iter().zip(levels) {
        for (side, slot) in patch.edge_slots() {
            let [even, closest] = side_floors[slot];
            (levels.axes[side % 2], levels.boundary) = (levels.axes[side % 2].max(even), levels.boundary.max(closest));
        }
        levels.axes = levels.axes.map(|level| level.max(levels.boundary.min(1)));
        if patch.domain().sides() != 4 || levels.grid() > HIGHEST_MEASURED {
            *levels = Levels::both(levels.grid());
        }
    }
}
