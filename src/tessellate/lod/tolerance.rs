//! Refines until a tolerance is met, or names the finest that can be. Distances are in the largest shape's unit space.

use bytemuck::Zeroable;
use glam::Vec4;

use super::one_level::LevelErrors;
use super::refiner::{Goal, Progress, Refiner};
use crate::error::bail;
use crate::gpu::Commands;
use crate::limits::{MAX_EXPORT_TRIANGLES, MAX_LEVEL};
use crate::shaders::tessellate::lod::sights::{FINEST, ShapeView};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::grids::Grids;
use crate::tessellate::meshing::layout::Layout;
use crate::{Error, ErrorKind, Result};

/// What rounding to f32 may add to an error that has been measured.
const ROUNDING: f64 = 2e-7;
/// A trial is made at this many times the finest tolerance. Each factor of four halves the strips.
const TRIAL_HALVINGS: u32 = 4;
/// A coarser tolerance is simply tried, since even a failure is quick.
const WORTH_A_TRIAL: f64 = 5e-5;

pub(super) async fn grids(commands: &mut Commands<'_>, scene: &mut GpuScene, tolerance: f64) -> Result<Grids> {
    let (radius, errors) = (scene.largest_scale(), LevelErrors::new(scene)?);
    let wanted = (tolerance / radius).min(1e3);
    if wanted < WORTH_A_TRIAL
        && let finest = finest(commands, scene, &errors).await?
        && wanted < finest
    {
        return Err(refusal(tolerance, finest * radius));
    }
    let (refiner, reached) = refined(commands, scene, Goal::Tolerance, wanted).await?;
    let scales = scene.relative_scales();
    match errors.level_for(|shape| scales[shape] / (wanted - ROUNDING)) {
        Some(level) if reached <= wanted => Layout::sized_grids(commands, scene, refiner.cuts(), level).await,
        _ => Err(refusal(tolerance, finest(commands, scene, &errors).await?.max(reached) * radius)),
    }
}

/// Returns a tolerance that it could reach too, which is `wanted` unless some patch can be split no more.
async fn refined(commands: &mut Commands<'_>, scene: &mut GpuScene, goal: Goal, wanted: f64) -> Result<(Refiner, f64)> {
    let everywhere = |scale: f64| ShapeView {
        planes: [Vec4::new(0.0, 0.0, 0.0, f32::MIN); 5],
        near: 1.0,
        least_magnification: (1.0 / (wanted / scale - ROUNDING)) as f32,
        instances: 1,
        ..ShapeView::zeroed()
    };
    let mut refiner = Refiner::new(commands, scene, goal, MAX_EXPORT_TRIANGLES / 2)?;
    refiner.aim(commands, &scene.relative_scales().into_iter().map(everywhere).collect::<Vec<_>>());
    let mut excess = 0f64;
    loop {
        refiner.round(commands, scene, |_| u64::MAX)?;
        let progress = refiner.wait(commands).await?;
        excess = progress.iter().map(|it| f32::from_bits(it.stuck).into()).fold(excess, f64::max);
        if progress.iter().all(|it| it.awake == 0) {
            return Ok((refiner, if excess > 1.0 { passing(excess * (wanted - ROUNDING)) } else { wanted }));
        }
        let is_refused = !refiner.make_room(commands.gpu, &progress) && progress.iter().any(|it| it.refused > 0);
        if is_refused || progress.iter().map(Progress::drawn_cells).sum::<u64>() > refiner.budget {
            bail!(Limit: "that tolerance would take too many triangles; the limit is {MAX_EXPORT_TRIANGLES}");
        }
    }
}

/// A tolerance that a patch which is `distance` off will pass.
fn passing(distance: f64) -> f64 {
    1.05 * distance + ROUNDING
}

/// The least tolerance that `f32`, the narrowest strip, and the limits on strips and triangles all allow.
///
/// The narrowest strips are needed at corners, so those are refined as far as they go. How many are needed follows from
/// a trial at a coarser tolerance.
async fn finest(commands: &mut Commands<'_>, scene: &mut GpuScene, errors: &LevelErrors) -> Result<f64> {
    let least = f64::from(FINEST) + ROUNDING;
    let (_, at_corners) = refined(commands, scene, Goal::Corners, least).await?;
    let tried = least * f64::from(1 << (2 * TRIAL_HALVINGS));
    let (trial, reached) = refined(commands, scene, Goal::Tolerance, tried).await?;
    let strips = trial.read_strips(commands, scene).await?;

    let most_samples = Refiner::most_samples(commands.gpu);
    let fits = |&halvings: &u32| {
        let mut triangles = 0;
        for (patch, strips) in scene.patches.iter().zip(&strips) {
            let [x, y] = strips.map(|count| u64::from(count) << halvings);
            if x.max(y) > patch.domain().cells(MAX_LEVEL) as u64 || (2 * x + 1) * (2 * y + 1) >= most_samples {
                return false;
            }
            triangles += 2 * (x + 3) * (y + 3);
        }
        triangles <= MAX_EXPORT_TRIANGLES
    };
    let by_count = match (1..=TRIAL_HALVINGS).rfind(fits) {
        Some(halvings) if reached <= tried => tried / f64::from(1 << (2 * halvings)),
        _ => reached,
    };

    let scales = scene.relative_scales();
    let fits = |&level: &u8| Grids::in_heaps(scene, level, |_| 0).capacity(scene).triangles <= MAX_EXPORT_TRIANGLES;
    let at_one_level = passing(errors.excess((0..=MAX_LEVEL).rfind(fits).unwrap_or(0), |shape| scales[shape]));
    Ok(at_corners.max(by_count).max(at_one_level))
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
