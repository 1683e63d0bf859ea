//! Evaluates all of a model's splines. They are one evaluator, since surfaces share boundaries with each other.
//!
//! The CPU turns each spline into rational Bézier pieces, in f64, and the GPU evaluates their basis.

mod kernels;
mod patch_table;
pub(crate) mod pieces;

use std::ops::Range;
use std::sync::Arc;

use kernels::Loaded;
use patch_table::{PatchParam, PatchTable};
use pieces::Pieces;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::geometry::Normalisation;
use crate::geometry::free_form::Spline;
use crate::gpu::{Commands, Gpu};
use crate::scene::Model;
use crate::tessellate::evaluate::evaluator::{Attribute, Built, Change, Evaluator, draw_alike};
use crate::tessellate::patches::jobs::Jobs;
use crate::tessellate::patches::patch::{Domain, Patch};

pub(crate) struct SplineEvaluator {
    splines: Vec<Arc<Spline>>,
    first_patch: usize,
    params: Vec<PatchParam>,
    patches: Vec<Patch>,
    /// Each batch's patch params.
    ranges: Vec<Range<usize>>,
    batches: Vec<Loaded>,
    /// UVs and colours by batch, made when first needed.
    others: FxHashMap<(usize, Attribute), Loaded>,
    /// For each batch, whether it has UVs and whether it has colours.
    extras: Vec<[bool; 2]>,
}

impl SplineEvaluator {
    pub fn build(gpu: &Gpu, model: &Model, normalisation: &Normalisation, all_patches: &mut Vec<Patch>) -> Built {
        let first_patch = all_patches.len();
        let (params, patches) = patches_of(model, first_patch);
        all_patches.extend(&patches);
        let ranges = cut(gpu, model, &params, &patches);
        let batches = ranges.iter().map(|range| first_patch + range.start..first_patch + range.end).collect();
        let extras = ranges.iter().map(|range| extras_of(model, &params[range.start])).collect();
        let (splines, others) = (model.splines.all().to_vec(), FxHashMap::default());
        let mut this = Self { splines, first_patch, params, patches, ranges, batches: Vec::new(), others, extras };
        this.batches =
            (0..this.ranges.len()).map(|batch| Loaded::new(gpu, this.shape_of(batch, normalisation))).collect();
        Built { evaluator: Box::new(this), batches }
    }

    fn shape_of(&self, batch: usize, normalisation: &Normalisation) -> Pieces {
        let range = self.ranges[batch].clone();
        let is_line = self.patches[range.start].domain() == Domain::Line;
        Pieces::new(
            &self.params[range],
            |param| &self.splines[param.spline].pieces[param.piece],
            is_line,
            normalisation,
        )
    }

    fn values_of(&self, batch: usize, attribute: Attribute) -> Result<Pieces> {
        let params = &self.params[self.ranges[batch].clone()];
        let mut nets = FxHashMap::default();
        for spline in params.chunk_by(|a, b| a.spline == b.spline).map(|params| params[0].spline) {
            nets.insert(
                spline,
                if attribute == Attribute::Uv {
                    self.splines[spline].uv_pieces()?
                } else {
                    self.splines[spline].colour_pieces()?
                },
            );
        }
        Ok(Pieces::new(params, |param| &nets[&param.spline][param.piece], false, &Normalisation::IDENTITY))
    }
}

fn patches_of(model: &Model, first_patch: usize) -> (Vec<PatchParam>, Vec<Patch>) {
    let PatchTable { mut params, mut patches, .. } = PatchTable::of_surfaces(&model.splines, first_patch);
    let curves = PatchTable::of_curves(&model.splines, first_patch + patches.len());
    params.extend(curves.params);
    patches.extend(curves.patches);
    (params, patches)
}

