//! Chooses levels for a view, on the GPU (`shaders/tessellate/lod/choose_levels.wesl`).

use bytemuck::Zeroable;
use glam::{Vec2, Vec3};
use wgpu::Buffer;

use super::error_table::ErrorTable;
use super::visibility::{Drawn, in_view};
use crate::Result;
use crate::gpu::{Commands, Gpu, Scratch};
use crate::shaders::tessellate::lod::choose_levels::{self, BudgetHistogram, Choice};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::layout::{Layout, Totals};
use crate::tessellate::patches::patch::{Allocation, Capacity, Levels};
use crate::view::View;

/// The triangles that pages first have room for, above the lowest levels: what a modest model needs in a window.
const FIRST_TRIANGLES: u64 = 150_000;
/// Pages grow to this many times what a view needs, so that a steady zoom seldom outgrows them.
const HEADROOM: f64 = 1.5;

/// One page's part in the budget.
struct PageBudget {
    lowest: Capacity,
    /// The most that it may hold above that.
    most: Capacity,
}

pub(crate) struct Chooser {
    pub error_table: ErrorTable,
    item_shapes: Buffer,
    /// For each chunk, and for each page, of the layout that it chooses for.
    desired_levels: Vec<Buffer>,
    budget_histograms: Vec<Buffer>,
    budgets: Vec<PageBudget>,
    /// How much of its budget each page has room for, up to 1.
    share: f64,
}

impl Chooser {
    /// Returns a layout too. Levels are held to the budget alone, until its pages are sized by [`grow`](Self::grow).
    pub fn new(commands: &mut Commands, scene: &mut GpuScene) -> Result<(Self, Layout)> {
        let gpu = commands.gpu;
        let layout = Layout::for_view(gpu, scene)?;
        let triangles = gpu.tuning.view_triangles / layout.pages.len() as u64;
        let budget = |&lowest: &Capacity| {
            // A grid has a little over one vertex to two triangles.
            let all = (lowest + Capacity { vertices: triangles * 3 / 5, triangles }).held_to(gpu.tuning.max_binding);
            let most =
                Capacity { vertices: all.vertices - lowest.vertices, triangles: all.triangles - lowest.triangles };
            PageBudget { lowest, most }
        };
        let item_shapes: Vec<u32> = scene.items.all().iter().map(|item| item.shape as u32).collect();
        let desired_levels = layout.chunks.iter().map(|chunk| gpu.array::<f32>("desired_levels", chunk.patches.len()));
        let mut this = Self {
            error_table: ErrorTable::new(commands, scene)?,
            item_shapes: gpu.upload("item_shapes", &item_shapes),
            desired_levels: desired_levels.collect(),
            budget_histograms: layout
                .pages
                .iter()
                .map(|_| gpu.array::<BudgetHistogram>("budget_histogram", 1))
                .collect(),
            budgets: layout.pages.iter().map(budget).collect(),
            share: 1.0,
        };
        this.set_share(commands, 1.0);
        Ok((this, layout))
    }

    pub fn can_grow(&self) -> bool {
        self.share < 1.0
    }

    /// Holds levels to pages that make up `shortfall`, or if that is zero, to the first pages. Returns their sizes.
    pub fn grow(&mut self, commands: &mut Commands, shortfall: f32) -> Vec<Capacity> {
        let first = FIRST_TRIANGLES as f64 / commands.gpu.tuning.view_triangles as f64;
        self.set_share(commands, if shortfall == 0.0 { first } else { self.share * f64::from(shortfall) * HEADROOM })
    }

    fn set_share(&mut self, commands: &mut Commands, share: f64) -> Vec<Capacity> {
        self.share = share.min(1.0);
        let drawn = (commands.gpu.tuning.view_triangles / self.budgets.len() as u64) as f32;
        // The GPU adds up in f32, which may fall short by a little.
        let bound = |it: Capacity| 0.9999 * Vec2::new(it.vertices as f32, it.triangles as f32);
        let mut pages = Vec::new();
        for (PageBudget { lowest, most }, histogram) in self.budgets.iter().zip(&self.budget_histograms) {
            let [vertices, triangles] =
                [most.vertices, most.triangles].map(|it| (it as f64 * self.share).ceil() as u64);
            let above = Capacity { vertices, triangles };
            let mut limits = BudgetHistogram::zeroed();
            (limits.budget, limits.capacity) = (Vec3::from((bound(*most), drawn)), bound(above));
            commands.write(histogram, &[limits]);
            pages.push(*lowest + above);
        }
        pages
    }

    /// Sets the level of every patch in `layout`, and its totals say whether any has changed. Returns the instances
    /// that the levels are for.
    pub fn choose(
        &self,
        commands: &mut Commands,
        scene: &GpuScene,
        layout: &Layout,
        pixels: f64,
        view: &View,
    ) -> Drawn {
        let (drawn, shape_views) = in_view(&scene.frames, view);
        let shape_views = commands.gpu.upload("shape_views", &shape_views);
        let choice =
            commands.gpu.uniform("choice", Choice { pixels: pixels as f32, measured: self.error_table.level.into() });
        let choices: Vec<_> = (layout.chunks.iter().zip(&self.desired_levels))
            .map(|(chunk, desired_levels)| choose_levels::Resources {
                choice: choice.clone(),
                shape_views: shape_views.clone(),
                item_shapes: self.item_shapes.clone(),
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
        drawn
    }

    pub fn bytes(&self) -> u64 {
        let buffers = self.desired_levels.iter().chain(&self.budget_histograms).chain([&self.item_shapes]);
        self.error_table.bytes() + buffers.map(Buffer::size).sum::<u64>()
    }
}

/// The one level for a scene that cannot have more: the highest that was chosen, within the budget. This waits.
pub(crate) fn single_level(gpu: &Gpu, scene: &GpuScene, layout: &Layout) -> Result<(u8, bool)> {
    let totals = gpu.read::<Totals>(&layout.totals, 1)?[0];
    let (wanted, most) = (totals.level_range()[1], scene.highest_level_within(gpu.tuning.view_triangles));
    Ok((wanted.min(most), totals.is_coarsened() || wanted > most))
}

/// The levels that a view would get, on the CPU.
pub(crate) fn levels(
    gpu: &Gpu,
    scratch: &mut Scratch,
    scene: &mut GpuScene,
    pixels: f64,
    view: &View,
) -> Result<Vec<Levels>> {
    let mut commands = Commands::new(gpu, scratch, None);
    let (chooser, layout) = Chooser::new(&mut commands, scene)?;
    chooser.choose(&mut commands, scene, &layout, pixels, view);
    commands.submit();
    if scene.needs_one_level() {
        return Ok(scene.uniform_levels(single_level(gpu, scene, &layout)?.0));
    }
    let chunks = layout.chunks.iter().map(|chunk| gpu.read::<Allocation>(chunk.allocations(), chunk.patches.len()));
    Ok(chunks
        .collect::<Result<Vec<_>>>()?
        .iter()
        .flatten()
        .map(|allocation| Levels::both(allocation.level as u8))
        .collect())
}
