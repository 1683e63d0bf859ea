//! Draws a tessellation in any render pass.

use bytemuck::{Pod, Zeroable};
use glam::Mat4;
use wgpu::{BindGroup, BindingResource, Buffer, BufferUsages, RenderPipeline};

use super::Style;
use super::ground::Ground;
use super::materials::{Finish, Textures};
use super::overlay::{Line, Sketch};
use super::pipelines::{Pass, Pipelines};
use crate::tessellate::{Attribute, Draw};
use crate::view::View;
use crate::{Gpu, Result, Tessellation};

/// The attachments of the pass that a [`Renderer`] draws in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub(super) colour: wgpu::TextureFormat,
    pub(super) depth: wgpu::TextureFormat,
    pub(super) samples: u32,
}

impl Target {
    /// One colour attachment, and a depth attachment that is cleared to 1, each with `samples` to a pixel.
    pub const fn new(colour: wgpu::TextureFormat, depth: wgpu::TextureFormat, samples: u32) -> Self {
        Self { colour, depth, samples }
    }

    /// Whether the format would show linear values too dark.
    pub(super) fn needs_srgb_encoding(&self) -> bool {
        self.colour.add_srgb_suffix() != self.colour || self.colour == wgpu::TextureFormat::Rgb10a2Unorm
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Scene {
    view_from_unit: Mat4,
    clip_from_view: Mat4,
    viewport: [f32; 2],
    scale: f32,
    encodes_srgb: u32,
    palette: [[f32; 4]; 11],
}

enum Count {
    Indexed { indices: Buffer, arguments: Buffer },
    Unindexed { arguments: Buffer },
    Quads(u32),
}

/// One draw call, with all that it binds.
struct Call {
    pipeline: RenderPipeline,
    groups: Vec<BindGroup>,
    vertices: Vec<Buffer>,
    count: Count,
}

/// Overlays are listed again only when the model or the style changes.
struct Overlays {
    revision: u64,
    style: Style,
    lines: Vec<(Buffer, u32)>,
    ground: Option<Buffer>,
}

/// Draws a [`Tessellation`] straight from the buffers that the compute passes wrote.
pub struct Renderer {
    gpu: Gpu,
    pipelines: Pipelines,
    scene: Buffer,
    textures: Textures,
    overlays: Option<Overlays>,
    calls: Vec<Call>,
}

impl Renderer {
    /// A renderer for passes with these attachments.
    pub fn new(gpu: &Gpu, target: Target) -> Self {
        let scene = gpu.uniform("scene", Scene::zeroed());
        Self {
            gpu: gpu.clone(),
            pipelines: Pipelines::new(target),
            scene,
            textures: Textures::new(gpu),
            overlays: None,
            calls: Vec::new(),
        }
    }

    /// Sets what [`draw`](Self::draw) draws. Call it once before each submission, and again after the tessellation
    /// has changed.
    ///
    /// # Errors
    /// If the device fails.
    pub fn prepare(&mut self, tessellation: &mut Tessellation, view: &View, style: &Style) -> Result<()> {
        tessellation.require(if style.shading.is_curvature() {
            &[Attribute::Curvature]
        } else {
            &[Attribute::Uv, Attribute::Colour]
        })?;
        self.begin(tessellation, view, style);
        if style.wire {
            tessellation.draws().filter(|draw| !draw.is_lines).for_each(|draw| self.add_fetching(Pass::Wire, &draw));
        }

        let overlays = match self.overlays.take() {
            Some(known) if known.revision == tessellation.revision() && known.style == *style => known,
            _ => self.list_overlays(tessellation, style),
        };
        if let Some(ground) = &overlays.ground {
            self.add_call(Pass::Ground, &[ground.as_entire_binding()], &[], Count::Quads(1));
        }
        self.add_lines(&overlays.lines);
        tessellation.draws().filter(|draw| draw.is_lines).for_each(|draw| self.add_fetching(Pass::Curves, &draw));
        self.overlays = Some(overlays);
        self.gpu.check()
    }

    /// Records the draw calls. They replace the pass's pipeline, its first two bind groups and its buffers.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        for call in &self.calls {
            pass.set_pipeline(&call.pipeline);
            (0..).zip(&call.groups).for_each(|(index, group)| pass.set_bind_group(index, group, &[]));
            (0..).zip(&call.vertices).for_each(|(slot, buffer)| pass.set_vertex_buffer(slot, buffer.slice(..)));
            match &call.count {
                Count::Indexed { indices, arguments } => {
                    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed_indirect(arguments, 0);
                }
                Count::Unindexed { arguments } => pass.draw_indirect(arguments, Draw::UNINDEXED),
                Count::Quads(count) => pass.draw(0..6, 0..*count),
            }
        }
    }