/// Whether a patch param has UVs, and whether it has colours. A texture gives a surface UVs if it had none.
fn extras_of(model: &Model, param: &PatchParam) -> [bool; 2] {
    let form = model.splines.all()[param.spline].form();
    [form.points[0].uv.is_some() || model.looks.is_textured(form.subset), form.points[0].colour.is_some()]
        .map(|has| has && form.is_surface())
}

fn cut(gpu: &Gpu, model: &Model, params: &[PatchParam], patches: &[Patch]) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    let mut bytes = 0;
    for (index, param) in params.iter().enumerate() {
        let added = (size_of::<glam::Vec4>()
            * Pieces::points_for(param, &model.splines.all()[param.spline].pieces[param.piece]))
            as u64;
        let has_room =
            |range: &Range<usize>| range.len() < gpu.tuning.batch_patches && bytes + added <= gpu.tuning.max_binding;
        let is_alike = || {
            draw_alike(model, &patches[index - 1], &patches[index])
                && extras_of(model, &params[index - 1]) == extras_of(model, param)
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
    fn update(&mut self, commands: &mut Commands, model: &Model, normalisation: &Normalisation) -> Result<Change> {
        if model.splines.all().len() == self.splines.len()
            && model.splines.all().iter().zip(&self.splines).all(|(a, b)| Arc::ptr_eq(a, b))
        {
            return Ok(Change::Patches(Vec::new()));
        }
        let (params, patches) = patches_of(model, self.first_patch);
        if patches != self.patches || cut(commands.gpu, model, &params, &patches) != self.ranges {
            return Ok(Change::Structure);
        }
        (self.splines, self.params) = (model.splines.all().to_vec(), params);
        // UVs and colours follow knots and trims too, and are not compared.
        let had_others = !std::mem::take(&mut self.others).is_empty();
        let mut has_changed = Vec::new();
        for batch in 0..self.batches.len() {
            let data = self.shape_of(batch, normalisation);
            has_changed.extend(
                (0..data.records.len()).map(|patch| had_others || !data.agrees_at(&self.batches[batch].data, patch)),
            );
            self.batches[batch] = Loaded::new(commands.gpu, data);
        }
        // A patch that borrows from a changed one must copy its boundary again.
        let is_dirty = |&index: &usize| {
            has_changed[index] || patches[index].owners().any(|owner| has_changed[owner - self.first_patch])
        };
        Ok(Change::Patches((0..patches.len()).filter(is_dirty).map(|index| self.first_patch + index).collect()))
    }

    fn has(&self, batch: usize, attribute: Attribute) -> bool {
        match attribute {
            Attribute::Position | Attribute::Curvature => true,
            Attribute::Uv => self.extras[batch][0],
            Attribute::Colour => self.extras[batch][1],
        }
    }

    fn evaluate(&mut self, commands: &mut Commands, batch: usize, attribute: Attribute, jobs: &Jobs) -> Result<()> {
        if matches!(attribute, Attribute::Uv | Attribute::Colour) && !self.others.contains_key(&(batch, attribute)) {
            self.others.insert((batch, attribute), Loaded::new(commands.gpu, self.values_of(batch, attribute)?));
        }
        let loaded = self.others.get(&(batch, attribute)).unwrap_or(&self.batches[batch]);
        loaded.evaluate(commands, jobs);
        Ok(())
    }

    /// A cell has four steps between samples, which is enough for a cubic. Past that, each degree gets two.
    fn lowest_measurable(&self, patch: usize) -> [u8; 2] {
        let param = &self.params[patch - self.first_patch];
        let [u, v] = self.splines[param.spline].pieces[param.piece].degrees();
        let degrees = param.triangle.as_ref().map_or([u, v], |triangle| [u.max(v).max(triangle.base.width - 1); 2]);
        degrees.map(|degree| if degree <= 3 { 0 } else { degree.div_ceil(2).next_power_of_two().ilog2() as u8 })
    }

    fn bytes(&self) -> u64 {
        self.batches.iter().chain(self.others.values()).map(|loaded| loaded.bytes()).sum()
    }
}
