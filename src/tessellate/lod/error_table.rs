//! Keeps, for each patch, where it is and how far off each coarse level would be.

use crate::Result;
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::lod::error_table::{self, ErrorTable as Record, MEASURED_LEVELS};
use crate::shaders::tessellate::lod::fill_error_table::{fill_error_table, plan_error_table};
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::layout::Layout;
use crate::tessellate::meshing::page::Page;
use crate::tessellate::patches::jobs::List;

/// An error table is as fine as this many triangles allow, since every edit repeats part of it.
const TRIANGLES: u64 = 1_000_000;

pub(crate) struct ErrorTable {
    /// The level tessellated at, and so the number of coarser levels that are known.
    pub level: u8,
    /// For each batch.
    pub records: Vec<error_table::Resources>,
    layout: Layout,
    page: Page,
}

impl ErrorTable {
    pub fn new(commands: &mut Commands, scene: &mut GpuScene) -> Result<Self> {
        let gpu = commands.gpu;
        let fits = |level: &u8| Layout::can_hold_a_face_at(gpu, *level + 2);
        let highest = scene.highest_level_by(TRIANGLES, |levels| scene.capacity(levels).triangles);
        let level = (2..=highest.min(MEASURED_LEVELS as u8)).rfind(fits).unwrap_or(2);
        let mut layout = Layout::for_streaming(gpu, scene, &scene.uniform_levels(level))?;
        layout.allocate(commands);
        let records = scene
            .batches
            .iter()
            .map(|batch| error_table::Resources {
                error_tables: gpu.array::<Record>("error_tables", batch.patches.len()),
            })
            .collect();
        let mut error_table = Self { level, records, page: layout.shared_page(), layout };
        error_table.take(commands, scene)?;
        Ok(error_table)
    }

    pub fn update(&mut self, commands: &mut Commands, scene: &mut GpuScene, dirty: &[usize]) -> Result<()> {
        self.layout.mark_dirty(commands, dirty);
        self.take(commands, scene)
    }

    fn take(&mut self, commands: &mut Commands, scene: &mut GpuScene) -> Result<()> {
        for chunk in self.layout.chunks.iter().filter(|chunk| chunk.has_dirty()) {
            chunk.evaluate(commands, scene, &mut self.page, Attribute::Position)?;
            let jobs = chunk.jobs(commands, &mut self.page, Attribute::Position);
            let records = &self.records[chunk.batch];
            jobs.plan(commands, plan_error_table(records, &jobs.chunk, &jobs.lists, &jobs.output));
            jobs.run(commands, List::PatchBlocks, fill_error_table(records, &jobs.chunk, &jobs.lists, &jobs.output));
        }
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        self.layout.bytes() + self.page.bytes() + self.records.iter().map(|records| records.bytes()).sum::<u64>()
    }

    /// Waits for the GPU.
    pub fn read(&self, gpu: &Gpu, scene: &GpuScene) -> Result<Vec<Record>> {
        let batches = scene
            .batches
            .iter()
            .zip(&self.records)
            .map(|(batch, records)| gpu.read(&records.error_tables, batch.patches.len()));
        Ok(batches.collect::<Result<Vec<Vec<Record>>>>()?.concat())
    }
}
