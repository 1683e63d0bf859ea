//! Draws tessellations in any render pass.
//!
//! Preparing lists the calls, with all that they bind, and drawing only records them.

use std::collections::BTreeSet;

use super::calls::{Call, Offscreen};
use super::coats::Coat;
use super::ink::ink;
use super::lister::{Lister, Sheets};
use super::materials::Textures;
use super::pipelines::Target;
use super::style::Style;
use super::subject::Subject;
use crate::Result;
use crate::gpu::Gpu;
use crate::shaders::render::view;
use crate::tessellate::{Marking, Tessellation};
use crate::view::View;

/// Draws [`Tessellation`]s straight from the buffers that the compute passes wrote.
pub struct Renderer {
    gpu: Gpu,
    target: Target,
    textures: Textures,
    /// One for each tessellation last prepared.
    subjects: Vec<Subject>,
    sheets: Vec<Sheets>,
    calls: Vec<Call>,
    /// How many of those, from the first, draw what is opaque.
    solid_calls: usize,
    /// The nodes to tint.
    pub(super) selection: BTreeSet<usize>,
}

impl Renderer {
    /// A renderer for passes with these attachments.
    pub fn new(gpu: &Gpu, target: Target) -> Self {
        Self {
            gpu: gpu.clone(),
            target,
            textures: Textures::new(gpu),
            subjects: Vec::new(),
            sheets: Vec::new(),
            calls: Vec::new(),
            solid_calls: 0,
            selection: BTreeSet::new(),
        }
    }

    /// Sets what [`draw`](Self::draw) draws. Call it once before each submission, and again after the tessellation
    /// has changed. Whatever the tessellation has [encoded](Tessellation::encode) must have been submitted.
    ///
    /// # Errors
    /// If the device fails.
    pub fn prepare(&mut self, tessellation: &mut Tessellation, view: &View, style: &Style) -> Result<()> {
        provide_for(style, tessellation, None)?;
        self.gpu.clone().guard(|| {
            let before = self.list_calls(&[tessellation], view, style);
            if !before.is_empty() {
                let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
                before.iter().for_each(|pass| pass.record(&self.gpu, &mut encoder));
                self.gpu.queue.submit([encoder.finish()]);
            }
            Ok(())
        })
    }

    /// The same for any number of tessellations, which then hide each other rightly in one pass. What the style needs
    /// evaluated or drawn first is recorded in `encoder`, which may already hold their own work.
    ///
    /// # Errors
    /// If the device fails.
    pub fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        tessellations: &mut [&mut Tessellation],
        view: &View,
        style: &Style,
    ) -> Result<()> {
        for tessellation in &mut *tessellations {
            provide_for(style, tessellation, Some(encoder))?;
        }
        self.gpu.clone().guard(|| {
            let before = self.list_calls(&tessellations.iter().map(|it| &**it).collect::<Vec<_>>(), view, style);
            before.iter().for_each(|pass| pass.record(&self.gpu, encoder));
            Ok(())
        })
    }

    /// Records the draw calls. They replace the pass's pipeline, its first bind group and its buffers.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        self.calls.iter().for_each(|call| call.record(pass));
    }

    pub(super) fn calls(&self) -> &[Call] {
        &self.calls
    }

    /// The calls that draw what is opaque, and the rest.
    pub(super) fn solids_and_rest(&self) -> (&[Call], &[Call]) {
        self.calls.split_at(self.solid_calls)
    }

    /// That of the first tessellation last prepared.
    pub(super) fn view(&self) -> Option<&view::Resources> {
        self.subjects.first().map(|subject| &subject.view)
    }

    /// What is solid comes first, then what may be seen through glass, then glass, and then what lies over them all.
    /// Returns the passes that must come before them.
    fn list_calls(&mut self, tessellations: &[&Tessellation], view: &View, style: &Style) -> Vec<Offscreen> {
        let Self { gpu, target, textures, subjects, sheets, calls, solid_calls, selection } = self;
        sheets.resize_with(tessellations.len(), Sheets::default);
        subjects.resize_with(tessellations.len(), || Subject::new(gpu));
        for (subject, tessellation) in subjects.iter_mut().zip(tessellations) {
            subject.update(gpu, *target, tessellation, view, style);
            subject.update_selection(gpu, tessellation, selection);
            subject.update_overlays(gpu, tessellation, view, style);
        }
        textures.trim();
        let lister = |(subject, &tessellation)| Lister { gpu, target: *target, subject, tessellation, view, style };
        let listers: Vec<Lister> = subjects.iter().zip(tessellations).map(lister).collect();

        calls.clear();
        calls.extend(listers.iter().flat_map(|lister| lister.surfaces(Coat::Solid, textures)));
        let mut before = Vec::new();
        calls.extend(listers.iter().zip(&mut *sheets).filter_map(|(lister, sheets)| lister.cap(sheets, &mut before)));
        *solid_calls = calls.len();
        for (lister, sheets) in listers.iter().zip(sheets) {
            calls.extend(lister.contact_shadow(sheets, &mut before).into_iter().chain(lister.ground()));
        }
        let mut translucent = Vec::new();
        for coat in Coat::TRANSLUCENT {
            translucent.extend(listers.iter().flat_map(|lister| lister.surfaces(coat, textures)));
        }
        if !translucent.is_empty() {
            // Lines write no depth, so those behind glass are drawn before it, and those in front of it after.
            calls.extend(listers.iter().flat_map(|lister| lister.edges().chain(lister.curves())));
            if style.x_ray {
                calls.extend(listers.iter().flat_map(Lister::lines));
            }
            calls.extend(translucent);
        }
        for lister in &listers {
            calls.extend(lister.wires().chain(lister.edges()).chain(lister.lines()).chain(lister.curves()));
        }
        before
    }
}

/// Has a tessellation compute what `style` shows of it.
fn provide_for(
    style: &Style,
    tessellation: &mut Tessellation,
    mut encoder: Option<&mut wgpu::CommandEncoder>,
) -> Result<()> {
    tessellation.keep_for_shading(encoder.as_deref_mut(), style.shading.is_curvature())?;
    let marking = Marking { edges: style.edges, creases: style.creases && !style.cage, joins: style.joins };
    tessellation.trace(encoder, marking, ink)
}
