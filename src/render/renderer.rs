//! Draws tessellations in any render pass.
//!
//! Preparing lists the calls, with all that they bind, and drawing only records them.

use std::ops::Range;

use wgpu::Buffer;

use super::coats::Coat;
use super::ink::ink;
use super::materials::Textures;
use super::pipelines::Target;
use super::style::Style;
use super::subject::Subject;
use crate::Result;
use crate::gpu::{Bound, Gpu, Pass, PreparedPass};
use crate::scene::Maps;
use crate::shaders::render::{coats, curves, edges, fetch, ground, items, maps, overlay, surface, view, wire};
use crate::tessellate::{Draw, Marking, Tessellation};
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
    plain_triangles: u32,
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
        provide_for(style, tessellation, None)?;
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
            provide_for(style, tessellation, Some(encoder))?;
        }
        self.gpu.clone().guard(|| {
            self.list_calls(&tessellations.iter().map(|it| &**it).collect::<Vec<_>>(), view, style);
            Ok(())
        })
    }

    /// Records the draw calls. They replace the pass's pipeline, its first bind group and its buffers.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        self.draw_part(pass, 0..self.calls.len());
    }

    /// Cuts the calls into one or more parts, each of which the device can hold in a pass.
    pub(super) fn parts(&self) -> Vec<Range<usize>> {
        let (mut parts, mut first, mut triangles) = (Vec::new(), 0, 0);
        for (index, call) in self.calls.iter().enumerate().filter(|(_, call)| call.plain_triangles > 0) {
            if triangles > 0 && triangles + u64::from(call.plain_triangles) > self.gpu.tuning.pass_triangles {
                parts.push(first..index);
                (first, triangles) = (index, 0);
            }
            triangles += u64::from(call.plain_triangles);
        }
        parts.push(first..self.calls.len());
        parts
    }

    pub(super) fn draw_part(&self, pass: &mut wgpu::RenderPass, part: Range<usize>) {
        for call in &self.calls[part] {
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

    /// What is solid comes first, then what may be seen through glass, then glass, and then what lies over them all.
    fn list_calls(&mut self, tessellations: &[&Tessellation], view: &View, style: &Style) {
        let Self { gpu, target, textures, subjects, calls } = self;
        subjects.resize_with(tessellations.len(), || Subject::new(gpu));
        for (subject, tessellation) in subjects.iter_mut().zip(tessellations) {
            subject.update(gpu, *target, tessellation, view, style);
            subject.update_overlays(gpu, tessellation, style);
        }
        textures.trim();
        let lister = |(subject, &tessellation)| Lister { gpu, target: *target, subject, tessellation, view, style };
        let listers: Vec<Lister> = subjects.iter().zip(tessellations).map(lister).collect();

        calls.clear();
        calls.extend(listers.iter().flat_map(|lister| lister.surfaces(Coat::Solid, textures)));
        calls.extend(listers.iter().filter_map(Lister::ground));
        let mut translucent = Vec::new();
        for coat in Coat::TRANSLUCENT {
            translucent.extend(listers.iter().flat_map(|lister| lister.surfaces(coat, textures)));
        }
        if !translucent.is_empty() {
            // Lines write no depth, so those behind glass are drawn before it, and those in front of it after.
            calls.extend(listers.iter().flat_map(|lister| lister.edges().chain(lister.curves())));
            calls.extend(translucent);
        }
        for lister in &listers {
            calls.extend(lister.wires().chain(lister.edges()).chain(lister.lines()).chain(lister.curves()));
        }
    }
}

/// Has a tessellation compute what `style` shows of it.
fn provide_for(
    style: &Style,
    tessellation: &mut Tessellation,
    mut encoder: Option<&mut wgpu::CommandEncoder>,
) -> Result<()> {
    tessellation.keep_for_shading(encoder.as_deref_mut(), style.shading.is_curvature())?;
    tessellation.trace(encoder, Marking { edges: style.edges, joins: style.joins }, ink)
}

/// Makes the calls for one tessellation.
struct Lister<'a> {
    gpu: &'a Gpu,
    target: Target,
    subject: &'a Subject,
    tessellation: &'a Tessellation,
    view: &'a View,
    style: &'a Style,
}

