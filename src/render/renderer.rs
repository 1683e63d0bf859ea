//! Draws a tessellation in any render pass.

use bytemuck::Zeroable;
use glam::{Vec2, Vec4};
use wgpu::{Buffer, BufferUsages};

use super::Style;
use super::materials::Textures;
use super::overlay::{Line, Sketch};
use super::pipelines::Target;
use crate::gpu::{Bound, Pass, PreparedPass};
use crate::shaders::render::fragment::Finish;
use crate::shaders::render::ground::{self, Ground};
use crate::shaders::render::view::{self, ViewUniforms};
use crate::shaders::render::{curves, fetch, overlay, surface, wire};
use crate::tessellate::{Attribute, Draw};
use crate::view::View;
use crate::{Gpu, Result, Tessellation};

/// A pass that fetches its own vertices.
type FetchingPass = for<'a> fn(&'a fetch::Resources, &'a view::Resources) -> Bound<'a, Pass>;

enum Count {
    Indexed { indices: Buffer, arguments: Buffer },
    Unindexed { arguments: Buffer },
    Quads(u32),
}

/// One draw call, with all that it binds.
struct Call {
    pass: PreparedPass,
    vertices: Vec<Buffer>,
    count: Count,
}

/// Overlays are listed again only when the model or the style changes.
struct Overlays {
    revision: u64,
    style: Style,
    lines: Vec<(Buffer, u32)>,
    ground: Option<ground::Resources>,
}

/// Draws a [`Tessellation`] straight from the buffers that the compute passes wrote.
pub struct Renderer {
    gpu: Gpu,
    target: Target,
    view: view::Resources,
    textures: Textures,
    overlays: Option<Overlays>,
    calls: Vec<Call>,
}

impl Renderer {
    /// A renderer for passes with these attachments.
    pub fn new(gpu: &Gpu, target: Target) -> Self {
        Self {
            gpu: gpu.clone(),
            target,
            view: view::Resources { view: gpu.uniform("view", ViewUniforms::zeroed()) },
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
            tessellation.draws().filter(|draw| !draw.is_lines).for_each(|draw| self.add_fetching(wire::pass, &draw));
        }

        let overlays = match self.overlays.take() {
            Some(known) if known.revision == tessellation.revision() && known.style == *style => known,
            _ => self.list_overlays(tessellation, style),
        };
        if let Some(ground) = &overlays.ground {
            let pass = self.gpu.prepare_pass(ground::pass(ground, &self.view), &self.target.blended_state());
            self.calls.push(Call { pass, vertices: Vec::new(), count: Count::Quads(1) });
        }
        self.add_lines(&overlays.lines);
        tessellation.draws().filter(|draw| draw.is_lines).for_each(|draw| self.add_fetching(curves::pass, &draw));
        self.overlays = Some(overlays);
        self.gpu.check()
    }

    /// Records the draw calls. They replace the pass's pipeline, its first bind group and its buffers.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        for call in &self.calls {
            call.pass.set(pass);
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
        let encodes_srgb = self.target.needs_srgb_encoding().into();
        let palette = style
            .shading
            .palette()
            .map(|[red, green, blue]| Vec4::from([red, green, blue, 255].map(f32::from)) / 255.0);
        let viewport = Vec2::from(view.size.map(|pixels| pixels as f32));
        self.gpu.write(
            &self.view.view,
            &[ViewUniforms { view_from_unit, clip_from_view, viewport, scale: style.scale, encodes_srgb, palette }],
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
            ground: style.grid.map(|up| ground::Resources {
                ground: self.gpu.uniform("ground", Ground::under(model, &normalisation, up)),
            }),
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
        for (buffer, count) in lines {
            let pass = self.gpu.prepare_pass(overlay::pass(&self.view), &self.target.lines_state());
            self.calls.push(Call { pass, vertices: vec![buffer.clone()], count: Count::Quads(*count) });
        }
    }

    fn add_surface(&mut self, draw: &Draw, style: &Style) {
        let Some(shape) = draw.attribute(Attribute::Position) else { return };
        let (uvs, colours) = (
            draw.attribute(Attribute::Uv),
            draw.attribute(if style.shading.is_curvature() { Attribute::Curvature } else { Attribute::Colour }),
        );
        let texture = draw.material().and_then(|material| material.texture.as_ref()).filter(|_| uvs.is_some());
        let material = surface::Resources {
            material: self.gpu.uniform("material", Finish::new(draw.material(), colours.is_some())),
            picture: self.textures.view(&self.gpu, texture),
            picture_sampler: self.textures.sampler.clone(),
            is_textured: texture.is_some(),
        };
        let pass = surface::pass(style.shading.variant(), &material, &self.view);
        self.calls.push(Call {
            pass: self.gpu.prepare_pass(pass, &self.target.surface_state()),
            vertices: [shape, uvs.unwrap_or(shape), colours.unwrap_or(shape)].map(Buffer::clone).into(),
            count: Count::Indexed { indices: draw.indices.clone(), arguments: draw.arguments.clone() },
        });
    }

    fn add_fetching(&mut self, pass: FetchingPass, draw: &Draw) {
        let Some(vertices) = draw.attribute(Attribute::Position) else { return };
        let mesh = fetch::Resources { vertices: vertices.clone(), indices: draw.indices.clone() };
        let pass = self.gpu.prepare_pass(pass(&mesh, &self.view), &self.target.blended_state());
        self.calls.push(Call {
            pass,
            vertices: Vec::new(),
            count: Count::Unindexed { arguments: draw.arguments.clone() },
        });
    }
}
