//! Evaluates all of a scene's spline surfaces, or all of its curves.
//!
//! The CPU turns each spline into rational Bézier pieces, in f64, and the GPU evaluates their basis.

mod kernels;
mod marks;
mod patch_table;
pub(crate) mod pieces;

use std::ops::Range;
use std::sync::Arc;

use glam::DVec2;
use kernels::Loaded;
use patch_table::{PatchParam, PatchTable};
use pieces::Pieces;
use rustc_hash::FxHashMap;

use super::evaluator::{ANY_SHIFT, Attribute, Building, Built, Change, Edited, Evaluator};
use crate::Result;
use crate::geometry::free_form::Spline;
use crate::geometry::{Revision, Splines};
use crate::gpu::{Commands, Gpu};
use crate::scene::{Looks, Scene};
use crate::tessellate::patches::frames::ShapeFrame;
use crate::tessellate::patches::items::Item;
use crate::tessellate::patches::jobs::Jobs;
use crate::tessellate::patches::marks::{MarkedSide, Marking};
use crate::tessellate::patches::patch::Patch;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Surfaces,
    Curves,
}

impl Kind {
    /// With its splines numbered from `first_spline`, and its patches from `first_patch`.
    fn patch_table(self, splines: &Splines, first_spline: usize, first_patch: usize) -> (Vec<PatchParam>, Vec<Patch>) {
        let PatchTable { mut params, patches, .. } = match self {
            Self::Surfaces => PatchTable::of_surfaces(splines, first_patch),
            Self::Curves => PatchTable::of_curves(splines, first_patch),
        };
        params.iter_mut().for_each(|param| param.spline += first_spline);
        (params, patches)
    }
}

/// One of the evaluator's shapes, as it was when last loaded.
struct Member {
    shape: usize,
    revision: Revision,
    /// Its shares of the evaluator's splines and of its patches.
    splines: Range<usize>,
    patches: Range<usize>,
}

/// A spline, with the frame of its shape.
struct Framed {
    spline: Arc<Spline>,
    frame: ShapeFrame,
    item: Item,
}

pub(super) struct SplineEvaluator {
    kind: Kind,
    members: Vec<Member>,
    splines: Vec<Framed>,
    first_patch: usize,
    params: Vec<PatchParam>,
    /// As their patch tables gave them.
    patches: Vec<Patch>,
    /// Each batch's share of the patches.
    ranges: Vec<Range<usize>>,
    batches: Vec<Loaded>,
    /// UVs and colours by batch, made when first needed.
    others: FxHashMap<(usize, Attribute), Loaded>,
}

impl SplineEvaluator {
    pub const KINDS: [Kind; 2] = [Kind::Surfaces, Kind::Curves];

    pub fn build(gpu: &Gpu, building: Building, shapes: &[usize], kind: Kind) -> Built {
        let first_patch = building.patches.len();
        let (mut members, mut all, mut params, mut patches) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for &shape in shapes {
            let Some(splines) = building.scene.shapes()[shape].splines() else { continue };
            let (own_params, own_patches) = kind.patch_table(splines, all.len(), first_patch + patches.len());
            members.push(Member {
                shape,
                revision: splines.revision(),
                splines: all.len()..all.len() + splines.all().len(),
                patches: patches.len()..patches.len() + own_patches.len(),
            });
            all.extend(splines.all().iter().map(|spline| Framed {
                spline: Arc::clone(spline),
                frame: *building.frames.frame(shape),
                item: Item::of_spline(shape, spline.form(), &building.scene.looks),
            }));
            params.extend(own_params);
            patches.extend(own_patches);
        }
        for (param, &(mut patch)) in params.iter().zip(&patches) {
            patch.item = building.items.number(all[param.spline].item);
            building.patches.push(patch);
        }

        let ranges = cut(gpu, &all, &params);
        let batches = ranges.iter().map(|range| first_patch + range.start..first_patch + range.end).collect();
        let others = FxHashMap::default();
        let mut this =
            Self { kind, members, splines: all, first_patch, params, patches, ranges, batches: Vec::new(), others };
        for range in &this.ranges {
            let mut pieces = Pieces::default();
            this.add_positions(range.clone(), &mut pieces);
            this.batches.push(Loaded::new(gpu, &pieces));
        }
        Built { evaluator: Box::new(this), batches }
    }

    fn add_positions(&self, patches: Range<usize>, pieces: &mut Pieces) {
        for params in self.params[patches].chunk_by(PatchParam::has_piece_of) {
            let Framed { spline, frame, .. } = &self.splines[params[0].spline];
            pieces.add(params, &frame.net_in_unit_space(&spline.pieces[params[0].piece]), self.kind == Kind::Curves);
        }
    }

    fn values_of(&self, batch: usize, attribute: Attribute) -> Result<Pieces> {
        let mut pieces = Pieces::default();
        for of_spline in self.params[self.ranges[batch].clone()].chunk_by(|a, b| a.spline == b.spline) {
            let spline = &self.splines[of_spline[0].spline].spline;
            let nets = if attribute == Attribute::Uv { spline.uv_pieces()? } else { spline.colour_pieces()? };
            for params in of_spline.chunk_by(PatchParam::has_piece_of) {
                pieces.add(params, &nets[params[0].piece], false);
            }
        }
        Ok(pieces)
    }

