//! Runs `shaders/subdivision/bilinear.wgsl`.

use std::sync::Arc;

use super::components::Components;
use super::control_mesh::{ControlMesh, Reach};
use super::kernels::Kernels;
use super::tables::Tables;
use crate::Result;
use crate::gpu::{Commands, Gpu};
use crate::tessellate::patches::jobs::{Jobs, List};
use crate::tessellate::stages;

pub(crate) struct Bilinear(Components);

impl Bilinear {
    pub fn new(gpu: &Gpu, tables: Tables) -> Self {
        Self(Components::new(gpu, tables))
    }
}

impl Kernels for Bilinear {
    fn load(&mut self, commands: &mut Commands, mesh: &Arc<ControlMesh>, reach: &Reach) {
        self.0.load(commands, mesh, reach, [Some(&stages::STEP_FACES), None]);
    }

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()> {
        let jobs = jobs.with(self.0.buffers.all());
        jobs.plan(commands, &stages::PLAN_VERTICES);
        jobs.run(commands, &stages::EVALUATE_BILINEAR, List::PatchBlocks);
        Ok(())
    }

    fn bytes(&self) -> u64 {
        self.0.buffers.bytes()
    }
}
