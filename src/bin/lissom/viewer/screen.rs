//! The window's surface, and egui's painting on it.

use std::sync::Arc;

use lissom::wgpu::{self, CurrentSurfaceTexture};
use lissom::{Error, ErrorKind, Gpu, Result};
use winit::window::Window;

use super::devices::Devices;

/// A surface cannot be configured while another thread submits work to its device, so a failure is tried again, but
/// only this many times in a row.
const MOST_RETRIES: u32 = 100;

pub(super) struct Screen {
    window: Arc<Window>,
    gpu: Gpu,
    instance: wgpu::Instance,
    /// None after it has been lost.
    surface: Option<wgpu::Surface<'static>>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    retries: u32,
    painter: egui_wgpu::Renderer,
    /// The viewport's texture, and egui's name for it.
    picture: Option<(wgpu::Texture, egui::TextureId)>,
}

impl Screen {
    pub async fn open(window: &Arc<Window>) -> Result<(Self, Devices)> {
        let instance = Gpu::instance();
        // With no driver a surface cannot be made either, and the adapter's error is the one that says what to do.
        let surface = instance.create_surface(Arc::clone(window));
        let adapter = Gpu::adapter_async(&instance, surface.as_ref().ok()).await?;
        let surface = surface.map_err(cannot_draw)?;
        let mut configuration =
            surface.get_default_config(&adapter, 1, 1).ok_or_else(|| cannot_draw("it has no format"))?;
        configuration.format = egui_wgpu::preferred_framebuffer_format(&surface.get_capabilities(&adapter).formats)
            .map_err(cannot_draw)?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;

        let devices = Devices::open(adapter).await?;
        let gpu = devices.display.clone();
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = gpu.guard(|| Ok(egui_wgpu::Renderer::new(gpu.device(), configuration.format, options)))?;
        let screen = Self {
            window: Arc::clone(window),
            gpu,
            instance,
            surface: Some(surface),
            configuration,
            is_configured: false,
            retries: 0,
            painter,
            picture: None,
        };
        Ok((screen, devices))
    }

    /// The window's size in pixels, unless there is nothing to draw on.
    pub fn size(&self) -> Option<[u32; 2]> {
        let size = self.window.inner_size();
        let largest = self.gpu.device().limits().max_texture_dimension_2d;
        let is_visible = size.width > 0 && size.height > 0 && self.window.is_minimized() != Some(true);
        is_visible.then_some([size.width.min(largest), size.height.min(largest)])
    }

    /// Makes the viewport's texture known to egui.
    pub fn picture(&mut self, texture: Option<&wgpu::Texture>) -> Option<egui::TextureId> {
        if let Some((_, old)) = self.picture.take_if(|(known, _)| Some(&*known) != texture) {
            self.painter.free_texture(&old);
        }
        let texture = texture?;
        let (_, id) = self.picture.get_or_insert_with(|| {
            let format = Some(wgpu::TextureFormat::Rgba8Unorm);
            let view = texture.create_view(&wgpu::TextureViewDescriptor { format, ..Default::default() });
            (texture.clone(), self.painter.register_native_texture(self.gpu.device(), &view, wgpu::FilterMode::Nearest))
        });
        Some(*id)
    }

    /// `background` is in sRGB, as the window is.
    pub fn paint(
        &mut self,
        shapes: &[egui::ClippedPrimitive],
        mut textures: egui::TexturesDelta,
        pixels_per_point: f32,
        background: [u8; 4],
    ) -> Result<()> {
        let (gpu, freed) = (self.gpu.clone(), std::mem::take(&mut textures.free));
        let paint = || {
            for (id, deltas) in textures.set.drain() {
                deltas.iter().for_each(|delta| self.painter.update_texture(gpu.device(), gpu.queue(), id, delta));
            }
            if let Some(frame) = self.next_frame()? {
                self.present(frame, shapes, pixels_per_point, background);
            }
            freed.iter().for_each(|id| self.painter.free_texture(id));
            Ok(())
        };
        // egui panics if a lost device refuses it a buffer, and the edits must outlive that.
        let painted = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| gpu.guard(paint)));
        let painted = painted.unwrap_or_else(|_| Err(cannot_draw("the device refused the work")));
        // A device that is gone may show that only to a wait, which a page cannot make.
        painted.map_err(|error| gpu.wait().err().filter(|loss| loss.kind() == ErrorKind::Device).unwrap_or(error))
    }

    fn present(
        &mut self,
        frame: wgpu::SurfaceTexture,
        shapes: &[egui::ClippedPrimitive],
        pixels_per_point: f32,
        background: [u8; 4],
    ) {
        let (device, queue) = (self.gpu.device(), self.gpu.queue());
        let size_in_pixels = [self.configuration.width, self.configuration.height];
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point };
        let [r, g, b, _] = background.map(|byte| f64::from(byte) / 255.0);
        let mut encoder = device.create_command_encoder(&Default::default());
        let uploads = self.painter.update_buffers(device, queue, &mut encoder, shapes, &screen);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("window"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &frame.texture.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 }),
                    store: wgpu::StoreOp::Store,
                },
            })],
            ..Default::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), shapes, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.window.pre_present_notify();
        queue.present(frame);
    }

    /// None if there is no frame to draw on now. Another is then asked for, unless the window is hidden.
    fn next_frame(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let Some(size) = self.size() else { return Ok(None) };
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost => lost.insert(self.instance.create_surface(Arc::clone(&self.window)).map_err(cannot_draw)?),
        };
        if !self.is_configured || size != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size;
            let configured = self.gpu.guard(|| {
                surface.configure(self.gpu.device(), &self.configuration);
                Ok(())
            });
            if let Err(error) = configured {
                return self.retry(error);
            }
            self.retries = 0;
        }
        let current = surface.get_current_texture();
        self.is_configured = matches!(current, CurrentSurfaceTexture::Success(_));
        match current {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => return Ok(Some(frame)),
            CurrentSurfaceTexture::Occluded | CurrentSurfaceTexture::Validation => return Ok(None),
            CurrentSurfaceTexture::Lost => self.surface = None,
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Outdated => {}
        }
        self.window.request_redraw();
        Ok(None)
    }

    fn retry(&mut self, error: Error) -> Result<Option<wgpu::SurfaceTexture>> {
        self.is_configured = false;
        self.retries += 1;
        if self.retries > MOST_RETRIES {
            return Err(error);
        }
        self.window.request_redraw();
        Ok(None)
    }
}

fn cannot_draw(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the window cannot be drawn on: {cause}. `lissom render` needs no window"))
}