impl Lister<'_> {
    /// Those that have this coat.
    fn surfaces(&self, coat: Coat, textures: &mut Textures) -> Vec<Call> {
        let shows_materials = self.style.shading.shows_materials();
        let (materials, no_maps) = (&self.tessellation.scene().looks.materials, Maps::default());
        let mut calls = Vec::new();
        for draw in self.tessellation.draws().filter(|draw| !draw.is_lines) {
            let textured = draw.texture.filter(|_| shows_materials && draw.uvs.is_some());
            let maps = textured.map_or(&no_maps, |material| &materials[material].maps);
            let is_translucent = shows_materials && draw.is_translucent;
            let has_coat = if coat == Coat::Solid { !is_translucent || maps.opacity.is_some() } else { is_translucent };
            if has_coat {
                calls.push(self.surface(&draw, coat, is_translucent, &textures.bind(maps)));
            }
        }
        calls
    }

    fn surface(&self, draw: &Draw, coat: Coat, is_translucent: bool, maps: &maps::Resources) -> Call {
        let (Subject { items, materials, view, .. }, style) = (self.subject, self.style);
        let coats = coats::Resources { coat: coat.in_shader(), is_translucent };
        let has =
            surface::Resources { has_colours: draw.colours.is_some(), has_curvature: style.shading.is_curvature() };
        let pass = surface::pass(style.shading.variant(), &coats, items, maps, materials, &has, view);
        let values = if style.shading.is_curvature() { draw.curvatures } else { draw.colours };
        let vertices = [draw.vertices, draw.uvs.unwrap_or(draw.vertices), values.unwrap_or(draw.vertices), draw.items];
        Call {
            pass: self.gpu.prepare_pass(pass, &self.target.surface_state(self.view, coat)),
            vertices: vertices.map(Buffer::clone).into(),
            count: Count::Indexed {
                indices: draw.indices.clone(),
                arguments: draw.arguments.clone(),
                offset: draw.offset,
            },
            plain_triangles: draw.plain_triangles,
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
            plain_triangles: draw.plain_triangles,
        }
    }

    fn wires(&self) -> impl Iterator<Item = Call> {
        let surfaces = self.tessellation.draws().filter(|draw| !draw.is_lines && self.style.wire);
        surfaces.map(|draw| self.fetching(wire::pass, &draw))
    }

    fn edges(&self) -> impl Iterator<Item = Call> {
        self.tessellation.traced_draws().map(|draw| {
            let lines = edges::Resources {
                vertices: draw.vertices.clone(),
                vertex_items: draw.items.clone(),
                segments: draw.segments.clone(),
            };
            let pass = edges::pass(&lines, &self.subject.items, &self.subject.view);
            Call {
                pass: self.gpu.prepare_pass(pass, &self.target.blended_state(self.view)),
                vertices: Vec::new(),
                count: Count::Unindexed { arguments: draw.arguments.clone(), offset: draw.offset },
                plain_triangles: 0,
            }
        })
    }

    fn curves(&self) -> impl Iterator<Item = Call> {
        self.tessellation.draws().filter(|draw| draw.is_lines).map(|draw| self.fetching(curves::pass, &draw))
    }

    fn ground(&self) -> Option<Call> {
        let pass = ground::pass(self.subject.overlays.as_ref()?.ground.as_ref()?, &self.subject.view);
        Some(Call {
            pass: self.gpu.prepare_pass(pass, &self.target.blended_state(self.view)),
            vertices: Vec::new(),
            count: Count::Quads(1),
            plain_triangles: 0,
        })
    }

    fn lines(&self) -> impl Iterator<Item = Call> {
        self.subject.overlays.iter().flat_map(|overlays| &overlays.lines).map(|(buffer, count)| Call {
            pass: self.gpu.prepare_pass(overlay::pass(&self.subject.view), &self.target.lines_state(self.view)),
            vertices: vec![buffer.clone()],
            count: Count::Quads(*count),
            plain_triangles: 0,
        })
    }
}
