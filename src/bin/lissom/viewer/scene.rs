//! Keeps the GPU in step with the session. The picture is kept, so that a change to the panel alone draws no surface.

use std::time::Instant;

use glam::{DVec2, DVec3};
use wgpu::TextureFormat;

use super::session::Session;
use super::worker::{Done, Worker};
use crate::render::{Canvas, Picture, Probe};
use crate::view::View;
use crate::{Detail, Gpu, Result, Style, Tessellation};

const FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;

#[derive(Clone, Copy, Debug)]
pub(super) struct Statistics {
    /// Counts tessellations, since their results may arrive out of order.
    pub serial: u64,
    pub triangles: u64,
    pub levels: [u8; 2],
    pub is_coarsened: bool,
    /// None if the view changed and the triangles did not.
    pub milliseconds: Option<f64>,
}

impl Statistics {
    /// As in "level 3" or "levels 2–5".
    pub fn levels_text(&self) -> String {
        match self.levels {
            [lowest, highest] if lowest == highest => format!("level {lowest}"),
            [lowest, highest] => format!("levels {lowest}–{highest}"),
        }
    }
}

pub(super) struct Scene {
    gpu: Gpu,
    tessellation: Option<Tessellation>,
    probe: Probe,
    canvas: Canvas,
    /// What the triangles and the picture were last made from.
    tessellated: Option<(u64, Detail)>,
    painted: Option<(View, Style)>,
    serial: u64,
}

impl Scene {
    pub fn new(gpu: &Gpu) -> Self {
        let (canvas, probe) = (Canvas::new(gpu), Probe::new(gpu));
        Self { gpu: gpu.clone(), tessellation: None, canvas, probe, tessellated: None, painted: None, serial: 0 }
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
        let picture = self.canvas.paint(tessellation, &wanted.0, &wanted.1, session.background)?;
        let format = Some(FORMAT.remove_srgb_suffix());
        Ok(Some(picture.create_view(&wgpu::TextureViewDescriptor { format, ..Default::default() })))
    }

    fn tessellate(&mut self, session: &mut Session, worker: &Worker) -> Result<()> {
        let Some(tessellation) = &mut self.tessellation else { return Ok(()) };
        let wanted = (session.document.revision(), session.wanted_detail());
        let before = self.tessellated.replace(wanted);
        if before == Some(wanted) {
            return Ok(());
        }
        let (start, is_edit) = (Instant::now(), before.is_none_or(|(revision, _)| revision != wanted.0));
        let (model, budget) = (session.document.model().clone(), self.gpu.tuning.view_triangles);
        let mut within_budget = |tessellation: &Tessellation| {
            if let Some(level) = session.detail.level
                && let highest = tessellation.highest_level_within(budget)
                && level > highest
            {
                session.note(format!(
                    "Level {level} would not fit the viewer's memory budget, so this is level {highest}."
                ));
                session.set_level(Some(highest));
            }
            session.wanted_detail()
        };
        let loaded = if is_edit { tessellation.update(&model) } else { Ok(()) };
        let result = loaded.and_then(|()| tessellation.set_detail(within_budget(tessellation)));
        self.painted = None;
        if result.is_err() && !session.is_adaptive() {
            session.set_level(None);
        }
        result?;
        self.tessellated = Some((wanted.0, session.wanted_detail()));

        self.serial += 1;
        let (count, serial) = (tessellation.statistics(), self.serial);
        worker.spawn(move || match pollster::block_on(count) {
            Ok(totals) => Done::Counted(Statistics {
                serial,
                triangles: totals.triangles,
                levels: totals.levels,
                is_coarsened: totals.is_coarsened,
                milliseconds: (is_edit || totals.has_new_levels).then(|| start.elapsed().as_secs_f64() * 1e3),
            }),
            Err(error) => Done::Said(Err(error)),
        });
        Ok(())
    }

    /// The one level that comes nearest to what is shown, from below.
    pub fn typical_level(&self, statistics: &Statistics) -> u8 {
        let by_count = self
            .tessellation
            .as_ref()
            .map_or(0, |tessellation| tessellation.highest_level_within(statistics.triangles));
        if statistics.triangles == 0 {
            statistics.levels[1]
        } else {
            by_count.clamp(statistics.levels[0], statistics.levels[1])
        }
    }

    pub fn legend(&self, style: &Style) -> Option<image::RgbaImage> {
        Picture::legend(style, self.tessellation.as_ref()?).map(|legend| legend.0)
    }

    pub fn radius(&self) -> f64 {
        self.tessellation.as_ref().map_or(1.0, |tessellation| tessellation.normalisation().radius)
    }

    pub fn is_current(&self, statistics: &Statistics) -> bool {
        statistics.serial == self.serial
    }

    /// The point of the surface that a pixel shows.
    pub fn point_at(&mut self, view: &View, pixel: DVec2) -> Option<DVec3> {
        self.probe.point_at(self.tessellation.as_ref()?, view, pixel).ok().flatten()
    }

    pub fn screenshot(&mut self, session: &Session) -> Result<Option<image::RgbaImage>> {
        let view = session.camera.view(session.size);
        let take =
            |tessellation| self.canvas.picture(tessellation, &view, &session.style, session.background).map(|it| it.0);
        self.tessellation.as_mut().map(take).transpose()
    }
}
