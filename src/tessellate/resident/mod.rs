//! A tessellation that stays on the GPU, to be drawn and edited.

mod draws;
mod following;
mod plain;
mod state;
mod surface;
mod tracing;

use draws::Group;
pub use draws::{Draw, DrawItem};
use glam::{DAffine3, DMat4};
use state::Edit;
pub(super) use state::State;
use surface::Kept;
use tracing::TracedDraw;

use super::evaluate::evaluator::Attribute;
use super::lod::Detail;
use super::meshing::grids::highest_level_within;
use super::meshing::layout::Totals;
use super::meshing::page::Page;
use super::patches::marks::{Mark, Marking};
use super::patches::patch::Domain;
use crate::Result;
use crate::geometry::{Normalisation, Revision};
use crate::gpu::{Commands, Gpu, Profile, Scratch, block_on};
use crate::scene::{Model, Scene};

/// A scene's triangles, on the GPU. A [`Renderer`](crate::Renderer) draws them, or your own pipeline can, from
/// [`draws`](Self::draws).
///
/// [`encode`](Self::encode) records the work in your encoder. Every other method that changes it submits its own.
pub struct Tessellation {
    gpu: Gpu,
    scratch: Scratch,
    pub(super) state: State,
    /// The last that was met.
    detail: Option<Detail>,
    keeps_attributes: bool,
    /// The compute passes of the last change.
    passes: u64,
}

/// What a [`Tessellation`] has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The triangles that have area, counting each instance that is drawn.
    pub triangles: u64,
    /// The vertices of those, counting each shape once. Faces have their own where they meet.
    pub vertices: u64,
    /// The compute passes that the last change took.
    pub passes: u64,
    /// The lowest and highest levels in use. A face cut for a view or a tolerance has that of its finer axis.
    pub levels: [u8; 2],
    /// Whether a view got less than it asked for, because of the budget.
    pub is_coarsened: bool,
    /// False if a view has yet to reach its detail. Encode it again to go on.
    pub is_complete: bool,
    /// Whether the last view changed which triangles are drawn.
    pub has_new_triangles: bool,
}

impl Tessellation {
    /// Builds the model's topology on the CPU, once, and tessellates it.
    ///
    /// # Errors
    /// If the detail cannot be met within the [limits](crate::limits), or the triangles would take more than 4 GiB.
    pub fn new(gpu: &Gpu, model: &Model, detail: Detail) -> Result<Self> {
        let mut this = Self::empty(gpu);
        this.set_scene(&model.into(), detail)?;
        Ok(this)
    }

    /// A tessellation of nothing, for [`set_scene`](Self::set_scene) or [`encode`](Self::encode) to fill.
    pub fn empty(gpu: &Gpu) -> Self {
        let state = State::empty(gpu, Kept::default());
        Self { gpu: gpu.clone(), scratch: Scratch::default(), state, detail: None, keeps_attributes: false, passes: 0 }
    }

    /// Records in `encoder` the work that brings the triangles up to date with a scene and a detail. Call it each
    /// frame, and submit every encoder that it is given, in order.
    ///
    /// Revisions say what has changed, so an unchanged scene costs next to nothing. New transforms evaluate nothing.
    /// New points and sharpness are uploaded, and the faces that they reach are evaluated again. Anything else, such as
    /// new faces or another scheme, builds the tessellation anew.
    ///
    /// It waits for nothing. So after a leap of the camera, a view takes a few calls to reach its detail: see
    /// [`Statistics::is_complete`]. The exception is a tolerance, which submits its own work and waits for it.
    ///
    /// # Errors
    /// As for [`new`](Self::new). If only the detail is new, the triangles then stay as they were.
    pub fn encode(&mut self, encoder: &mut wgpu::CommandEncoder, scene: &Scene, detail: Detail) -> Result<()> {
        let waits = matches!(detail, Detail::Tolerance(_));
        block_on(self.record(if waits { None } else { Some(encoder) }, Some(scene), detail, None))
    }

