//! The multisampled attachments that the viewer and `render` both draw through.

use glam::Vec4;
use wgpu::{TextureFormat, TextureUsages, TextureView};

use super::{Renderer, Target};
use crate::Gpu;
use crate::scene::linear_from_srgb;

pub(crate) struct Canvas {
    pub size: [u32; 2],
    target: Target,
    colour: TextureView,
    depth: TextureView,
}

impl Canvas {
    pub const fn target(format: TextureFormat) -> Target {
        Target::new(format, TextureFormat::Depth32Float, 4)
    }

    pub fn new(gpu: &Gpu, format: TextureFormat, size: [u32; 2]) -> Self {
        let target = Self::target(format);
        let attachment = |format| {
            texture(gpu, format, size, target.samples, TextureUsages::RENDER_ATTACHMENT)
                .create_view(&Default::default())
        };
        Self { size, target, colour: attachment(format), depth: attachment(target.depth) }
    }

    /// Draws what `renderer` has prepared, and resolves it into `output`.
    pub fn paint(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        renderer: &Renderer,
        background: [u8; 4],
        output: &TextureView,
    ) {
        let srgb = Vec4::from_array(background.map(f32::from)) / 255.0;
        let colour =
            if self.target.needs_srgb_encoding() { srgb.truncate() } else { linear_from_srgb(srgb.truncate()) };
        let [r, g, b, a] = (colour.extend(1.0) * srgb.w).as_dvec4().to_array();
        let store = wgpu::StoreOp::Discard;
        renderer.draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("scene"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &self.colour,
                depth_slice: None,
                resolve_target: Some(output),
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }), store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store }),
                stencil_ops: None,
            }),
            ..Default::default()
        }));
    }
}

pub(crate) fn texture(
    gpu: &Gpu,
    format: TextureFormat,
    size: [u32; 2],
    sample_count: u32,
    usage: TextureUsages,
) -> wgpu::Texture {
    gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("canvas"),
        size: wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[format.remove_srgb_suffix()],
    })
}
