//! The window's surface, and egui's painting on it.

use std::sync::Arc;

use wgpu::CurrentSurfaceTexture;
use winit::window::Window;

use crate::{Error, Gpu, Result};

pub(super) struct Screen {
    pub window: Arc<Window>,
    pub gpu: Gpu,
    instance: wgpu::Instance,
    /// None after it has been lost.
    surface: Option<wgpu::Surface<'static>>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    painter: egui_wgpu::Renderer,
    scene_texture: Option<egui::TextureId>,
}

impl Screen {
    pub fn new(window: Arc<Window>) -> Result<Self> {
        let instance = Gpu::instance();
        // With no driver a surface cannot be made either, and the adapter's error is the one that says what to do.
        let surface = instance.create_surface(Arc::clone(&window));
        let adapter = Gpu::adapter(&instance, surface.as_ref().ok())?;
        let surface = surface.map_err(cannot_draw)?;
        let gpu = Gpu::open(&adapter)?;
        let mut configuration =
            surface.get_default_config(&adapter, 1, 1).ok_or_else(|| cannot_draw("it has no format"))?;
        configuration.format = egui_wgpu::preferred_framebuffer_format(&surface.get_capabilities(&adapter).formats)
            .map_err(cannot_draw)?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = egui_wgpu::Renderer::new(&gpu.device, configuration.format, options);
        Ok(Self {
            window,
            gpu,
            instance,
            surface: Some(surface),
            configuration,
            is_configured: false,
            painter,
            scene_texture: None,
        })
    }

    /// The window's size in pixels, unless there is nothing to draw on.
    pub fn size(&self) -> Option<[u32; 2]> {
        let size = self.window.inner_size();
        let largest = self.gpu.device.limits().max_texture_dimension_2d;
        let is_visible = size.width > 0 && size.height > 0 && self.window.is_minimized() != Some(true);
        is_visible.then_some([size.width.min(largest), size.height.min(largest)])
    }

    /// Makes `picture`, if there is a new one, the texture of the scene.
    pub fn scene_texture(&mut self, picture: Option<wgpu::TextureView>) -> Option<egui::TextureId> {
        if let Some(picture) = picture {
            let new = self.painter.register_native_texture(&self.gpu.device, &picture, wgpu::FilterMode::Nearest);
            self.scene_texture.replace(new).inspect(|old| self.painter.free_texture(old));
        }
        self.scene_texture
    }

    /// `background` is in sRGB, as the window is.
    pub fn paint(
        &mut self,
        shapes: &[egui::ClippedPrimitive],
        mut textures: egui::TexturesDelta,
        pixels_per_point: f32,
        background: [u8; 4],
    ) -> Result<()> {
        for (id, deltas) in textures.set.drain() {
            deltas.iter().for_each(|delta| self.painter.update_texture(&self.gpu.device, &self.gpu.queue, id, delta));
        }
        let freed = std::mem::take(&mut textures.free);
        if let Some(frame) = self.next_frame()? {
            let Gpu { device, queue, .. } = &self.gpu;
            let screen = egui_wgpu::ScreenDescriptor {
                size_in_pixels: [self.configuration.width, self.configuration.height],
                pixels_per_point,
            };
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
        freed.iter().for_each(|id| self.painter.free_texture(id));
        self.gpu.check()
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
            surface.configure(&self.gpu.device, &self.configuration);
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
}

fn cannot_draw(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the window cannot be drawn on: {cause}. `lissom render` needs no window"))
}
