//! Chooses levels for a view, on the GPU (`shaders/levels/choose_levels.wgsl`).

use bytemuck::{Pod, Zeroable};
use glam::Vec4;
use wgpu::Buffer;

use super::error_table::ErrorTable;
use crate::Result;
use crate::gpu::{Commands, Gpu, Scratch};
use crate::limits::MAX_LEVEL;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::layout::{Layout, Totals};
use crate::tessellate::patches::patch::{Allocation, Levels};
use crate::tessellate::stages;
use crate::view::View;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct ViewUniforms {
    planes: [Vec4; 5],
    depth: Vec4,
    focal_length: f32,
    near: f32,
    pixels: f32,
    measured: u32,
}

/// The size of WGSL's `BudgetHistogram`.
pub(crate) const BUDGET_HISTOGRAM_BYTES: usize = 8 + 4 * 96 * 4 * (MAX_LEVEL as usize + 1);

pub(crate) struct Chooser {
    pub error_table: ErrorTable,
    /// For each chunk, and for each page, of the layout that it chooses for.
    desired_levels: Vec<Buffer>,
    budget_histograms: Vec<Buffer>,
}

impl Chooser {
    /// Returns a layout too, whose pages have room for the budget.
    pub fn new(commands: &mut Commands, model: &mut GpuScene) -> Result<(Self, Layout)> {
        let gpu = commands.gpu;
        let layout = Layout::with_budget(gpu, model)?;
        let desired_levels =
            layout.chunks.iter().map(|chunk| gpu.array::<f32>("desired_levels", chunk.patches.len())).collect();
        let budget_histograms = layout.pages.iter().map(|capacity| {
            let budget_histogram = gpu.array::<u8>("budget_histogram", BUDGET_HISTOGRAM_BYTES);
            // The GPU adds up in f32, which may fall short by a little.
            gpu.write(&budget_histogram, &[capacity.vertices, capacity.triangles].map(|count| 0.9999 * count as f32));
            budget_histogram
        });
        Ok((
            Self {
                error_table: ErrorTable::new(commands, model)?,
                desired_levels,
                budget_histograms: budget_histograms.collect(),
            },
            layout,
        ))
    }

    /// Sets the level of every patch in `layout`, and its totals say whether any has changed.
    pub fn choose(&self, commands: &mut Commands, model: &GpuScene, layout: &Layout, pixels: f64, view: &View) {
        let view_uniforms = commands.gpu.uniform("view_uniforms", self.view_uniforms(model, pixels, view));
        let bindings: Vec<_> = (layout.chunks.iter().zip(&self.desired_levels))
            .map(|(chunk, desired_levels)| {
                let (error_tables, budget_histogram) =
                    (&self.error_table.records[chunk.batch], &self.budget_histograms[chunk.page]);
                chunk.bindings.with([
                    ("view_uniforms", &view_uniforms),
                    ("desired_levels", desired_levels),
                    ("error_tables", error_tables),
                    ("budget_histogram", budget_histogram),
                ])
            })
            .collect();
        let for_each_patch = |commands: &mut Commands, stage| {
            layout
                .chunks
                .iter()
                .zip(&bindings)
                .for_each(|(chunk, bindings)| commands.dispatch(stage, bindings, chunk.patches.len()));
        };
        for_each_patch(commands, &stages::FIND_DESIRED_LEVELS);
        layout.meet(commands, [&stages::OFFER_DESIRED_LEVELS, &stages::GRADE_DESIRED_LEVELS], |chunk| &bindings[chunk]);
        for_each_patch(commands, &stages::COUNT_LEVELS);
        for budget_histogram in &self.budget_histograms {
            commands.dispatch(
                &stages::FIT_BUDGET,
                &crate::gpu::Bindings::default()
                    .with([("budget_histogram", budget_histogram), ("totals", &layout.totals)]),
                1,
            );
        }
        for_each_patch(commands, &stages::APPLY_LEVELS);
    }

    fn view_uniforms(&self, model: &GpuScene, pixels: f64, view: &View) -> ViewUniforms {
        let [view_from_unit, clip_from_view] = view.in_normalisation(&model.normalisation);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| (clip_from_view * view_from_unit).row(row));
        ViewUniforms {
            planes: [w + x, w - x, w + y, w - y, z].map(|plane| plane / plane.truncate().length()),
            depth: w,
            focal_length: clip_from_view.y_axis.y.abs() * view.size[1] as f32 / 2.0,
            near: 1.0 / (clip_from_view.inverse() * Vec4::W).w,
            pixels: pixels as f32,
            measured: self.error_table.level.into(),
        }
    }
}

/// The one level for a model that cannot have more: the highest that was chosen, within the budget. This waits.
pub(crate) fn single_level(gpu: &Gpu, model: &GpuScene, layout: &Layout) -> Result<(u8, bool)> {
    let totals = gpu.read::<Totals>(&layout.totals, 1)?[0];
    let (wanted, most) = (totals.level_range()[1], model.highest_level_within(gpu.tuning.view_triangles));
    Ok((wanted.min(most), totals.is_coarsened() || wanted > most))
}

/// The levels that a view would get, on the CPU.
pub(crate) fn levels(
    gpu: &Gpu,
    scratch: &mut Scratch,
    model: &mut GpuScene,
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
    let chunks = layout
        .chunks
        .iter()
        .map(|chunk| gpu.read::<Allocation>(chunk.bindings.get("allocations"), chunk.patches.len()));
    Ok(chunks
        .collect::<Result<Vec<_>>>()?
        .iter()
        .flatten()
        .map(|allocation| Levels::both(allocation.level as u8))
        .collect())
}
