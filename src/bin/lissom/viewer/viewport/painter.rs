//! Tessellates and draws. Every method waits for the GPU, so this belongs to the viewport's task.

use lissom::{Canvas, Detail, Picker, Picture, Result, Tessellation};
use web_time::Instant;

use super::handover::Handover;
use super::job::{Counts, Frame, Job};
use crate::viewer::devices::Devices;
use crate::viewer::document::Version;

pub(super) struct Painter {
    devices: Devices,
    tessellation: Tessellation,
    canvas: Canvas,
    handover: Handover,
    /// What the triangles were made from. None after a failure.
    tessellated: Option<(Version, Detail)>,
    /// A [structure](Version::structure), and its highest level that fits the budget.
    ceiling: Option<(u64, u8)>,
    lowered_level: Option<u8>,
    counts: Counts,
}

impl Painter {
    pub fn new(devices: Devices) -> Self {
        Self {
            tessellation: Tessellation::empty(devices.engine()),
            canvas: Canvas::new(devices.engine()),
            devices,
            handover: Handover::default(),
            tessellated: None,
            ceiling: None,
            lowered_level: None,
            counts: Counts::default(),
        }
    }

    /// Brings the triangles up to date.
    pub async fn tessellate(&mut self, job: &Job) -> Result<()> {
        let before = self.tessellated.take();
        let is_edit = before.as_ref().is_none_or(|(version, _)| *version != job.version);
        let has_new_detail = before.as_ref().is_none_or(|(_, detail)| *detail != job.detail);
        if is_edit || has_new_detail {
            let start = Instant::now();
            let detail = self.within_budget(job, before.as_ref().map(|(version, _)| version.structure)).await?;
            if is_edit {
                self.tessellation.set_scene_async(&job.version.scene, detail).await?;
            } else {
                self.tessellation.set_detail_async(detail).await?;
            }
            self.count(start, is_edit || !matches!(detail, Detail::Pixels(..))).await?;
        }
        self.tessellated = Some((job.version.clone(), job.detail));
        Ok(())
    }

    /// `loaded` is the structure that the tessellation has.
    async fn within_budget(&mut self, job: &Job, loaded: Option<u64>) -> Result<Detail> {
        self.lowered_level = None;
        let (Detail::Level(level @ 1..), structure) = (job.detail, job.version.structure) else {
            return Ok(job.detail);
        };
        let highest = match self.ceiling {
            Some((known, highest)) if known == structure => highest,
            _ => {
                if loaded != Some(structure) {
                    self.tessellation.set_scene_async(&job.version.scene, Detail::Level(0)).await?;
                }
                self.tessellation.highest_level_within(self.devices.engine().triangle_budget())
            }
        };
        self.ceiling = Some((structure, highest));
        self.lowered_level = (level > highest).then_some(highest);
        Ok(Detail::Level(level.min(highest)))
    }

    /// A view that changes no level leaves the time and the typical level as they were.
    async fn count(&mut self, start: Instant, has_changed: bool) -> Result<()> {
        let statistics = self.tessellation.statistics().await?;
        let (triangles, levels @ [lowest, highest]) = (statistics.triangles, statistics.levels);
        self.counts = Counts { triangles, levels, is_coarsened: statistics.is_coarsened, ..self.counts };
        if has_changed || statistics.has_new_triangles {
            self.counts.milliseconds = start.elapsed().as_secs_f64() * 1e3;
            self.counts.typical_level = if triangles == 0 || lowest >= highest {
                highest
            } else {
                self.tessellation.highest_level_within(triangles).clamp(lowest, highest)
            };
        }
        Ok(())
    }

    pub async fn draw(&mut self, job: &Job, is_at_rest: bool) -> Result<Frame> {
        let mut style = job.style;
        style.shadows &= is_at_rest;
        self.canvas.select(job.tinted.iter().copied());
        let painted = self.canvas.paint(&mut self.tessellation, &job.view, &style, job.background)?;
        Ok(Frame {
            job: job.clone(),
            texture: self.handover.of(&self.devices, painted).await?,
            legend: Picture::legend(&job.style, &self.tessellation),
            counts: self.counts,
            lowered_level: self.lowered_level,
        })
    }

    /// A device that is gone may show that only to a wait, and until then fails in ways that mislead.
    pub async fn with_cause<T>(&self, result: Result<T>) -> Result<T> {
        if result.is_err() {
            self.devices.engine().wait_async().await?;
        }
        result
    }

    /// For the last frame. `spare` is an earlier picker, which may hold some of what this one needs.
    pub async fn picker(&self, spare: Option<Picker>) -> Result<Picker> {
        let mut picker = spare.unwrap_or_default();
        picker.prepare_async(&self.canvas).await?;
        Ok(picker)
    }

    /// It has a canvas of its own, since the window may be showing the other's texture.
    pub async fn screenshot(&mut self, job: &Job) -> Result<Picture> {
        let mut canvas = Canvas::new(self.devices.engine());
        canvas.picture_async(&mut self.tessellation, &job.view, &job.style, job.background).await
    }
}
