//! Keeps, for each patch, where it is and how far off each coarse level would be (`shaders/levels/survey.wgsl`).

use bytemuck::{Pod, Zeroable};
use wgpu::Buffer;

use crate::Result;
use crate::gpu::{Commands, Gpu};
use crate::tessellation::Layer;
use crate::tessellation::gpu_model::GpuModel;
use crate::tessellation::jobs::List;
use crate::tessellation::layout::Layout;
use crate::tessellation::stages;
use crate::tessellation::store::Store;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(in crate::tessellation) struct Record {
    balls: [[f32; 4]; 4],
    pub distances: [f32; 8],
    angles: [u32; 8],
}

/// A survey is as fine as this many triangles allow, since every edit repeats part of it.
const TRIANGLES: u64 = 1_000_000;

pub(in crate::tessellation) struct Survey {
    /// The level tessellated at, and so the number of coarser levels that are known.
    pub level: u8,
    /// For each batch.
    pub records: Vec<Buffer>,
    layout: Layout,
    store: Store,
}

impl Survey {
    pub fn new(commands: &mut Commands, model: &mut GpuModel) -> Result<Self> {
        let gpu = commands.gpu;
        let fits = |level: &u8| Layout::can_hold_a_face_at(gpu, *level + 2);
        let level = (2..=model.highest_level_within(TRIANGLES).min(8)).rfind(fits).unwrap_or(2);
        let mut layout = Layout::for_streaming(gpu, model, &model.uniform_levels(level))?;
        layout.allocate(commands);
        let records = model.batches.iter().map(|batch| gpu.array::<Record>("surveys", batch.patches.len())).collect();
        let mut survey = Self { level, records, store: layout.shared_store(), layout };
        survey.take(commands, model)?;
        Ok(survey)
    }

    pub fn update(&mut self, commands: &mut Commands, model: &mut GpuModel, stale: &[usize]) -> Result<()> {
        self.layout.mark_stale(commands, stale);
        self.take(commands, model)
    }

    fn take(&mut self, commands: &mut Commands, model: &mut GpuModel) -> Result<()> {
        for run in self.layout.runs.iter().filter(|run| run.has_stale()) {
            run.evaluate(commands, model, &mut self.store, Layer::Shape)?;
            let vertices = self.store.layer_to_fill(commands.gpu, Layer::Shape);
            let jobs = run.jobs(commands).with([("vertices", vertices), ("surveys", &self.records[run.batch])]);
            jobs.plan(commands, &stages::PLAN_SURVEY);
            jobs.run(commands, &stages::TAKE_SURVEY, List::PatchBlocks);
        }
        Ok(())
    }

    /// Waits for the GPU.
    pub fn read(&self, gpu: &Gpu, model: &GpuModel) -> Result<Vec<Record>> {
        let batches =
            model.batches.iter().zip(&self.records).map(|(batch, records)| gpu.read(records, batch.patches.len()));
        Ok(batches.collect::<Result<Vec<Vec<Record>>>>()?.concat())
    }
}
