//! The one list of the schemes' kernels.

use super::bilinear::Bilinear;
use super::butterfly::Butterfly;
use super::doo_sabin::DooSabin;
use super::kernels::Kernels;
use super::patch_table::PatchParam;
use super::rings::RingKernels;
use super::tables::TableBuilder;
use crate::geometry::{Cage, Scheme, Topology};
use crate::gpu::Gpu;
use crate::shaders::tessellate::evaluate::cage::scheme::Variant;
use crate::tessellate::evaluate::evaluator::Attribute;

/// What cages must have in common to share an evaluator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rules {
    pub scheme: Scheme,
    smooth_triangles: bool,
    has_linear_uvs: bool,
    has_linear_colours: bool,
}

impl Rules {
    pub fn of(cage: &Cage) -> Self {
        Self {
            scheme: cage.scheme(),
            smooth_triangles: cage.smooth_triangles,
            has_linear_uvs: cage.has_linear_uvs(),
            has_linear_colours: cage.has_linear_colours(),
        }
    }

    pub fn scheme_of(self, attribute: Attribute) -> Scheme {
        match attribute {
            Attribute::Uv if self.has_linear_uvs => Scheme::Bilinear,
            Attribute::Colour if self.has_linear_colours => Scheme::Bilinear,
            _ => self.scheme,
        }
    }
}

/// Each batch's kernels.
pub(crate) fn kernels<'a>(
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
