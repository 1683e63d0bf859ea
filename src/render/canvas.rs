//! Draws a tessellation in a texture of its own, for a caller that has no render pass.

use glam::Vec4;
use wgpu::{LoadOp, StoreOp, Texture, TextureFormat, TextureUsages};

use super::calls::{Call, Offscreen, parts};
use super::pipelines::filling_state;
use super::texture::{Sheet, check_size, texture};
use super::{Renderer, Section, Style, Target};
use crate::error::Result;
use crate::geometry::Revision;
use crate::gpu::Gpu;
use crate::scene::{Scene, linear_from_srgb};
use crate::shaders::render::{darken, occlusion};
use crate::tessellate::Tessellation;
use crate::view::View;

const TARGET: Target = Target::new(TextureFormat::Rgba8UnormSrgb, TextureFormat::Depth32Float, 4);
const OCCLUSION: TextureFormat = TextureFormat::Rg16Float;

/// A [`Renderer`] with multisampled attachments of its own. It needs no window.
///
/// ```
/// use lissom::{Cage, Camera, Canvas, Detail, Gpu, Model, Style, Tessellation};
///
/// let model = Model::from(Cage::new([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[0, 1, 2]])?);
/// let (gpu, size) = (Gpu::headless()?, [64, 48]);
/// let view = Camera::framing(&model, size).view(size);
/// let mut tessellation = Tessellation::new(&gpu, &model, Detail::Pixels(0.5, view))?;
/// let picture = Canvas::new(&gpu).picture(&mut tessellation, &view, &Style::default(), [0; 4])?;
/// assert!(picture.to_png()?.starts_with(b"\x89PNG"));
/// # Ok::<(), lissom::Error>(())
/// ```
pub struct Canvas {
    pub(super) gpu: Gpu,
    renderer: Renderer,
    occlusion: Sheet,
    /// The last that was painted.
    pub(super) frame: Option<Frame>,
}

/// What a canvas holds, for a picker to read.
pub(super) struct Frame {
    pub revision: Revision,
    pub scene: Scene,
    pub scene_revision: Revision,
    pub view: View,
    /// Pixels to a point.
    pub scale: f32,
    pub section: Option<Section>,
    pub attachments: Attachments,
}

pub(super) struct Attachments {
    colour: Texture,
    pub depth: Texture,
    resolved: Texture,
}

impl Canvas {
    /// A canvas that takes its size from each view that is painted on it.
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), renderer: Renderer::new(gpu, TARGET), occlusion: Sheet::default(), frame: None }
    }

    /// Has later frames tint these nodes, and all under them, with [`Style::SELECTION_COLOUR`].
    pub fn select(&mut self, nodes: impl IntoIterator<Item = usize>) {
        self.renderer.selection = nodes.into_iter().collect();
    }

    /// Submits a frame, and returns the texture that will hold it until the next. `background` is sRGB and alpha.
    ///
    /// The texture can be sampled and copied. It is `Rgba8UnormSrgb` with premultiplied alpha, and may be viewed as
    /// `Rgba8Unorm`.
    ///
    /// # Errors
    /// If the view is empty or larger than the device's textures, or the device fails.
    pub fn paint(
        &mut self,
        tessellation: &mut Tessellation,
        view: &View,
        style: &Style,
        background: [u8; 4],
    ) -> Result<&Texture> {
        let gpu = &self.gpu;
        check_size(view.size, gpu.device.limits().max_texture_dimension_2d)?;
        self.renderer.prepare(tessellation, view, style)?;
        let scene_revision = tessellation.revision();
        let last = self.frame.take().filter(|last| last.view.size == view.size);
        let (attachments, scene) = match last {
            Some(last) if last.scene_revision == scene_revision => (last.attachments, last.scene),
            Some(last) => (last.attachments, tessellation.scene().clone()),
            None => (gpu.guard(|| Ok(Attachments::new(gpu, view.size)))?, tessellation.scene().clone()),
        };
        gpu.guard(|| {
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            let clear = Some((background, view.far_depth()));
            if let Some(uniforms) = self.renderer.view().filter(|_| style.has_shadows()) {
                // Hollows are darkened before lines and glass are drawn over them.
                let (solids, rest) = self.renderer.solids_and_rest();
                attachments.draw(&mut encoder, &parts(gpu, solids), clear, false);

                let found = darken::Resources { occlusion: self.occlusion.view(gpu, OCCLUSION, view.size) };
                let depths = occlusion::Resources { depths: attachments.depth.create_view(&Default::default()) };
                let find = Call::quad(gpu.prepare_pass(occlusion::pass(&depths, uniforms), &filling_state(OCCLUSION)));
                Offscreen { label: "occlusion", target: found.occlusion.clone(), calls: vec![find] }
                    .record(gpu, &mut encoder);

                let darken =
                    [Call::quad(gpu.prepare_pass(darken::pass(&found, uniforms), &TARGET.darkening_state(view)))];
                attachments.draw(&mut encoder, &[&darken], None, false);
                attachments.draw(&mut encoder, &parts(gpu, rest), None, true);
            } else {
                attachments.draw(&mut encoder, &parts(gpu, self.renderer.calls()), clear, true);
            }
            gpu.queue.submit([encoder.finish()]);
            Ok(())
        })?;
        let frame = Frame {
            revision: Revision::new(),
            scene,
            scene_revision,
            view: *view,
            scale: style.scale,
            section: style.section,
            attachments,
        };
        Ok(&self.frame.insert(frame).attachments.resolved)
    }
}

impl Attachments {
    fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        let drawn = TextureUsages::RENDER_ATTACHMENT;
        let sampled = drawn | TextureUsages::TEXTURE_BINDING;
        Self {
            colour: texture(gpu, TARGET.colour, size, TARGET.samples, drawn),
            depth: texture(gpu, TARGET.depth, size, TARGET.samples, sampled),
            resolved: texture(gpu, TARGET.colour, size, 1, sampled | TextureUsages::COPY_SRC),
        }
    }

    /// Records a pass for each part. The last resolves the samples, if it `ends_frame`.
    fn draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        parts: &[&[Call]],
        mut clear: Option<([u8; 4], f32)>,
        ends_frame: bool,
    ) {
        for (index, part) in parts.iter().enumerate() {
            let mut pass = self.begin_pass(encoder, clear.take(), ends_frame && index + 1 == parts.len());
            part.iter().for_each(|call| call.record(&mut pass));
        }
    }

    /// `clear` is the background and the depth to start from. Without it, the pass goes on from the last.
    fn begin_pass<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        clear: Option<([u8; 4], f32)>,
        is_last: bool,
    ) -> wgpu::RenderPass<'a> {
        let (colour, depth) = match clear {
            Some((background, depth)) => (LoadOp::Clear(premultiplied(background)), LoadOp::Clear(depth)),
            None => (LoadOp::Load, LoadOp::Load),
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("canvas"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.colour.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: is_last.then(|| self.resolved.create_view(&Default::default())).as_ref(),
                ops: wgpu::Operations { load: colour, store: if is_last { StoreOp::Discard } else { StoreOp::Store } },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth.create_view(&Default::default()),
                depth_ops: Some(wgpu::Operations { load: depth, store: StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }
}

fn premultiplied(srgb_and_alpha: [u8; 4]) -> wgpu::Color {
    let srgb = Vec4::from_array(srgb_and_alpha.map(f32::from)) / 255.0;
    let [r, g, b, a] = (linear_from_srgb(srgb.truncate()).extend(1.0) * srgb.w).as_dvec4().to_array();
    wgpu::Color { r, g, b, a }
}
