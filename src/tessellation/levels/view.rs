//! Chooses levels for a view, on the GPU (`shaders/levels/choose_levels.wgsl`).

use bytemuck::{Pod, Zeroable};
use glam::Vec4;
use wgpu::Buffer;

use super::survey::Survey;
use crate::Result;
use crate::gpu::{Commands, Gpu, Scratch};
use crate::limits::MAX_LEVEL;
use crate::tessellation::gpu_model::GpuModel;
use crate::tessellation::layout::{Layout, Totals};
use crate::tessellation::patch::{Levels, Placement};
use crate::tessellation::{View, stages};

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(in crate::tessellation) struct Sight {
    planes: [Vec4; 5],
    depth: Vec4,
    focal_length: f32,
    near: f32,
    pixels: f32,
    surveyed: u32,
}

/// The size of WGSL's `Ledger`.
pub(in crate::tessellation) const LEDGER_BYTES: usize = 8 + 4 * 96 * 4 * (MAX_LEVEL as usize + 1);

pub(in crate::tessellation) struct Chooser {
    pub survey: Survey,
    /// For each run, and for each store, of the layout that it chooses for.
    demands: Vec<Buffer>,
    ledgers: Vec<Buffer>,
}

impl Chooser {
    /// Returns a layout too, whose stores have room for the budget.
    pub fn new(commands: &mut Commands, model: &mut GpuModel) -> Result<(Self, Layout)> {
        let gpu = commands.gpu;
        let layout = Layout::with_budget(gpu, model)?;
        let demands = layout.runs.iter().map(|run| gpu.array::<f32>("demands", run.patches.len())).collect();
        let ledgers = layout.stores.iter().map(|room| {
            let ledger = gpu.array::<u8>("ledger", LEDGER_BYTES);
            // The GPU adds up in f32, which may fall short by a little.
            gpu.write(&ledger, &[room.vertices, room.triangles].map(|count| 0.9999 * count as f32));
            ledger
        });
        Ok((Self { survey: Survey::new(commands, model)?, demands, ledgers: ledgers.collect() }, layout))
    }

    /// Sets the level of every patch in `layout`, and its totals say whether any has changed.
    pub fn choose(&self, commands: &mut Commands, model: &GpuModel, layout: &Layout, pixels: f64, view: &View) {
        let sight = commands.gpu.uniform("sight", self.sight(model, pixels, view));
        let bindings: Vec<_> = (layout.runs.iter().zip(&self.demands))
            .map(|(run, demands)| {
                let (surveys, ledger) = (&self.survey.records[run.batch], &self.ledgers[run.store]);
                run.bindings.with([("sight", &sight), ("demands", demands), ("surveys", surveys), ("ledger", ledger)])
            })
            .collect();
        let for_each_patch = |commands: &mut Commands, stage| {
            layout
                .runs
                .iter()
                .zip(&bindings)
                .for_each(|(run, bindings)| commands.dispatch(stage, bindings, run.patches.len()));
        };
        for_each_patch(commands, &stages::FIND_DEMANDS);
        layout.meet(commands, [&stages::OFFER_DEMANDS, &stages::GRADE_DEMANDS], |run| &bindings[run]);
        for_each_patch(commands, &stages::COUNT_LEVELS);
        for ledger in &self.ledgers {
            commands.dispatch(
                &stages::FIT_BUDGET,
                &crate::gpu::Bindings::default().with([("ledger", ledger), ("totals", &layout.totals)]),
                1,
            );
        }
        for_each_patch(commands, &stages::APPLY_LEVELS);
    }

    fn sight(&self, model: &GpuModel, pixels: f64, view: &View) -> Sight {
        let [view_from_unit, clip_from_view] = view.in_frame(&model.frame);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| (clip_from_view * view_from_unit).row(row));
        Sight {
            planes: [w + x, w - x, w + y, w - y, z].map(|plane| plane / plane.truncate().length()),
            depth: w,
            focal_length: clip_from_view.y_axis.y.abs() * view.size[1] as f32 / 2.0,
            near: 1.0 / (clip_from_view.inverse() * Vec4::W).w,
            pixels: pixels as f32,
            surveyed: self.survey.level.into(),
        }
    }
}

/// The one level for a model that cannot have more: the highest that was chosen, within the budget. This waits.
pub(in crate::tessellation) fn single_level(gpu: &Gpu, model: &GpuModel, layout: &Layout) -> Result<(u8, bool)> {
    let totals = gpu.read::<Totals>(&layout.totals, 1)?[0];
    let (wanted, most) = (totals.level_range()[1], model.highest_level_within(gpu.tuning.view_triangles));
    Ok((wanted.min(most), totals.is_coarsened() || wanted > most))
}

/// The levels that a view would get, on the CPU.
pub(super) fn levels(
    gpu: &Gpu,
    scratch: &mut Scratch,
    model: &mut GpuModel,
    pixels: f64,
    view: &View,
) -> Result<Vec<Levels>> {
    let mut commands = Commands::new(gpu, scratch, None);
    let (chooser, layout) = Chooser::new(&mut commands, model)?;
    chooser.choose(&mut commands, model, &layout, pixels, view);
    commands.submit();
    if model.needs_one_level() {
        return Ok(model.uniform_levels(single_level(gpu, model, &layout)?.0));
    }
    let runs = layout.runs.iter().map(|run| gpu.read::<Placement>(run.bindings.get("placements"), run.patches.len()));
    Ok(runs
        .collect::<Result<Vec<_>>>()?
        .iter()
        .flatten()
        .map(|placement| Levels::both(placement.level as u8))
        .collect())
}
