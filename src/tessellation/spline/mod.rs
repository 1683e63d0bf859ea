//! Evaluates all of a model's splines. They are one evaluator, since surfaces share borders with each other.
//!
//! The CPU turns each spline into rational Bézier pieces, in f64, and the GPU evaluates their basis.

mod outline;
pub(super) mod pieces;
mod sewing;

use std::ops::Range;
use std::sync::Arc;

use outline::{Outline, Site};
use pieces::Pieces;
use rustc_hash::FxHashMap;

use super::evaluator::{Built, Change, Evaluator, Layer, draw_alike};
use super::jobs::{Jobs, List};
use super::patch::{Patch, Shape};
use super::stages;
use crate::Result;
use crate::geometry::free_form::Spline;
use crate::geometry::{Frame, Model};
use crate::gpu::{Commands, Gpu};

struct Loaded {
    data: Pieces,
    pieces: wgpu::Buffer,
    points: wgpu::Buffer,
}

impl Loaded {
    fn new(gpu: &Gpu, data: Pieces) -> Self {
        Self { pieces: gpu.upload("pieces", &data.records), points: gpu.upload("points", &data.points), data }
    }
}

pub(super) struct SplineEvaluator {
    splines: Vec<Arc<Spline>>,
    first_patch: usize,
    sites: Vec<Site>,
    patches: Vec<Patch>,
    /// Each batch's sites.
    ranges: Vec<Range<usize>>,
    batches: Vec<Loaded>,
    /// UVs and colours by batch, made when first needed.
    others: FxHashMap<(usize, Layer), Loaded>,
    /// For each batch, whether it has UVs and whether it has colours.
    extras: Vec<[bool; 2]>,
}

impl SplineEvaluator {
    pub fn build(gpu: &Gpu, model: &Model, frame: &Frame, all_patches: &mut Vec<Patch>) -> Built {
        let first_patch = all_patches.len();
        let Outline { sites, patches, .. } = Outline::new(model, frame, first_patch);
        all_patches.extend(&patches);
        let ranges = cut(gpu, model, &sites, &patches);
        let batches = ranges.iter().map(|range| first_patch + range.start..first_patch + range.end).collect();
        let extras = ranges.iter().map(|range| extras_of(model, &sites[range.start])).collect();
        let (splines, others) = (model.splines.clone(), FxHashMap::default());
        let mut this = Self { splines, first_patch, sites, patches, ranges, batches: Vec::new(), others, extras };
        this.batches = (0..this.ranges.len()).map(|batch| Loaded::new(gpu, this.shape_of(batch, frame))).collect();
        Built { evaluator: Box::new(this), batches }
    }

    fn shape_of(&self, batch: usize, frame: &Frame) -> Pieces {
        let range = self.ranges[batch].clone();
        let is_line = self.patches[range.start].shape() == Shape::Line;
        Pieces::new(&self.sites[range], |site| &self.splines[site.spline].pieces[site.piece], is_line, frame)
    }

    fn values_of(&self, batch: usize, layer: Layer) -> Result<Pieces> {
        let sites = &self.sites[self.ranges[batch].clone()];
        let mut nets = FxHashMap::default();
        for spline in sites.chunk_by(|a, b| a.spline == b.spline).map(|sites| sites[0].spline) {
            nets.insert(
                spline,
                if layer == Layer::Uv {
                    self.splines[spline].uv_pieces()?
                } else {
                    self.splines[spline].colour_pieces()?
                },
            );
        }
        Ok(Pieces::new(sites, |site| &nets[&site.spline][site.piece], false, &Frame::IDENTITY))
    }
}

/// Whether a site has UVs, and whether it has colours. A texture gives a surface UVs if it had none.
fn extras_of(model: &Model, site: &Site) -> [bool; 2] {
    let form = model.splines[site.spline].form();
    [form.points[0].uv.is_some() || model.is_textured(form.part), form.points[0].colour.is_some()]
        .map(|has| has && form.is_surface())
}

