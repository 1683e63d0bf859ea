//! What grid each patch is to have. That is all that a detail decides.

use crate::shaders::tessellate::meshing::cuts;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::patches::patch::{Allocation, Capacity, Patch};

/// The grids of one batch.
#[derive(Clone, PartialEq)]
pub(crate) enum BatchGrids {
    Uniform(u8),
    /// Adaptive, with sizes that the CPU knows.
    Sized(Vec<Allocation>),
    /// Adaptive, with sizes that only the GPU knows. It finds them room in a page that holds this many vertices.
    InHeap(u64),
}

impl BatchGrids {
    /// For the batch's patch number `index`. It has no place yet.
    pub fn allocation(&self, index: usize, patch: &Patch) -> Allocation {
        match self {
            Self::Uniform(level) => Allocation::uniform(patch, *level),
            Self::Sized(allocations) => allocations[index],
            Self::InHeap(_) => Allocation::unsized_for(patch),
        }
    }
}

#[derive(Default)]
pub(crate) struct Grids {
    pub batches: Vec<BatchGrids>,
    /// The own lines of those that are adaptive.
    pub cuts: Option<cuts::Resources>,
}

impl Grids {
    pub fn uniform(scene: &GpuScene, level: u8) -> Self {
        Self { batches: vec![BatchGrids::Uniform(level); scene.batches.len()], cuts: None }
    }

    /// A heap for each batch that can be adaptive, which `vertices` sizes by its rank among those. Others get `level`.
    pub fn in_heaps(scene: &GpuScene, level: u8, vertices: impl Fn(usize) -> u64) -> Self {
        let mut this = Self::uniform(scene, level);
        let adaptive = this.batches.iter_mut().zip(&scene.batches).filter(|(_, batch)| !batch.needs_one_level);
        adaptive.enumerate().for_each(|(rank, (grids, _))| *grids = BatchGrids::InHeap(vertices(rank)));
        this
    }

    /// Each patch, with what its grid takes if the CPU knows that.
    fn capacities<'a>(&'a self, scene: &'a GpuScene) -> impl Iterator<Item = (&'a Patch, Capacity)> {
        scene.batches.iter().zip(&self.batches).flat_map(|(batch, grids)| {
            let patches = scene.patches[batch.patches.clone()].iter().enumerate();
            patches.map(|(index, patch)| (patch, grids.allocation(index, patch).capacity()))
        })
    }

    pub fn capacity(&self, scene: &GpuScene) -> Capacity {
        self.capacities(scene).map(|(_, capacity)| capacity).sum()
    }

    /// At least as many triangles as they draw, counting every instance.
    pub fn placed_triangles(&self, scene: &GpuScene) -> u64 {
        let instances = |patch: &Patch| scene.frames.count(scene.items.get(patch.item).shape) as u64;
        self.capacities(scene).map(|(patch, own)| own.triangles * instances(patch)).fold(0, u64::saturating_add)
    }
}

/// The highest uniform level that draws no more than `triangles`, or else 0.
pub(crate) fn highest_level_within(scene: &GpuScene, triangles: u64) -> u8 {
    let fits = |&level: &u8| Grids::uniform(scene, level).placed_triangles(scene) <= triangles;
    (1..=crate::limits::MAX_LEVEL).take_while(fits).count() as u8
}