    /// Does what [`encode`](Self::encode) records. For a view it waits to learn how much is left to do, so the
    /// triangles are always complete.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    pub fn set_scene(&mut self, scene: &Scene, detail: Detail) -> Result<()> {
        block_on(self.set_scene_async(scene, detail))
    }

    /// The same, without blocking. If the future is dropped before it ends, set a scene again before drawing.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    pub async fn set_scene_async(&mut self, scene: &Scene, detail: Detail) -> Result<()> {
        self.record(None, Some(scene), detail, None).await
    }

    /// Sets the detail of the scene that it has. Call it with each new view: only faces that need other lines are evaluated.
    ///
    /// # Errors
    /// As for [`new`](Self::new). The triangles then stay as they were.
    pub fn set_detail(&mut self, detail: Detail) -> Result<()> {
        block_on(self.set_detail_async(detail))
    }

    /// The same, without blocking.
    ///
    /// # Errors
    /// As for [`set_detail`](Self::set_detail).
    pub async fn set_detail_async(&mut self, detail: Detail) -> Result<()> {
        self.record(None, None, detail, None).await
    }

    /// Sets an edited model, at the detail that it has.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn update(&mut self, model: &Model) -> Result<()> {
        self.set_scene(&model.into(), self.detail.unwrap_or(Detail::Level(0)))
    }

    /// Does what [`set_scene`](Self::set_scene) does, and returns the milliseconds that the GPU spent in each compute
    /// stage. That is empty on a device with no timestamp queries.
    ///
    /// # Errors
    /// As for [`encode`](Self::encode).
    pub fn profile(&mut self, scene: &Scene, detail: Detail) -> Result<Vec<(&'static str, f64)>> {
        let mut profile = Profile::new(&self.gpu);
        block_on(self.record(None, Some(scene), detail, profile.as_mut()))?;
        profile.map_or(Ok(Vec::new()), |profile| profile.milliseconds(&self.gpu))
    }

    async fn record(
        &mut self,
        encoder: Option<&mut wgpu::CommandEncoder>,
        scene: Option<&Scene>,
        detail: Detail,
        profile: Option<&mut Profile>,
    ) -> Result<()> {
        let everything = self.keeps_attributes;
        self.with_commands(encoder, profile, async |commands, state| {
            let edit = scene.map_or(Ok(Edit::default()), |scene| state.load(commands, scene))?;
            state.meet(commands, detail, &edit).await?;
            state.surface.keep(commands, &mut state.scene, Kept { everything, ..state.surface.kept })
        })
        .await?;
        self.detail = Some(detail);
        Ok(())
    }

    /// What `work` has recorded is submitted even if it fails, since the state already counts on it.
    pub(super) async fn with_commands(
        &mut self,
        encoder: Option<&mut wgpu::CommandEncoder>,
        profile: Option<&mut Profile>,
        work: impl AsyncFnOnce(&mut Commands, &mut State) -> Result<()>,
    ) -> Result<()> {
        self.gpu
            .guard_async(async {
                let mut commands = match encoder {
                    Some(encoder) => Commands::in_encoder(&self.gpu, encoder, &mut self.scratch, profile),
                    None => Commands::new(&self.gpu, &mut self.scratch, profile),
                };
                let result = work(&mut commands, &mut self.state).await;
                self.passes = commands.passes;
                commands.submit();
                result
            })
            .await
    }

    /// Whether to evaluate UVs and colours too, for your own pipeline, from the next change of scene or detail on.
    pub fn keep_attributes(&mut self, keeps: bool) {
        self.keeps_attributes = keeps;
    }

    /// Evaluates what a shading shows, and keeps it up to date from now on.
    pub(crate) fn keep_for_shading(
        &mut self,
        encoder: Option<&mut wgpu::CommandEncoder>,
        curvature: bool,
    ) -> Result<()> {
        if self.state.surface.kept.looks != curvature && self.state.surface.kept.curvature == curvature {
            return Ok(());
        }
        block_on(self.with_commands(encoder, None, async |commands, state| {
            state.surface.keep(commands, &mut state.scene, Kept { looks: !curvature, curvature, ..state.surface.kept })
        }))
    }

    /// Brings [`traced_draws`](Self::traced_draws) up to date. `ink` must always give the same for a mark.
    pub(crate) fn trace(
        &mut self,
        encoder: Option<&mut wgpu::CommandEncoder>,
        marking: Marking,
        ink: fn(Mark) -> u32,
    ) -> Result<()> {
        if self.state.tracing.is_current(marking) {
            return Ok(());
        }
        block_on(self.with_commands(
            encoder,
            None,
            async |commands, State { scene, surface, draws, drawn, tracing, .. }| {
                tracing.update(commands, (scene, surface), (draws, drawn), marking, ink);
                Ok(())
            },
        ))
    }

    pub(crate) fn traced_draws(&self) -> impl Iterator<Item = TracedDraw<'_>> {
        self.state.tracing.draws(&self.state.surface)
    }

    /// The draws that show it. Their number does not grow with shapes, materials or instances, but only with size,
    /// textures, and the different counts of instances. List them again after each change.
    pub fn draws(&self) -> impl Iterator<Item = Draw<'_>> {
        let State { scene, surface, plain, draws, .. } = &self.state;
        let of_chunks = surface.layout.chunks.iter().zip(&draws.of_chunks).flat_map(move |(chunk, group)| {
            let is_lines = scene.patches[chunk.patches.start].domain() == Domain::Line;
            let has = move |attribute| surface.kept.includes(scene, chunk.batch, attribute);
            draws_of(
                &surface.pages[chunk.page],
                group,
                if is_lines { Contents::Curves } else { Contents::Surfaces },
                has,
            )
        });
        let of_plain_pages = plain.pages.iter().zip(&draws.of_plain_pages);
        of_chunks.chain(of_plain_pages.flat_map(|(page, group)| draws_of(page, group, Contents::PlainMeshes, |_| true)))
    }

    /// What each vertex names in [`Draw::items`].
    pub fn items(&self) -> impl ExactSizeIterator<Item = DrawItem> {
        self.state.scene.items.all().iter().map(|item| DrawItem {
            shape: item.shape,
            instances: self.state.drawn.ranges[item.shape].clone(),
            has_colours: item.has_colours,
            subset: item.subset,
        })
    }

    /// For each instance that is drawn, the columns of the matrix that takes its shape's vertices to the world. A view
    /// leaves out the copies of a shape that it cannot see.
    pub fn transforms(&self) -> impl ExactSizeIterator<Item = [[f64; 4]; 4]> {
        self.world_from_unit().iter().map(|&transform| DMat4::from(transform).to_cols_array_2d())
    }

    pub(crate) fn world_from_unit(&self) -> &[DAffine3] {
        &self.state.drawn.world_from_unit
    }

    /// The node of each instance that is drawn.
    pub(crate) fn drawn_nodes(&self) -> impl Iterator<Item = usize> {
        let instances = self.scene().instances();
        self.state.drawn.instances.iter().map(|&index| instances[index as usize].node)
    }

    /// Starts to read the counts of the work that has been submitted.
    pub fn statistics(&self) -> impl Future<Output = Result<Statistics>> + Send + use<> {
        let State { surface, plain, following, .. } = &self.state;
        let instances: Vec<u64> = self.items().map(|item| item.instances.len() as u64).collect();
        let of_plain: u64 =
            plain.sections.iter().map(|it| it.triangles.len() as u64 * instances[it.item as usize]).sum();
        let is_coarsened = match following {
            Some(following) => following.chooser.is_coarsened(),
            None => matches!(self.detail, Some(Detail::Pixels(..))),
        };
        let is_settled = following.as_ref().map(|following| following.chooser.is_settled_now(&self.gpu));

        let (plain_vertices, passes) = (plain.vertex_count(), self.passes);
        let (gpu, layout) = (self.gpu.clone(), &surface.layout);
        let totals = gpu.read_later::<Totals>(&layout.totals.totals, 1);
        let counts = gpu.read_later::<u32>(&layout.counts.item_triangles, layout.item_count);
        async move {
            let (totals, counts) = (totals.read::<Totals>(&gpu).await?[0], counts.read::<u32>(&gpu).await?);
            let of_patches: u64 =
                counts.into_iter().zip(instances).map(|(count, times)| u64::from(count) * times).sum();
            let is_settled = match is_settled {
                Some(is_settled) => is_settled.await?,
                None => true,
            };
            Ok(Statistics {
                triangles: of_patches + of_plain,
                vertices: u64::from(totals.vertices) + plain_vertices,
                passes,
                levels: totals.level_range(),
                is_coarsened,
                is_complete: is_settled && totals.has_overflowed == 0,
                has_new_triangles: totals.has_new_triangles != 0,
            })
        }
    }

    /// Waits for the GPU, and counts the triangles.
    ///
    /// # Errors
    /// If the device is lost.
    pub fn triangle_count(&self) -> Result<u64> {
        Ok(block_on(self.statistics())?.triangles)
    }

    /// The highest uniform level that draws no more than `triangles`, counting every instance, or else 0.
    pub fn highest_level_within(&self, triangles: u64) -> u8 {
        highest_level_within(&self.state.scene, triangles)
    }

    /// How many vertices are evaluated at a uniform level, counting a shared position once, and a shape once however
    /// many instances it has.
    pub fn vertex_count(&self, level: u8) -> u64 {
        let patches = self.state.scene.patches.iter().enumerate();
        let level = level.min(crate::limits::MAX_LEVEL);
        patches.map(|(index, patch)| patch.owned_vertices(index, patch.level_for(level))).sum::<u64>()
            + self.state.plain.vertex_count()
    }

    /// The size of every buffer held.
    pub fn gpu_bytes(&self) -> u64 {
        let State { scene, surface, plain, draws, tracing, following, .. } = &self.state;
        self.scratch.bytes()
            + scene.bytes()
            + surface.bytes()
            + plain.pages.iter().map(Page::bytes).sum::<u64>()
            + draws.bytes()
            + tracing.bytes()
            + following.as_ref().map_or(0, |following| following.chooser.bytes())
    }

    /// Changes whenever the scene does.
    pub(crate) fn revision(&self) -> Revision {
        self.state.scene.revision
    }

    /// The sphere round the scene as it first was.
    pub(crate) fn normalisation(&self) -> Normalisation {
        self.state.normalisation
    }

    pub(crate) fn scene(&self) -> &Scene {
        &self.state.scene.scene
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Contents {
    Surfaces,
    Curves,
    PlainMeshes,
}

/// `has` says which of the page's attributes are up to date.
fn draws_of<'a>(
    page: &'a Page,
    group: &'a Group,
    contents: Contents,
    has: impl Fn(Attribute) -> bool,
) -> impl Iterator<Item = Draw<'a>> {
    group.spans.iter().enumerate().filter_map(move |(index, span)| {
        let attribute = |attribute| page.attribute(attribute).filter(|_| has(attribute));
        Some(Draw {
            vertices: page.attribute(Attribute::Position)?,
            items: page.items()?,
            uvs: attribute(Attribute::Uv),
            colours: attribute(Attribute::Colour),
            curvatures: attribute(Attribute::Curvature),
            indices: page.indices()?,
            arguments: &group.arguments,
            offset: Group::offset_of(index),
            is_lines: contents == Contents::Curves,
            plain_triangles: if contents == Contents::PlainMeshes { span.range.len() as u32 } else { 0 },
            texture: span.key.texture,
            is_translucent: span.key.is_translucent,
        })
    })
}