fn cut(gpu: &Gpu, model: &Model, sites: &[Site], patches: &[Patch]) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    let mut bytes = 0;
    for (index, site) in sites.iter().enumerate() {
        let added =
            (size_of::<glam::Vec4>() * Pieces::points_for(site, &model.splines[site.spline].pieces[site.piece])) as u64;
        let has_room =
            |range: &Range<usize>| range.len() < gpu.tuning.batch_patches && bytes + added <= gpu.tuning.max_binding;
        let is_alike = || {
            draw_alike(model, &patches[index - 1], &patches[index])
                && extras_of(model, &sites[index - 1]) == extras_of(model, site)
        };
        match ranges.last_mut().filter(|range| has_room(range) && is_alike()) {
            Some(range) => (range.end, bytes) = (index + 1, bytes + added),
            None => {
                ranges.push(index..index + 1);
                bytes = added;
            }
        }
    }
    ranges
}

impl Evaluator for SplineEvaluator {
    fn update(&mut self, commands: &mut Commands, model: &Model, frame: &Frame) -> Result<Change> {
        if model.splines.len() == self.splines.len()
            && model.splines.iter().zip(&self.splines).all(|(a, b)| Arc::ptr_eq(a, b))
        {
            return Ok(Change::Patches(Vec::new()));
        }
        let Outline { sites, patches, .. } = Outline::new(model, frame, self.first_patch);
        if patches != self.patches || cut(commands.gpu, model, &sites, &patches) != self.ranges {
            return Ok(Change::Structure);
        }
        (self.splines, self.sites) = (model.splines.clone(), sites);
        // UVs and colours follow knots and trims too, and are not compared.
        let had_others = !std::mem::take(&mut self.others).is_empty();
        let mut has_changed = Vec::new();
        for batch in 0..self.batches.len() {
            let data = self.shape_of(batch, frame);
            has_changed.extend(
                (0..data.records.len()).map(|patch| had_others || !data.agrees_at(&self.batches[batch].data, patch)),
            );
            self.batches[batch] = Loaded::new(commands.gpu, data);
        }
        // A patch that borrows from a changed one must copy its border again.
        let is_stale = |&index: &usize| {
            has_changed[index] || patches[index].owners().any(|owner| has_changed[owner - self.first_patch])
        };
        Ok(Change::Patches((0..patches.len()).filter(is_stale).map(|index| self.first_patch + index).collect()))
    }

    fn has(&self, batch: usize, layer: Layer) -> bool {
        match layer {
            Layer::Shape | Layer::Curvature => true,
            Layer::Uv => self.extras[batch][0],
            Layer::Colour => self.extras[batch][1],
        }
    }

    fn evaluate(&mut self, commands: &mut Commands, batch: usize, layer: Layer, jobs: &Jobs) -> Result<()> {
        if matches!(layer, Layer::Uv | Layer::Colour) && !self.others.contains_key(&(batch, layer)) {
            self.others.insert((batch, layer), Loaded::new(commands.gpu, self.values_of(batch, layer)?));
        }
        let loaded = self.others.get(&(batch, layer)).unwrap_or(&self.batches[batch]);
        let jobs = jobs.with([("pieces", &loaded.pieces), ("points", &loaded.points)]);
        jobs.plan(commands, &stages::PLAN_PIECES);
        jobs.run(commands, &stages::EVALUATE_BICUBIC_PIECES, List::PatchBlocks);
        jobs.run(commands, &stages::EVALUATE_GENERAL_PIECES, List::CostlyBlocks);
        Ok(())
    }

    /// A cell has four steps between samples, which is enough for a cubic. Past that, each degree gets two.
    fn lowest_measurable(&self, patch: usize) -> [u8; 2] {
        let site = &self.sites[patch - self.first_patch];
        let [u, v] = self.splines[site.spline].pieces[site.piece].degrees();
        let degrees = site.triangle.as_ref().map_or([u, v], |triangle| [u.max(v).max(triangle.base.width - 1); 2]);
        degrees.map(|degree| if degree <= 3 { 0 } else { degree.div_ceil(2).next_power_of_two().ilog2() as u8 })
    }

    fn bytes(&self) -> u64 {
        self.batches.iter().chain(self.others.values()).map(|loaded| loaded.pieces.size() + loaded.points.size()).sum()
    }
}
