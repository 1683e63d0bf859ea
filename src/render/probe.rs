//! Finds the point of the surface at a pixel, by drawing that one pixel and reading its depth.

use glam::{DVec2, DVec3};
use wgpu::{TextureFormat, TextureUsages};

use super::texture::texture;
use super::{Renderer, Target};
use crate::view::View;
use crate::{Gpu, Result, Tessellation};

const TARGET: Target = Target::new(TextureFormat::Rgba8UnormSrgb, TextureFormat::Depth32Float, 1);

pub(crate) struct Probe {
    gpu: Gpu,
    renderer: Renderer,
}

impl Probe {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), renderer: Renderer::new(gpu, TARGET) }
    }

    /// Waits for the GPU. None where the pixel shows no surface.
    pub fn point_at(&mut self, tessellation: &Tessellation, view: &View, pixel: DVec2) -> Result<Option<DVec3>> {
        self.renderer.prepare_bare(tessellation, &view.cropped(pixel - 0.5, [1, 1]));
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        let [colour, depth] = [TARGET.colour, TARGET.depth].map(|format| texture(&self.gpu, format, [1, 1], 1, usage));
        let download = self.gpu.download(4, |encoder, buffer| {
            self.renderer.draw(&mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some("probe"),
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &colour.create_view(&Default::default()),
                    depth_slice: None,
                    resolve_target: None,
                    ops: Default::default(),
                })],
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: &depth.create_view(&Default::default()),
                    depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store }),
                    stencil_ops: None,
                }),
                ..Default::default()
            }));
            let destination = wgpu::TexelCopyBufferInfo { buffer, layout: Default::default() };
            encoder.copy_texture_to_buffer(depth.as_image_copy(), destination, depth.size());
        });
        let depth = download.wait::<f32>(&self.gpu)?[0];
        Ok((depth < 1.0).then(|| view.unproject(pixel.extend(depth.into()))))
    }
}
