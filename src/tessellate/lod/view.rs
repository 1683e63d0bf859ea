//! Chooses levels for a view, on the GPU (`shaders/tessellate/lod/choose_levels.wesl`).

use bytemuck::Zeroable;
use glam::{Vec2, Vec4};
use wgpu::Buffer;

use super::error_table::ErrorTable;
use crate::Result;
use crate::gpu::{Commands, Gpu, Scratch};
use crate::shaders::tessellate::lod::choose_levels::{self, BudgetHistogram, ViewUniforms};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::layout::{Layout, Totals};
use crate::tessellate::patches::patch::{Allocation, Levels};
use crate::view::View;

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
            // The GPU adds up in f32, which may fall short by a little.
            let capacity = 0.9999 * Vec2::new(capacity.vertices as f32, capacity.triangles as f32);
            gpu.upload("budget_histogram", &[BudgetHistogram { capacity, ..Zeroable::zeroed() }])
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
        let view = commands.gpu.uniform("view", self.view_uniforms(model, pixels, view));
        let choices: Vec<_> = (layout.chunks.iter().zip(&self.desired_levels))
            .map(|(chunk, desired_levels)| choose_levels::Resources {
                view: view.clone(),
                desired_levels: desired_levels.clone(),
                budget_histogram: self.budget_histograms[chunk.page].clone(),
            })
            .collect();
        let chunks: Vec<_> = layout.chunks.iter().zip(&choices).collect();

        layout.clear_edge_slots(commands);
        for &(chunk, choice) in &chunks {
            let errors = &self.error_table.records[chunk.batch];
            commands
                .dispatch(choose_levels::find_desired_levels(choice, errors, &chunk.resources), chunk.patches.len());
        }
        for stage in [choose_levels::offer_desired_levels, choose_levels::grade_desired_levels] {
            for (index, owner) in layout.pairs() {
                let (chunk, choice) = chunks[index];
                commands
                    .dispatch(stage(choice, &owner.edge_slots, &owner.as_owner, &chunk.resources), chunk.patches.len());
            }
        }
        for &(chunk, choice) in &chunks {
            commands.dispatch(choose_levels::count_levels(choice, &chunk.resources), chunk.patches.len());
        }
        for on_one_page in chunks.chunk_by(|a, b| a.0.page == b.0.page) {
            let (chunk, choice) = on_one_page[0];
            commands.dispatch(choose_levels::fit_budget(choice, &chunk.resources), 1);
        }
        for &(chunk, choice) in &chunks {
            commands.dispatch(choose_levels::apply_levels(choice, &chunk.resources), chunk.patches.len());
        }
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
    let chunks = layout.chunks.iter().map(|chunk| gpu.read::<Allocation>(chunk.allocations(), chunk.patches.len()));
    Ok(chunks
        .collect::<Result<Vec<_>>>()?
        .iter()
        .flatten()
        .map(|allocation| Levels::both(allocation.level as u8))
        .collect())
}
