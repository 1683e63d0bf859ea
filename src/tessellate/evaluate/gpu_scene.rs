//! A model as the GPU holds it: patches in batches, and the evaluators that compute them. It knows nothing of levels.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::cage::CageEvaluator;
use super::spline::SplineEvaluator;
use crate::Result;
use crate::error::bail;
use crate::geometry::Normalisation;
use crate::gpu::{Commands, Gpu};
use crate::limits::MAX_LEVEL;
use crate::scene::{Material, Model};
use crate::tessellate::evaluate::evaluator::{Attribute, Built, Change, Evaluator};
use crate::tessellate::patches::jobs::Jobs;
use crate::tessellate::patches::patch::{Capacity, EdgeRef, Levels, Patch};

/// Patches whose control data fit the device's limits together, and which one call can draw.
pub(crate) struct Batch {
    pub patches: Range<usize>,
    pub buffer: wgpu::Buffer,
    evaluator: usize,
    index_in_evaluator: usize,
}

pub(crate) struct GpuScene {
    pub normalisation: Normalisation,
    pub patches: Vec<Patch>,
    pub batches: Vec<Batch>,
    pub model: Model,
    pub revision: u64,
    evaluators: Vec<Box<dyn Evaluator>>,
}

impl GpuScene {
    pub fn new(commands: &mut Commands, model: &Model) -> Result<Self> {
        let normalisation = Normalisation::around(model.bounds());
        let mut this = Self {
            normalisation,
            patches: Vec::new(),
            batches: Vec::new(),
            model: model.clone(),
            revision: new_revision(),
            evaluators: Vec::new(),
        };
        for cage in 0..model.cages.len() {
            let built = CageEvaluator::build(commands, model, cage, &normalisation, &mut this.patches)?;
            this.add(commands.gpu, built);
        }
        let built = SplineEvaluator::build(commands.gpu, model, &normalisation, &mut this.patches);
        this.add(commands.gpu, built);
        if this.patches.len() > EdgeRef::MAX_PATCHES {
            bail!("the model has {} patches, and the limit is {}", this.patches.len(), EdgeRef::MAX_PATCHES);
        }
        Ok(this)
    }

    fn add(&mut self, gpu: &Gpu, built: Built) {
        for (index_in_evaluator, patches) in built.batches.into_iter().enumerate() {
            let buffer = gpu.upload("patches", &self.patches[patches.clone()]);
            self.batches.push(Batch { patches, buffer, evaluator: self.evaluators.len(), index_in_evaluator });
        }
        self.evaluators.push(built.evaluator);
    }

    /// Takes what is new in `model`. After [`Change::Structure`], only a new `GpuScene` will do.
    pub fn update(&mut self, commands: &mut Commands, model: &Model) -> Result<Change> {
        if model.cages.len() != self.model.cages.len() || model.looks != self.model.looks {
            return Ok(Change::Structure);
        }
        let mut dirty = Vec::new();
        for evaluator in &mut self.evaluators {
            match evaluator.update(commands, model, &self.normalisation)? {
                Change::Patches(patches) => dirty.extend(patches),
                Change::Structure => return Ok(Change::Structure),
            }
        }
        if self.model.cages != model.cages || !dirty.is_empty() {
            self.revision = new_revision();
        }
        self.model = model.clone();
        Ok(Change::Patches(dirty))
    }

    pub fn has(&self, batch: usize, attribute: Attribute) -> bool {
        let batch = &self.batches[batch];
        self.evaluators[batch.evaluator].has(batch.index_in_evaluator, attribute)
    }

    pub fn hard_sides(&self, batch: usize, patch: usize) -> u32 {
        self.evaluators[self.batches[batch].evaluator].hard_sides(patch)
    }

    pub fn material(&self, batch: usize) -> Option<&Material> {
        let material = self.model.looks.material_of(self.patches[self.batches[batch].patches.start].subset)?;
        Some(&self.model.looks.materials[material])
    }

    pub fn evaluate(&mut self, commands: &mut Commands, batch: usize, attribute: Attribute, jobs: &Jobs) -> Result<()> {
        let batch = &self.batches[batch];
        self.evaluators[batch.evaluator].evaluate(commands, batch.index_in_evaluator, attribute, jobs)
    }

    /// Every patch's level, when all are asked for `level`.
    pub fn uniform_levels(&self, level: u8) -> Vec<Levels> {
        self.patches.iter().map(|patch| Levels::both(patch.level_for(level))).collect()
    }

    /// Where the search for a tolerance starts.
    pub fn lowest_measurable(&self) -> Vec<Levels> {
        let of_batch = |batch: &Batch| {
            let evaluator = &self.evaluators[batch.evaluator];
            batch.patches.clone().map(move |patch| {
                let (own, lowest) = (evaluator.lowest_measurable(patch), self.patches[patch].lowest_levels().grid());
                let levels = Levels { axes: own.map(|level| level.max(lowest)), boundary: 0 };
                if self.patches[patch].domain().sides() == 4 { levels } else { Levels::both(levels.grid()) }
            })
        };
        self.batches.iter().flat_map(of_batch).collect()
    }

    pub fn capacity(&self, levels: &[Levels]) -> Capacity {
        self.patches.iter().zip(levels).map(|(patch, levels)| patch.domain().capacity(levels.grid())).sum()
    }

    /// The highest uniform level with no more than `triangles`, or else 0.
    pub fn highest_level_within(&self, triangles: u64) -> u8 {
        (1..=MAX_LEVEL).take_while(|&level| self.capacity(&self.uniform_levels(level)).triangles <= triangles).count()
            as u8
    }

    /// Whether some faces cannot have levels of their own.
    pub fn needs_one_level(&self) -> bool {
        self.batches.iter().any(|batch| self.patches[batch.patches.start].flags & Patch::ONE_LEVEL != 0)
    }

    /// Lifts the patches that must have one level to the highest among them.
    pub fn tie_levels(&self, levels: &mut [Levels]) {
        let tied = || (0..self.patches.len()).filter(|&patch| self.patches[patch].flags & Patch::ONE_LEVEL != 0);
        let highest = tied().map(|patch| levels[patch].grid()).max().unwrap_or(0);
        tied().for_each(|patch| levels[patch] = Levels::both(highest));
    }

    pub fn bytes(&self) -> u64 {
        let outlines: u64 = self.batches.iter().map(|batch| batch.buffer.size()).sum();
        outlines + self.evaluators.iter().map(|evaluator| evaluator.bytes()).sum::<u64>()
    }
}

fn new_revision() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
