//! The depth of the surface at each pixel of a view: drawn on the GPU, and asked about on the CPU.

use glam::{DVec2, DVec3, UVec2};
use wgpu::{Texture, TextureFormat, TextureUsages};

use crate::Result;
use crate::gpu::Gpu;
use crate::render::pipelines::Target;
use crate::render::renderer::Renderer;
use crate::render::texture::{check_size, read_texels, texture};
use crate::tessellate::Tessellation;
use crate::view::{Projector, View};

const TARGET: Target = Target::new(TextureFormat::Rgba8UnormSrgb, TextureFormat::Depth32Float, 1);

/// In a valley all four samples round a point may be nearer than it is, by about this many times the width of a pixel.
const SLACK_IN_PIXELS: f64 = 2.0;

pub(super) struct DepthPass {
    gpu: Gpu,
    renderer: Renderer,
}

impl DepthPass {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), renderer: Renderer::new(gpu, TARGET) }
    }

    /// Waits for the GPU.
    pub fn draw(&mut self, tessellation: &Tessellation, view: &View) -> Result<DepthMap> {
        let gpu = &self.gpu;
        check_size(view.size, gpu.device.limits().max_texture_dimension_2d)?;
        let depths = gpu.guard(|| {
            self.renderer.prepare_bare(tessellation, view);
            let attachment = TextureUsages::RENDER_ATTACHMENT;
            let colour = texture(gpu, TARGET.colour, view.size, 1, attachment);
            let depth = texture(gpu, TARGET.depth, view.size, 1, attachment | TextureUsages::COPY_SRC);
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            self.renderer.draw(&mut begin_pass(&mut encoder, &colour, &depth, view));
            gpu.queue.submit([encoder.finish()]);
            read_texels(gpu, &depth)
        })?;
        Ok(DepthMap { view: *view, projector: Projector::new(view), depths })
    }
}

fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    colour: &Texture,
    depth: &Texture,
    view: &View,
) -> wgpu::RenderPass<'a> {
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some("picking"),
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &colour.create_view(&Default::default()),
            depth_slice: None,
            resolve_target: None,
            ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Discard },
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth.create_view(&Default::default()),
            depth_ops: Some(wgpu::Operations {
                load: wgpu::LoadOp::Clear(view.far_depth()),
                store: wgpu::StoreOp::Store,
            }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

pub(super) struct DepthMap {
    view: View,
    pub projector: Projector,
    /// At the centres of the pixels, from the top row down.
    depths: Vec<f32>,
}

impl DepthMap {
    /// The whole picture's size.
    pub fn size(&self) -> DVec2 {
        UVec2::from(self.view.size).as_dvec2()
    }

    /// None outside the picture, and where there is no surface.
    fn depth_at(&self, pixel: DVec2) -> Option<f64> {
        if !(pixel.cmpge(DVec2::ZERO).all() && pixel.cmplt(self.size()).all()) {
            return None;
        }
        let depth = self.depths[pixel.y as usize * self.view.size[0] as usize + pixel.x as usize];
        (depth != self.view.far_depth()).then_some(depth.into())
    }

    pub fn point_at(&self, pixel: DVec2) -> Option<DVec3> {
        Some(self.projector.unproject(pixel.extend(self.depth_at(pixel)?)))
    }

    /// Whether a point of the world is before the surface, or behind it by no more than the length that `slack` gives.
    pub fn shows(&self, point: DVec3, slack: impl FnOnce() -> f64) -> bool {
        let Some(own) = self.projector.project(point) else { return false };
        // A point on a slope is behind some of the four samples round it, but never behind them all.
        let mut farthest = f64::MIN;
        let mut surface = own;
        for offset in [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]] {
            let Some(depth) = self.depth_at(own.truncate() + DVec2::from(offset)) else { return true };
            if self.projector.farness(depth) > farthest {
                farthest = self.projector.farness(depth);
                surface.z = depth;
            }
        }
        if farthest >= self.projector.farness(own.z) {
            return true;
        }
        let pixel_length = self.projector.unproject(own + DVec3::X).distance(point);
        self.projector.unproject(surface).distance(point) <= SLACK_IN_PIXELS * pixel_length + slack()
    }
}
