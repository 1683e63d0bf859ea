//! Keeps the GPU in step with the session. The picture is kept, so that a change to the panel alone draws no surface.

use std::time::Instant;

use glam::{DVec2, DVec3};
use wgpu::{TextureFormat, TextureUsages};

use super::session::Session;
use super::worker::{Done, Worker};
use crate::rendering::{Canvas, Probe, take_picture, texture};
use crate::{Detail, Gpu, Renderer, Result, Style, Tessellation, View};

const FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;

#[derive(Clone, Copy, Debug)]
pub(super) struct Statistics {
    /// Counts tessellations, since their results may arrive out of order.
    pub serial: u64,
    pub triangles: u64,
    pub milliseconds: f64,
}

pub(super) struct Scene {
    gpu: Gpu,
    tessellation: Option<Tessellation>,
    renderer: Renderer,
    probe: Probe,
    picture: Option<(Canvas, wgpu::Texture)>,
    /// What the triangles and the picture were last made from.
    tessellated: Option<(u64, Option<u8>)>,
    painted: Option<(View, Style)>,
    serial: u64,
}

impl Scene {
    pub fn new(gpu: &Gpu) -> Self {
        let (renderer, probe) = (Renderer::new(gpu, Canvas::target(FORMAT)), Probe::new(gpu));
        Self {
            gpu: gpu.clone(),
            tessellation: None,
            renderer,
            probe,
            picture: None,
            tessellated: None,
            painted: None,
            serial: 0,
        }
    }

    /// Takes a tessellation of the session's new document.
    pub fn replace(&mut self, tessellation: Tessellation) {
        (self.tessellation, self.tessellated) = (Some(tessellation), None);
    }

    /// Brings the picture up to date, and returns it as egui wants it, with its sRGB values as they are.
    pub fn refresh(&mut self, session: &mut Session, worker: &Worker) -> Result<Option<wgpu::TextureView>> {
        self.tessellate(session, worker)?;
        let Some(tessellation) = &mut self.tessellation else { return Ok(None) };
        let wanted = (session.camera.view(session.size), session.style);
        if self.painted.replace(wanted) == Some(wanted) {
            return Ok(None);
        }
        self.picture.take_if(|(canvas, _)| canvas.size != session.size);
        let (canvas, picture) = self.picture.get_or_insert_with(|| {
            let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
            (Canvas::new(&self.gpu, FORMAT, session.size), texture(&self.gpu, FORMAT, session.size, 1, usage))
        });
        self.renderer.prepare(tessellation, &wanted.0, &wanted.1)?;
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        canvas.paint(&mut encoder, &self.renderer, session.background, &picture.create_view(&Default::default()));
        self.gpu.queue.submit([encoder.finish()]);
        let format = Some(FORMAT.remove_srgb_suffix());
        Ok(Some(picture.create_view(&wgpu::TextureViewDescriptor { format, ..Default::default() })))
    }

    fn tessellate(&mut self, session: &mut Session, worker: &Worker) -> Result<()> {
        let Some(tessellation) = &mut self.tessellation else { return Ok(()) };
        let wanted = (session.document.revision(), session.level);
        if self.tessellated.replace(wanted) == Some(wanted) {
            return Ok(());
        }
        let start = Instant::now();
        tessellation.update(session.document.model())?;
        let highest = tessellation.highest_level_within(self.gpu.triangle_budget());
        let level = session.level.unwrap_or_else(|| tessellation.highest_level_within(300_000));
        if level > highest {
            session
                .note(format!("Level {level} would not fit the viewer's memory budget, so this is level {highest}."));
            session.level = Some(highest);
        }
        session.shown_level = level.min(highest);
        tessellation.set_detail(Detail::Level(session.shown_level))?;
        self.painted = None;

        self.serial += 1;
        let (count, serial) = (tessellation.count_later(), self.serial);
        worker.spawn(move || match count() {
            Ok(totals) => Done::Counted(Statistics {
                serial,
                triangles: totals.triangles.into(),
                milliseconds: start.elapsed().as_secs_f64() * 1e3,
            }),
            Err(error) => Done::Said(Err(error)),
        });
        Ok(())
    }

    pub fn is_current(&self, statistics: &Statistics) -> bool {
        statistics.serial == self.serial
    }

    /// The point of the surface that a pixel shows.
    pub fn point_at(&mut self, view: &View, pixel: DVec2) -> Option<DVec3> {
        self.probe.point_at(self.tessellation.as_mut()?, view, pixel).ok().flatten()
    }

    pub fn screenshot(&mut self, session: &Session) -> Result<Option<image::RgbaImage>> {
        let view = session.camera.view(session.size);
        let take = |tessellation| take_picture(&self.gpu, tessellation, &view, &session.style, session.background);
        self.tessellation.as_mut().map(take).transpose()
    }
}
