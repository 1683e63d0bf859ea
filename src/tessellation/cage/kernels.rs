//! What each scheme provides, and the one list of them.

use std::sync::Arc;

use super::bilinear::Bilinear;
use super::butterfly::Butterfly;
use super::control_mesh::{ControlMesh, Reach};
use super::doo_sabin::DooSabin;
use super::outline::Site;
use super::rings::RingKernels;
use super::tables::TableBuilder;
use crate::geometry::Topology;
use crate::gpu::{Commands, Gpu};
use crate::tessellation::jobs::Jobs;
use crate::tessellation::stages;
use crate::{Result, Scheme};

/// One scheme's tables and stages, for one batch of one mesh.
pub(super) trait Kernels: Send {
    /// Takes new numbers. Only those within `reach` differ from the last.
    fn load(&mut self, commands: &mut Commands, mesh: &Arc<ControlMesh>, reach: &Reach);

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()>;

    fn bytes(&self) -> u64;
}

pub(super) fn build<'a>(
    gpu: &Gpu,
    scheme: Scheme,
    topology: &Topology,
    batches: impl Iterator<Item = &'a [Site]>,
) -> Vec<Box<dyn Kernels>> {
    let mut tables = TableBuilder::new(topology);
    let build = |sites| -> Box<dyn Kernels> {
        match scheme {
            Scheme::CatmullClark => Box::new(RingKernels::new(gpu, &stages::CATMULL_CLARK, tables.build(sites))),
            Scheme::Loop => Box::new(RingKernels::new(gpu, &stages::LOOP, tables.build(sites))),
            Scheme::Bilinear => Box::new(Bilinear::new(gpu, tables.build(sites))),
            Scheme::DooSabin => Box::new(DooSabin::new(gpu, topology, sites)),
            Scheme::Butterfly => Box::new(Butterfly::new(topology, sites)),
        }
    };
    batches.map(build).collect()
}

/// How many rings of faces a control point shapes.
pub(super) fn support(scheme: Scheme) -> usize {
    if scheme == Scheme::Butterfly { 4 } else { 2 }
}
