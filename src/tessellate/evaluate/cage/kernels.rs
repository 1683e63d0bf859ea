//! What each scheme provides, and the one list of them.

use std::sync::Arc;

use super::bilinear::Bilinear;
use super::butterfly::Butterfly;
use super::control_mesh::{ControlMesh, Reach};
use super::doo_sabin::DooSabin;
use super::patch_table::PatchParam;
use super::rings::RingKernels;
use super::tables::TableBuilder;
use crate::geometry::Topology;
use crate::gpu::{Commands, Gpu};
use crate::shaders::tessellate::evaluate::cage::scheme::Variant;
use crate::tessellate::patches::jobs::Jobs;
use crate::{Result, Scheme};

/// One scheme's tables and stages, for one batch of one mesh.
pub(crate) trait Kernels: Send {
    /// Takes new numbers. Only those within `reach` differ from the last.
    fn load(&mut self, commands: &mut Commands, mesh: &Arc<ControlMesh>, reach: &Reach);

    fn evaluate(&mut self, commands: &mut Commands, jobs: &Jobs) -> Result<()>;

    fn bytes(&self) -> u64;
}

pub(crate) fn build<'a>(
    gpu: &Gpu,
    scheme: Scheme,
    topology: &Topology,
    batches: impl Iterator<Item = &'a [PatchParam]>,
) -> Vec<Box<dyn Kernels>> {
    let mut tables = TableBuilder::new(topology);
    let build = |params| -> Box<dyn Kernels> {
        match scheme {
            Scheme::CatmullClark => Box::new(RingKernels::new(gpu, Variant::CatmullClark, tables.build(params))),
            Scheme::Loop => Box::new(RingKernels::new(gpu, Variant::LoopSubdivision, tables.build(params))),
            Scheme::None => unreachable!("a plain mesh has no evaluator"),
            Scheme::Bilinear => Box::new(Bilinear::new(gpu, tables.build(params))),
            Scheme::DooSabin => Box::new(DooSabin::new(gpu, topology, params)),
            Scheme::Butterfly => Box::new(Butterfly::new(topology, params)),
        }
    };
    batches.map(build).collect()
}

/// How many rings of faces a control point shapes.
pub(crate) fn support(scheme: Scheme) -> usize {
    if scheme == Scheme::Butterfly { 4 } else { 2 }
}
