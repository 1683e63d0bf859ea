//! A scene as the GPU holds it: patches in batches, and the evaluators that compute them. It knows nothing of detail.
//!
//! There is one evaluator for each kind of geometry, not for each shape, so passes and buffers follow the number of
//! patches alone.

use std::ops::Range;

use super::cage::{CageEvaluator, Rules};
use super::evaluator::{Attribute, Building, Built, Change, Edited, Evaluator, Order};
use super::spline::SplineEvaluator;
use crate::Result;
use crate::error::bail;
use crate::geometry::{Cage, Revision, Scheme};
use crate::gpu::{Commands, Gpu};
use crate::scene::{Scene, Shape};
use crate::tessellate::patches::frames::Frames;
use crate::tessellate::patches::items::{Item, Items};
use crate::tessellate::patches::jobs::Jobs;
use crate::tessellate::patches::marks::{MarkedSide, Marking};
use crate::tessellate::patches::patch::{Domain, EdgeRef, Patch};

/// A table of this many still fits one binding.
const MAX_ITEMS: usize = 1 << 21;

/// Patches of one evaluator whose control data fit the device's limits together.
pub(crate) struct Batch {
    pub patches: Range<usize>,
    pub buffer: wgpu::Buffer,
    /// Whether any of its patches has UVs, colours or a texture.
    has_uvs: bool,
    has_colours: bool,
    pub is_textured: bool,
    /// Whether its evaluator can fill only uniform grids, all of one level.
    pub needs_one_level: bool,
    evaluator: usize,
    index_in_evaluator: usize,
}

#[derive(Default)]
pub(crate) struct GpuScene {
    pub scene: Scene,
    /// Changes whenever the scene does.
    pub revision: Revision,
    pub frames: Frames,
    pub items: Items,
    pub patches: Vec<Patch>,
    pub batches: Vec<Batch>,
    /// The shapes that bypass the evaluators.
    plain: Vec<usize>,
    evaluators: Vec<Box<dyn Evaluator>>,
}

impl GpuScene {
    pub fn new(commands: &mut Commands, scene: &Scene, order: Order) -> Result<Self> {
        scene.check_is_finite()?;
        let mut this = Self {
            scene: scene.clone(),
            frames: Frames::new(scene),
            items: Items::new(&scene.looks),
            ..Self::default()
        };
        let mut shown: Vec<usize> = this.frames.shapes().filter(|&shape| this.frames.count(shape) > 0).collect();
        if order == Order::ForDraws {
            // Shapes with as many instances can share a draw.
            shown.sort_by_key(|&shape| this.frames.count(shape));
        }

        let (mut cages_by_rules, mut splines) = (Vec::<(Rules, Vec<usize>)>::new(), Vec::new());
        for shape in shown {
            match &scene.shapes()[shape] {
                Shape::Cage(cage) if cage.scheme() == Scheme::None => {
                    for &subset in &cage.data.subsets {
                        this.items.number(Item::of_cage(shape, cage, subset));
                    }
                    this.plain.push(shape);
                }
                Shape::Cage(cage) => {
                    let rules = Rules::of(cage);
                    match cages_by_rules.iter_mut().find(|(known, _)| *known == rules) {
                        Some((_, cages)) => cages.push(shape),
                        None => cages_by_rules.push((rules, vec![shape])),
                    }
                }
                Shape::Splines(_) => splines.push(shape),
            }
        }
        for (_, cages) in &cages_by_rules {
            let built = CageEvaluator::build(commands, this.building(scene, order), cages)?;
            this.add(commands.gpu, built);
        }
        for kind in SplineEvaluator::KINDS {
            let built = SplineEvaluator::build(commands.gpu, this.building(scene, order), &splines, kind);
            this.add(commands.gpu, built);
        }
        if this.patches.len() > EdgeRef::MAX_PATCHES {
            bail!(Limit: "the scene has {} patches, and the limit is {}", this.patches.len(), EdgeRef::MAX_PATCHES);
        }
        if this.items.all().len() > MAX_ITEMS {
            bail!(Limit: "the scene has {} groups of faces, and the limit is {MAX_ITEMS}", this.items.all().len());
        }
        Ok(this)
    }

    fn building<'a>(&'a mut self, scene: &'a Scene, order: Order) -> Building<'a> {
        Building { scene, order, frames: &self.frames, items: &mut self.items, patches: &mut self.patches }
    }