    /// Takes a member's new splines, and marks the patches of each piece that differs. Returns false if there are
    /// other patches now.
    fn take(&mut self, member: usize, splines: &Splines, looks: &Looks, has_changed: &mut [bool]) -> bool {
        let Member { shape, splines: own_splines, patches: own_patches, .. } = &self.members[member];
        let (params, patches) = self.kind.patch_table(splines, own_splines.start, self.first_patch + own_patches.start);
        let (old, new) = (&mut self.splines[own_splines.clone()], splines.all());
        let keeps_its_item =
            |(old, new): (&Framed, &Arc<Spline>)| old.item == Item::of_spline(*shape, new.form(), looks);
        if old.len() != new.len()
            || patches != self.patches[own_patches.clone()]
            || !old.iter().zip(new).all(keeps_its_item)
        {
            return false;
        }
        let mut first = own_patches.start;
        for of_piece in params.chunk_by(PatchParam::has_piece_of) {
            let (patches, PatchParam { spline, piece, .. }) = (first..first + of_piece.len(), &of_piece[0]);
            let (Framed { spline: old, item, .. }, new) =
                (&old[spline - own_splines.start], &new[spline - own_splines.start]);
            // UVs and colours follow the knots too, and are not compared.
            let is_same_piece = Arc::ptr_eq(old, new)
                || (!item.has_uvs && !item.has_colours && old.pieces.get(*piece) == new.pieces.get(*piece));
            has_changed[patches.clone()].fill(!is_same_piece || *of_piece != self.params[patches.clone()]);
            first = patches.end;
        }
        old.iter_mut().zip(new).for_each(|(old, new)| old.spline = Arc::clone(new));
        self.params.splice(own_patches.clone(), params);
        true
    }
}

fn cut(gpu: &Gpu, splines: &[Framed], params: &[PatchParam]) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    let mut bytes = 0;
    for (index, param) in params.iter().enumerate() {
        let points = Pieces::points_for(param, &splines[param.spline].spline.pieces[param.piece]);
        let added = (size_of::<glam::Vec4>() * points) as u64;
        match ranges.last_mut() {
            Some(range) if range.len() < gpu.tuning.batch_patches && bytes + added <= gpu.tuning.max_binding => {
                range.end = index + 1;
                bytes += added;
            }
            _ => {
                ranges.push(index..index + 1);
                bytes = added;
            }
        }
    }
    ranges
}

impl Evaluator for SplineEvaluator {
    fn update(&mut self, commands: &mut Commands, scene: &Scene, _is_viewed: bool) -> Result<Change> {
        let mut has_changed = vec![false; self.patches.len()];
        for member in 0..self.members.len() {
            let Member { shape, revision, .. } = &mut self.members[member];
            let Some(splines) = scene.shapes()[*shape].splines() else { return Ok(Change::Structure) };
            if std::mem::replace(revision, splines.revision()) != splines.revision()
                && !self.take(member, splines, &scene.looks, &mut has_changed)
            {
                return Ok(Change::Structure);
            }
        }
        if !has_changed.contains(&true) {
            return Ok(Change::Patches(Edited::default()));
        }
        for (batch, range) in self.ranges.iter().enumerate() {
            let mut first = range.start;
            for run in has_changed[range.clone()].chunk_by(|a, b| a == b) {
                let (patches, in_batch) = (first..first + run.len(), first - range.start);
                first = patches.end;
                if run[0] {
                    self.others.retain(|(other, _), _| *other != batch);
                    let mut pieces = self.batches[batch].pieces_from(in_batch);
                    self.add_positions(patches, &mut pieces);
                    if !self.batches[batch].rewrite(commands, in_batch..in_batch + run.len(), &pieces) {
                        return Ok(Change::Structure);
                    }
                }
            }
        }
        // A patch that borrows from a changed one must copy its boundary again.
        let is_dirty = |&index: &usize| {
            has_changed[index] || self.patches[index].owners().any(|owner| has_changed[owner - self.first_patch])
        };
        let dirty = (0..self.patches.len()).filter(is_dirty);
        Ok(Change::Patches(dirty.map(|index| (self.first_patch + index, ANY_SHIFT.into())).collect()))
    }

    fn evaluate(&mut self, commands: &mut Commands, batch: usize, attribute: Attribute, jobs: &Jobs) -> Result<()> {
        if matches!(attribute, Attribute::Uv | Attribute::Colour) && !self.others.contains_key(&(batch, attribute)) {
            self.others.insert((batch, attribute), Loaded::new(commands.gpu, &self.values_of(batch, attribute)?));
        }
        self.others.get(&(batch, attribute)).unwrap_or(&self.batches[batch]).evaluate(commands, jobs);
        Ok(())
    }

    fn marks(&self, scene: &Scene, marking: Marking) -> Vec<MarkedSide> {
        let of_member = |member: &Member| {
            let splines = scene.shapes()[member.shape].splines().filter(|_| self.kind == Kind::Surfaces)?;
            Some(marks::of_shell(splines.shell(), self.first_patch + member.patches.start, marking))
        };
        self.members.iter().filter_map(of_member).flatten().collect()
    }

    /// A cell's samples are enough for a cubic. Past that, every two degrees get a strip of the piece.
    fn fewest_strips(&self, patch: usize) -> [u32; 2] {
        let param = &self.params[patch - self.first_patch];
        let degrees = self.splines[param.spline].spline.pieces[param.piece].degrees();
        let per_piece = DVec2::from(degrees.map(|degree| if degree <= 3 { 0.0 } else { degree.div_ceil(2) as f64 }));
        param.figure.spans().map(|span| ((span * per_piece).max_element().ceil() as u32).next_power_of_two())
    }

    fn bytes(&self) -> u64 {
        self.batches.iter().chain(self.others.values()).map(Loaded::bytes).sum()
    }
}
