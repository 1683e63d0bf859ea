//! Runs `shaders/tessellate/evaluate/cage/bilinear.wesl`.

use std::sync::Arc;

use super::components::Components;
use super::control_mesh::{ControlMesh, Reach};
use super::kernels::Kernels;
use super::tables::Tables;
use crate::Result;
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::evaluate::cage::bilinear::evaluate_bilinear;
use crate::tessellate::patches::jobs::{Jobs, List};

pub(crate) struct Bilinear(Components);

impl Bilinear {
    pub fn new(gpu: &Gpu, tables: Tables) -> Self {
        Self(Components::new(gpu, tables))
    }
}

impl Kernels for Bilinear {
    fn load(&mut self, commands: &mut Commands, mesh: &Arc<ControlMesh>, reach: &Reach) {
        self.0.load(commands, mesh, reach, None);
    }

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()> {
        jobs.plan_whole_patches(commands);
        jobs.run(
            commands,
            List::PatchBlocks,
            evaluate_bilinear(&self.0.tables, &jobs.chunk, &jobs.grid, &jobs.lists, &jobs.output),
        );
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.0.bytes()
    }
}
