//! Keeps a surface at the levels that a moving view asks for.
//!
//! The GPU chooses the levels, so the CPU does not know how much memory they need. The pages start small. A view that
//! outgrows them is drawn a little coarser, and says by how much they fell short. That word arrives without a wait, and
//! the next view finds larger pages.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::surface::Surface;
use crate::Result;
use crate::gpu::{Commands, Gpu};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::lod::view::{Chooser, single_level};
use crate::tessellate::lod::visibility::Drawn;
use crate::tessellate::meshing::layout::{Layout, Totals};
use crate::view::View;

pub(super) struct Following {
    chooser: Chooser,
    /// The layout that levels are chosen in, until it becomes the surface's. Where a scene needs one level, it never
    /// does.
    layout: Option<Layout>,
    /// That one level, and whether the budget has lowered it.
    single: Option<(u8, bool)>,
    /// The bits of [`Totals::shortfall`], once some view has reported one for the present pages.
    shortfall: Arc<AtomicU32>,
}

impl Following {
    pub fn new(commands: &mut Commands, scene: &mut GpuScene) -> Result<Self> {
        let (chooser, layout) = Chooser::new(commands, scene)?;
        Ok(Self { chooser, layout: Some(layout), single: None, shortfall: Arc::default() })
    }

    pub fn update(&mut self, commands: &mut Commands, scene: &mut GpuScene, dirty: &[usize]) -> Result<()> {
        if dirty.is_empty() { Ok(()) } else { self.chooser.error_table.update(commands, scene, dirty) }
    }

    /// Whether a view has reported that the pages are too small.
    pub fn is_starved(&self, gpu: &Gpu) -> bool {
        _ = gpu.device().poll(wgpu::PollType::Poll);
        self.shortfall.load(Ordering::Relaxed) != 0
    }

    /// Waits to learn whether the last view found the pages too small.
    pub fn wait_for_shortfall(&self, gpu: &Gpu, surface: &Surface) -> Result<bool> {
        if self.layout.is_some() || !self.chooser.can_grow() {
            return Ok(false);
        }
        let shortfall = gpu.read::<Totals>(&surface.layout.totals, 1)?[0].shortfall;
        self.shortfall.fetch_max(shortfall, Ordering::Relaxed);
        Ok(shortfall != 0)
    }

    /// Whether the budget has lowered the one level of a scene that needs one.
    pub fn is_lowered(&self) -> bool {
        self.single.is_some_and(|(_, is_lowered)| is_lowered)
    }

    pub fn bytes(&self) -> u64 {
        self.chooser.bytes() + self.layout.as_ref().map_or(0, Layout::bytes)
    }

    /// Chooses levels and evaluates what has changed. Returns the instances to draw.
    pub fn follow(
        &mut self,
        commands: &mut Commands,
        scene: &mut GpuScene,
        surface: &mut Surface,
        (pixels, view): (f64, &View),
        dirty: &[usize],
    ) -> Result<Drawn> {
        if let Some(layout) = self.layout.as_ref().filter(|_| scene.needs_one_level()) {
            layout.begin_choice(commands, true);
            let drawn = self.chooser.choose(commands, scene, layout, pixels, view);
            commands.flush();
            let single = single_level(commands.gpu, scene, layout)?;
            if self.single.take().is_some_and(|(level, _)| level == single.0) {
                surface.refresh(commands, scene, dirty)?;
            } else {
                *surface = Surface::at_levels(commands, scene, &scene.uniform_levels(single.0), surface.kept)?;
            }
            self.single = Some(single);
            return Ok(drawn);
        }

        let shortfall = f32::from_bits(self.shortfall.load(Ordering::Relaxed));
        let has_new_pages = self.layout.is_some() || shortfall > 0.0;
        if has_new_pages {
            let gpu = commands.gpu;
            let mut layout =
                self.layout.take().unwrap_or_else(|| std::mem::replace(&mut surface.layout, Layout::empty(gpu)));
            layout.resize_pages(self.chooser.grow(commands, shortfall));
            *surface = Surface::new(layout, surface.kept);
            self.shortfall = Arc::default();
        } else {
            surface.layout.mark_dirty(commands, dirty);
        }
        surface.layout.begin_choice(commands, has_new_pages);
        let drawn = self.chooser.choose(commands, scene, &surface.layout, pixels, view);
        surface.layout.reallocate(commands);
        surface.rebuild(commands, scene)?;
        if self.chooser.can_grow() {
            let shortfall = Arc::clone(&self.shortfall);
            commands.read_when_done(&surface.layout.totals, move |totals: Totals| {
                shortfall.fetch_max(totals.shortfall, Ordering::Relaxed);
            });
        }
        Ok(drawn)
    }
}
