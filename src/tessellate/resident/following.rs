//! Keeps a surface at the lines that a moving view asks for.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::surface::Surface;
use crate::Result;
use crate::error::bail;
use crate::gpu::{Commands, Gpu};
use crate::tessellate::evaluate::evaluator::Edited;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::lod::view::Chooser;
use crate::tessellate::lod::visibility::Drawn;
use crate::tessellate::meshing::grids::BatchGrids;
use crate::tessellate::meshing::layout::Totals;
use crate::view::View;

const MOST_SLACK: u64 = 64;

pub(super) struct Following {
    pub chooser: Chooser,
    /// Those that the surface was made for.
    grids: Option<Vec<BatchGrids>>,
    /// How many times larger heaps are than their grids are reckoned to need. The reckoning gives each side one
    /// neighbour, in the same batch, so it seldom falls short.
    slack: u64,
    has_overflowed: Arc<AtomicBool>,
}

impl Following {
    pub fn new(commands: &mut Commands, scene: &mut GpuScene) -> Result<Self> {
        Ok(Self { chooser: Chooser::new(commands, scene)?, grids: None, slack: 1, has_overflowed: Arc::default() })
    }

    /// Whether following the same view again would change nothing.
    pub fn is_finished(&mut self, gpu: &Gpu) -> bool {
        self.chooser.is_settled(gpu) && !self.has_overflowed.load(Ordering::Relaxed)
    }

    /// Chooses lines, and evaluates what they or an edit have changed. Returns the instances to draw.
    pub async fn follow(
        &mut self,
        commands: &mut Commands<'_>,
        scene: &mut GpuScene,
        surface: &mut Surface,
        aim: (f64, &View),
        edited: &Edited,
    ) -> Result<Drawn> {
        if self.has_overflowed.load(Ordering::Relaxed) {
            if self.slack == MOST_SLACK {
                bail!(Limit: "the view's triangles do not fit this device's buffers; choose a level");
            }
            self.slack *= 2;
            self.has_overflowed = Arc::default();
            self.grids = None;
        }
        let (drawn, has_new_lines) = self.chooser.choose(commands, scene, aim, edited).await?;
        let grids = self.chooser.grids(commands.gpu, scene, self.slack);
        if self.grids.as_ref() == Some(&grids.batches) {
            surface.layout.mark_dirty(commands, &edited.patches);
            if !has_new_lines && edited.patches.is_empty() {
                return Ok(drawn);
            }
            surface.layout.reallocate(commands, self.chooser.cuts());
            surface.rebuild(commands, scene)?;
        } else {
            self.grids = None;
            *surface = Surface::new(commands, scene, &grids, surface.kept)?;
            self.grids = Some(grids.batches);
        }

        let (totals, flag) = (&surface.layout.totals.totals, Arc::clone(&self.has_overflowed));
        let take = move |totals: Vec<Totals>| _ = flag.fetch_or(totals[0].has_overflowed != 0, Ordering::Relaxed);
        if !commands.can_wait() {
            commands.read_when_done(totals, 1, take);
            return Ok(drawn);
        }
        take(commands.read(totals, 1).await?);
        if self.has_overflowed.load(Ordering::Relaxed) {
            Box::pin(self.follow(commands, scene, surface, aim, &Edited::default())).await
        } else {
            Ok(drawn)
        }
    }
}