    fn add(&mut self, gpu: &Gpu, built: Built) {
        for (index_in_evaluator, patches) in built.batches.into_iter().enumerate() {
            let items = || self.patches[patches.clone()].iter().map(|patch| self.items.get(patch.item));
            self.batches.push(Batch {
                buffer: gpu.upload("patches", &self.patches[patches.clone()]),
                has_uvs: items().any(|item| item.has_uvs),
                has_colours: items().any(|item| item.has_colours),
                is_textured: items().any(|item| self.items.texture(item).is_some()),
                needs_one_level: built.evaluator.needs_one_level(),
                patches,
                evaluator: self.evaluators.len(),
                index_in_evaluator,
            });
        }
        self.evaluators.push(built.evaluator);
    }

    /// Takes what is new in `scene`. After [`Change::Structure`], only a new `GpuScene` will do. `is_viewed` is as
    /// for [`Evaluator::update`].
    pub fn update(&mut self, commands: &mut Commands, scene: &Scene, is_viewed: bool) -> Result<Change> {
        let (old, new) = (self.scene.shapes(), scene.shapes());
        let keeps_its_kind = |(old, new): (&Shape, &Shape)| old.topology_revision() == new.topology_revision();
        if old.len() != new.len() || scene.looks != self.scene.looks || !old.iter().zip(new).all(keeps_its_kind) {
            return Ok(Change::Structure);
        }
        let has_moved = !scene.has_nodes_of(&self.scene);
        if has_moved {
            scene.check_is_finite()?;
            if !self.frames.follow_nodes(scene) {
                return Ok(Change::Structure);
            }
        }
        let edited: Vec<usize> = (0..new.len()).filter(|&shape| !new[shape].has_revisions_of(&old[shape])).collect();
        if !has_moved && edited.is_empty() {
            return Ok(Change::Patches(Edited::default()));
        }

        for shape in edited {
            if new[shape].points_revision() != old[shape].points_revision() {
                self.frames.follow_points(shape, &new[shape]);
            }
        }
        let mut dirty = Edited::default();
        for evaluator in &mut self.evaluators {
            match evaluator.update(commands, scene, is_viewed)? {
                Change::Patches(own) => dirty.append(own),
                Change::Structure => return Ok(Change::Structure),
            }
        }
        self.scene = scene.clone();
        self.revision = Revision::new();
        Ok(Change::Patches(dirty))
    }

    /// Each plain mesh that is shown, with the index of its shape.
    pub fn plain_meshes(&self) -> impl Iterator<Item = (usize, &Cage)> {
        self.plain.iter().filter_map(|&shape| Some((shape, self.scene.shapes()[shape].cage()?)))
    }

    /// The most that a unit of length in any shape's unit space measures in the world.
    pub fn largest_scale(&self) -> f64 {
        self.frames.scales().iter().copied().fold(f64::MIN_POSITIVE, f64::max)
    }

    /// For each shape, the same as a share of that.
    pub fn relative_scales(&self) -> Vec<f64> {
        let largest = self.largest_scale();
        self.frames.scales().iter().map(|scale| scale / largest).collect()
    }

    pub fn item_of(&self, patch: usize) -> Item {
        self.items.get(self.patches[patch].item)
    }

    /// Whether any patch of a batch has values for `attribute`.
    pub fn has(&self, batch: usize, attribute: Attribute) -> bool {
        match attribute {
            Attribute::Position | Attribute::Curvature => true,
            Attribute::Uv => self.batches[batch].has_uvs,
            Attribute::Colour => self.batches[batch].has_colours,
        }
    }

    pub fn evaluate(&mut self, commands: &mut Commands, batch: usize, attribute: Attribute, jobs: &Jobs) -> Result<()> {
        let batch = &self.batches[batch];
        self.evaluators[batch.evaluator].evaluate(commands, batch.index_in_evaluator, attribute, jobs)
    }

    /// In the order of the patches.
    pub fn marks(&self, marking: Marking) -> Vec<MarkedSide> {
        self.evaluators.iter().flat_map(|evaluator| evaluator.marks(&self.scene, marking)).collect()
    }

    /// The fewest strips that a patch's adaptive grid may have across each axis.
    pub fn fewest_strips(&self, batch: usize, patch: usize) -> [u32; 2] {
        let [x, y] = self.evaluators[self.batches[batch].evaluator].fewest_strips(patch);
        [x, if self.patches[patch].domain() == Domain::Line { 0 } else { y }]
    }

    pub fn bytes(&self) -> u64 {
        let patch_tables: u64 = self.batches.iter().map(|batch| batch.buffer.size()).sum();
        patch_tables + self.evaluators.iter().map(|evaluator| evaluator.bytes()).sum::<u64>()
    }
}