    /// Sets [`draw`](Self::draw) to draw the bare surface, without touching the attributes that are kept for the scene.
    pub(super) fn prepare_bare(&mut self, tessellation: &Tessellation, view: &View) {
        self.begin(tessellation, view, &Style::default());
    }

    fn begin(&mut self, tessellation: &Tessellation, view: &View, style: &Style) {
        let [view_from_unit, clip_from_view] = view.in_normalisation(&tessellation.normalisation());
        let encodes_srgb = self.pipelines.target.needs_srgb_encoding().into();
        let palette = style
            .shading
            .palette()
            .map(|[red, green, blue]| [red, green, blue, 255].map(|byte| f32::from(byte) / 255.0));
        let viewport = view.size.map(|pixels| pixels as f32);
        self.gpu.write(
            &self.scene,
            &[Scene { view_from_unit, clip_from_view, viewport, scale: style.scale, encodes_srgb, palette }],
        );

        self.calls.clear();
        self.textures.trim();
        tessellation.draws().filter(|draw| !draw.is_lines).for_each(|draw| self.add_surface(&draw, style));
    }

    fn list_overlays(&self, tessellation: &Tessellation, style: &Style) -> Overlays {
        let (model, normalisation) = (tessellation.model(), tessellation.normalisation());
        Overlays {
            revision: tessellation.revision(),
            style: *style,
            lines: self.upload_lines(&Sketch::of(model, normalisation, style).lines),
            ground: style.grid.map(|up| self.gpu.uniform("ground", Ground::under(model, &normalisation, up))),
        }
    }

    fn upload_lines(&self, lines: &[Line]) -> Vec<(Buffer, u32)> {
        let upload = |lines: &[Line]| {
            let buffer = self.gpu.buffer("lines", size_of_val(lines) as u64, BufferUsages::VERTEX);
            self.gpu.write(&buffer, lines);
            (buffer, lines.len() as u32)
        };
        lines.chunks(1 << 20).map(upload).collect()
    }

    fn add_lines(&mut self, lines: &[(Buffer, u32)]) {
        lines.iter().for_each(|(buffer, count)| self.add_call(Pass::Overlay, &[], &[buffer], Count::Quads(*count)));
    }

    fn add_surface(&mut self, draw: &Draw, style: &Style) {
        let Some(shape) = draw.attribute(Attribute::Position) else { return };
        let (uvs, colours) = (
            draw.attribute(Attribute::Uv),
            draw.attribute(if style.shading.is_curvature() { Attribute::Curvature } else { Attribute::Colour }),
        );
        let texture = draw.material().and_then(|material| material.texture.as_ref()).filter(|_| uvs.is_some());
        let finish = self.gpu.uniform("material", Finish::new(draw.material(), colours.is_some()));
        let (view, sampler) = (self.textures.view(&self.gpu, texture), self.textures.sampler.clone());
        self.add_call(
            Pass::Surface { shading: style.shading, is_textured: texture.is_some() },
            &[finish.as_entire_binding(), BindingResource::TextureView(&view), BindingResource::Sampler(&sampler)],
            &[shape, uvs.unwrap_or(shape), colours.unwrap_or(shape)],
            Count::Indexed { indices: draw.indices.clone(), arguments: draw.arguments.clone() },
        );
    }

    fn add_fetching(&mut self, pass: Pass, draw: &Draw) {
        if let Some(vertices) = draw.attribute(Attribute::Position) {
            let resources = [vertices, draw.indices].map(Buffer::as_entire_binding);
            self.add_call(pass, &resources, &[], Count::Unindexed { arguments: draw.arguments.clone() });
        }
    }

    /// `resources` make group 1, after the scene.
    fn add_call(&mut self, pass: Pass, resources: &[BindingResource], vertices: &[&Buffer], count: Count) {
        let pipeline = self.pipelines.get(&self.gpu, pass);
        let group = |(index, resources): (u32, &[BindingResource])| {
            let entries: Vec<_> = (0..)
                .zip(resources)
                .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource: resource.clone() })
                .collect();
            let layout = &pipeline.get_bind_group_layout(index);
            self.gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
        };
        let scene = [self.scene.as_entire_binding()];
        let groups = (0..).zip([&scene, resources]).filter(|(_, resources)| !resources.is_empty()).map(group).collect();
        self.calls.push(Call { pipeline, groups, vertices: vertices.iter().copied().cloned().collect(), count });
    }
}
