//! Draws tessellations in any render pass.
//!
//! Preparing lists the calls, with all that they bind, and drawing only records them.

use wgpu::Buffer;

use super::materials::Textures;
use super::pipelines::Target;
use super::style::Style;
use super::subject::Subject;
use crate::Result;
use crate::gpu::{Bound, Gpu, Pass, PreparedPass};
use crate::shaders::render::{curves, fetch, ground, items, overlay, surface, view, wire};
use crate::tessellate::{Draw, Tessellation};
use crate::view::View;

/// A pass that fetches its own vertices.
type FetchingPass = for<'a> fn(&'a fetch::Resources, &'a items::Resources, &'a view::Resources) -> Bound<'a, Pass>;

enum Count {
    Indexed { indices: Buffer, arguments: Buffer, offset: u64 },
    Unindexed { arguments: Buffer, offset: u64 },
    Quads(u32),
}

/// One draw call, with all that it binds.
struct Call {
    pass: PreparedPass,
    vertices: Vec<Buffer>,
    count: Count,
}

/// Draws [`Tessellation`]s straight from the buffers that the compute passes wrote.
pub struct Renderer {
    gpu: Gpu,
    target: Target,
    textures: Textures,
    /// One for each tessellation last prepared.
    subjects: Vec<Subject>,
    calls: Vec<Call>,
}

impl Renderer {
    /// A renderer for passes with these attachments.
    pub fn new(gpu: &Gpu, target: Target) -> Self {
        Self { gpu: gpu.clone(), target, textures: Textures::new(gpu), subjects: Vec::new(), calls: Vec::new() }
    }

    /// Sets what [`draw`](Self::draw) draws. Call it once before each submission, and again after the tessellation
    /// has changed. Whatever the tessellation has [encoded](Tessellation::encode) must have been submitted.
    ///
    /// # Errors
    /// If the device fails.
    pub fn prepare(&mut self, tessellation: &mut Tessellation, view: &View, style: &Style) -> Result<()> {
        tessellation.keep_for_shading(None, style.shading.is_curvature())?;
        self.gpu.clone().guard(|| {
            self.list_calls(&[tessellation], view, style);
            Ok(())
        })
    }

    /// The same for any number of tessellations, which then hide each other rightly in one pass. What the style needs
    /// evaluated is recorded in `encoder`, which may already hold their own work.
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
            tessellation.keep_for_shading(Some(encoder), style.shading.is_curvature())?;
        }
        self.gpu.clone().guard(|| {
            self.list_calls(&tessellations.iter().map(|it| &**it).collect::<Vec<_>>(), view, style);
            Ok(())
        })
    }

    /// Records the draw calls. They replace the pass's pipeline, its first bind group and its buffers.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        for call in &self.calls {
            call.pass.set(pass);
            (0..).zip(&call.vertices).for_each(|(slot, buffer)| pass.set_vertex_buffer(slot, buffer.slice(..)));
            match &call.count {
                Count::Indexed { indices, arguments, offset } => {
                    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed_indirect(arguments, *offset);
                }
                Count::Unindexed { arguments, offset } => pass.draw_indirect(arguments, *offset),
                Count::Quads(count) => pass.draw(0..6, 0..*count),
            }
        }
    }

    /// Every surface comes before anything that is blended over one.
    fn list_calls(&mut self, tessellations: &[&Tessellation], view: &View, style: &Style) {
        self.list_surfaces(tessellations, view, style);
        for (subject, tessellation) in self.subjects.iter_mut().zip(tessellations) {
            subject.update_overlays(&self.gpu, tessellation, style);
            let lister = Lister { gpu: &self.gpu, target: self.target, subject, view };
            let surfaces = tessellation.draws().filter(|draw| !draw.is_lines && style.wire);
            self.calls.extend(surfaces.map(|draw| lister.fetching(wire::pass, &draw)));
            self.calls.extend(lister.overlays());
            let lines = tessellation.draws().filter(|draw| draw.is_lines);
            self.calls.extend(lines.map(|draw| lister.fetching(curves::pass, &draw)));
        }
    }

    fn list_surfaces(&mut self, tessellations: &[&Tessellation], view: &View, style: &Style) {
        self.calls.clear();
        self.textures.trim();
        self.subjects.resize_with(tessellations.len(), || Subject::new(&self.gpu));
        for (subject, tessellation) in self.subjects.iter_mut().zip(tessellations) {
            subject.update(&self.gpu, self.target, tessellation, view, style);
            let lister = Lister { gpu: &self.gpu, target: self.target, subject, view };
            let materials = &tessellation.scene().looks.materials;
            for draw in tessellation.draws().filter(|draw| !draw.is_lines) {
                let texture = draw
                    .uvs
                    .and(draw.texture)
                    .and_then(|material| Some(&materials[material].maps.diffuse.as_ref()?.texture));
                let picture = surface::Resources {
                    picture: self.textures.view(&self.gpu, texture),
                    picture_sampler: self.textures.sampler.clone(),
                    is_textured: texture.is_some(),
                    has_colours: draw.colours.is_some(),
                    has_curvature: style.shading.is_curvature(),
                };
                self.calls.push(lister.surface(&draw, &picture, style));
            }
        }
    }
}

/// Makes the calls for one tessellation.
struct Lister<'a> {
    gpu: &'a Gpu,
    target: Target,
    subject: &'a Subject,
    view: &'a View,
}

impl Lister<'_> {
    fn surface(&self, draw: &Draw, picture: &surface::Resources, style: &Style) -> Call {
        let pass = surface::pass(style.shading.variant(), &self.subject.items, picture, &self.subject.view);
        let values = if style.shading.is_curvature() { draw.curvatures } else { draw.colours };
        let vertices = [draw.vertices, draw.uvs.unwrap_or(draw.vertices), values.unwrap_or(draw.vertices), draw.items];
        Call {
            pass: self.gpu.prepare_pass(pass, &self.target.surface_state(self.view)),
            vertices: vertices.map(Buffer::clone).into(),
            count: Count::Indexed {
                indices: draw.indices.clone(),
                arguments: draw.arguments.clone(),
                offset: draw.offset,
            },
        }
    }

    fn fetching(&self, pass: FetchingPass, draw: &Draw) -> Call {
        let mesh = fetch::Resources {
            vertices: draw.vertices.clone(),
            vertex_items: draw.items.clone(),
            indices: draw.indices.clone(),
        };
        let pass = pass(&mesh, &self.subject.items, &self.subject.view);
        Call {
            pass: self.gpu.prepare_pass(pass, &self.target.blended_state(self.view)),
            vertices: Vec::new(),
            count: Count::Unindexed { arguments: draw.arguments.clone(), offset: draw.unindexed_offset() },
        }
    }

    /// The ground, and then the lines.
    fn overlays(&self) -> Vec<Call> {
        let (Some(overlays), uniforms) = (&self.subject.overlays, &self.subject.view) else { return Vec::new() };
        let ground = overlays.ground.iter().map(|ground| Call {
            pass: self.gpu.prepare_pass(ground::pass(ground, uniforms), &self.target.blended_state(self.view)),
            vertices: Vec::new(),
            count: Count::Quads(1),
        });
        let lines = overlays.lines.iter().map(|(buffer, count)| Call {
            pass: self.gpu.prepare_pass(overlay::pass(uniforms), &self.target.lines_state(self.view)),
            vertices: vec![buffer.clone()],
            count: Count::Quads(*count),
        });
        ground.chain(lines).collect()
    }
}
