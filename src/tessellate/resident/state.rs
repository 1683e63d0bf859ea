//! Everything that a tessellation holds, and how it follows a scene and a detail.

use super::draws::DrawList;
use super::following::Following;
use super::plain::PlainMeshes;
use super::surface::{Kept, Surface};
use super::tracing::Tracing;
use crate::Result;
use crate::error::bail;
use crate::geometry::{Normalisation, Revision};
use crate::gpu::{Commands, Gpu};
use crate::scene::Scene;
use crate::tessellate::evaluate::evaluator::{Change, Edited, Order};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::lod::Detail;
use crate::tessellate::lod::view::Chooser;
use crate::tessellate::lod::visibility::Drawn;
use crate::tessellate::meshing::grids::Grids;

/// The most triangles to draw, counting every instance. Past this a frame would never end.
const MAX_DRAWN_TRIANGLES: u64 = 1 << 32;

pub(crate) struct State {
    pub scene: GpuScene,
    /// The sphere round the scene as it first was.
    pub normalisation: Normalisation,
    pub surface: Surface,
    pub(super) plain: PlainMeshes,
    pub(super) drawn: Drawn,
    pub(super) draws: DrawList,
    pub(super) tracing: Tracing,
    /// The revision of the surface, and the instances of each shape, that `draws` was listed for.
    listed_for: Option<(Revision, Vec<usize>)>,
    /// What the surface was last made for. None if it has fallen behind the scene.
    detail: Option<Detail>,
    pub(super) following: Option<Following>,
}

/// What a new scene has changed.
#[derive(Default)]
pub(super) struct Edit {
    dirty: Edited,
    has_changed: bool,
    has_new_scales: bool,
}

impl State {
    pub fn empty(gpu: &Gpu, kept: Kept) -> Self {
        Self {
            scene: GpuScene::default(),
            normalisation: Normalisation::IDENTITY,
            surface: Surface::empty(gpu, kept),
            plain: PlainMeshes::default(),
            drawn: Drawn::default(),
            draws: DrawList::default(),
            tracing: Tracing::default(),
            listed_for: None,
            detail: None,
            following: None,
        }
    }

    /// Uploads what is new in `scene`. The surface is behind it until [`meet`](Self::meet) is called.
    pub(super) fn load(&mut self, commands: &mut Commands, scene: &Scene) -> Result<Edit> {
        let (revision, scales) = (self.scene.revision, self.scene.frames.scales().to_vec());
        match self.scene.update(commands, scene, self.following.is_some()).inspect_err(|_| self.detail = None)? {
            Change::Patches(dirty) => {
                let has_changed = self.scene.revision != revision;
                if has_changed && !self.plain.update(commands, &self.scene) {
                    self.plain = PlainMeshes::new(commands, &self.scene)?;
                    self.listed_for = None;
                    self.list_draws(commands);
                }
                Ok(Edit { dirty, has_changed, has_new_scales: self.scene.frames.scales() != scales })
            }
            Change::Structure => {
                // The old buffers go first, so that both are never held at once.
                *self = Self::empty(commands.gpu, self.surface.kept);
                let scene = GpuScene::new(commands, scene, Order::ForDraws)?;
                self.plain = PlainMeshes::new(commands, &scene)?;
                self.normalisation = Normalisation::around(scene.frames.world_bounds());
                self.drawn = Drawn::all(&scene.frames);
                self.scene = scene;
                Ok(Edit { has_changed: true, ..Edit::default() })
            }
        }
    }

    /// Brings the triangles up to date with the last scene loaded, at `detail`.
    pub(super) async fn meet(&mut self, commands: &mut Commands<'_>, detail: Detail, edit: &Edit) -> Result<()> {
        let is_finished = self.following.as_mut().is_none_or(|following| following.is_finished(commands.gpu));
        if self.detail == Some(detail) && !edit.has_changed && is_finished {
            return Ok(());
        }
        // It stays behind if the work fails, or is dropped while it waits.
        let before = if edit.has_changed { self.detail.take() } else { self.detail };
        let result = self.tessellate(commands, before, detail, edit).await;
        if result.is_ok() {
            self.detail = Some(detail);
        }
        self.list_draws(commands);
        result
    }

    async fn tessellate(
        &mut self,
        commands: &mut Commands<'_>,
        before: Option<Detail>,
        detail: Detail,
        edit: &Edit,
    ) -> Result<()> {
        detail.check()?;
        let is_same = before == Some(detail);
        match detail {
            Detail::Pixels(..) if !Chooser::can_hold(commands.gpu, &self.scene) => match is_same {
                true => self.surface.refresh(commands, &mut self.scene, &edit.dirty.patches)?,
                false => self.set_grids(commands, &Grids::uniform(&self.scene, 0))?,
            },
            Detail::Pixels(pixels, view) => {
                self.following.take_if(|_| before.is_none());
                let Self { scene, surface, following, .. } = self;
                let following = match following {
                    Some(known) => known,
                    none => none.insert(Following::new(commands, scene)?),
                };
                self.drawn = following.follow(commands, scene, surface, (pixels, &view), &edit.dirty).await?;
                return Ok(());
            }
            Detail::Level(_) if is_same => self.surface.refresh(commands, &mut self.scene, &edit.dirty.patches)?,
            Detail::Tolerance(_) if is_same && edit.dirty.patches.is_empty() && !edit.has_new_scales => {}
            _ => {
                let grids = detail.grids(commands, &mut self.scene).await?;
                self.set_grids(commands, &grids)?;
            }
        }
        self.drawn = Drawn::all(&self.scene.frames);
        Ok(())
    }

    pub fn set_grids(&mut self, commands: &mut Commands, grids: &Grids) -> Result<()> {
        let triangles = grids.placed_triangles(&self.scene);
        if triangles > MAX_DRAWN_TRIANGLES {
            bail!(Limit: "with every instance that is {triangles} triangles, too many to draw; choose less detail");
        }
        self.surface = Surface::new(commands, &mut self.scene, grids, self.surface.kept)?;
        self.following = None;
        Ok(())
    }

    pub fn list_draws(&mut self, commands: &mut Commands) {
        let frames = &self.scene.frames;
        let wanted = Some((self.surface.revision, frames.shapes().map(|shape| frames.count(shape)).collect()));
        if self.listed_for != wanted {
            self.draws = DrawList::new(commands.gpu, &self.scene, &self.surface.layout, &self.plain);
            self.listed_for = wanted;
            self.tracing.outdate_chunks();
        }
        self.tracing.outdate_segments();
        self.draws.write_arguments(commands, &self.surface.layout, &self.drawn);
    }
}
