//! A tessellation that stays on the GPU, to be drawn and edited.

use wgpu::Buffer;

use super::Detail;
use crate::Result;
use crate::error::bail;
use crate::geometry::Normalisation;
use crate::gpu::{Commands, Gpu, Profile, Scratch};
use crate::scene::{Material, Model};
use crate::shaders::tessellate::meshing::allocate::Draws;
use crate::tessellate::evaluate::evaluator::{Attribute, Change};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::lod::view::{Chooser, single_level};
use crate::tessellate::meshing::layout::{Layout, Totals};
use crate::tessellate::meshing::page::Page;
use crate::tessellate::patches::patch::{Domain, Levels};
use crate::view::View;

/// The most that the vertices and indices of one tessellation may take. Exports stream, and have no such bound.
const MAX_BYTES: u64 = 4 << 30;

/// A model's triangles, on the GPU. A [`Renderer`](crate::Renderer) draws them.
///
/// Every method submits its work and returns without waiting for it, unless it says otherwise.
pub struct Tessellation {
    gpu: Gpu,
    scratch: Scratch,
    pub(crate) profile: Option<Profile>,
    pub(crate) model: GpuScene,
    /// None until there are triangles.
    detail: Option<Detail>,
    /// For a view. Where a model needs one level, the chooser has a layout of its own, which is not the one drawn.
    chooser: Option<(Chooser, Option<Layout>)>,
    /// That one level, and whether the budget has lowered it.
    single: Option<(u8, bool)>,
    pub(crate) layout: Layout,
    pub(crate) pages: Vec<Page>,
    /// The attributes that are kept up to date.
    attributes: Vec<Attribute>,
}

/// What a [`Tessellation`] has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The triangles that have area, counting each instance that is drawn.
    pub triangles: u64,
    /// The lowest and highest levels in use.
    pub levels: [u8; 2],
    /// Whether a view got less than it asked for, because of the budget.
    pub is_coarsened: bool,
    /// False if a view needs larger buffers. Encode it again to get them.
    pub is_complete: bool,
    /// Whether the last view changed any level.
    pub has_new_levels: bool,
}

/// What one draw call needs.
pub(crate) struct Draw<'a> {
    page: &'a Page,
    model: &'a GpuScene,
    batch: usize,
    pub is_lines: bool,
    pub indices: &'a Buffer,
    /// Indexed arguments at offset 0, and unindexed ones at [`Draw::UNINDEXED`].
    pub arguments: &'a Buffer,
}

impl Draw<'_> {
    pub const UNINDEXED: u64 = std::mem::offset_of!(Draws, unindexed) as u64;

    pub fn attribute(&self, attribute: Attribute) -> Option<&Buffer> {
        self.page.attribute(attribute).filter(|_| self.model.has(self.batch, attribute))
    }

    pub fn material(&self) -> Option<&Material> {
        self.model.material(self.batch)
    }
}

impl Tessellation {
    /// Builds the model's topology on the CPU, once, and tessellates it.
    ///
    /// # Errors
    /// If the detail cannot be met within the [limits](crate::limits), or the triangles would take more than 4 GiB.
    pub fn new(gpu: &Gpu, model: &Model, detail: Detail) -> Result<Self> {
        let mut this = Self::loaded(gpu, model)?;
        this.set_detail(detail)?;
        Ok(this)
    }

    /// A tessellation of nothing, for [`set_scene`](Self::set_scene) or [`encode`](Self::encode) to fill.
    pub fn empty(gpu: &Gpu) -> Self {
        Self::loaded(gpu, &Model::default()).expect("an empty model passes no limit")
    }

    /// Brings the triangles up to date with a scene and a detail, and submits the work.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn set_scene(&mut self, scene: &crate::Scene, detail: Detail) -> Result<()> {
        self.update_at(&scene.flattened()?, |_| Some(detail))
    }

    /// Records that work in `encoder`.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn encode(&mut self, _encoder: &mut wgpu::CommandEncoder, scene: &crate::Scene, detail: Detail) -> Result<()> {
        self.set_scene(scene, detail)
    }

    /// Starts to read the counts of the work that has been submitted.
    pub fn statistics(&self) -> impl Future<Output = Result<Statistics>> + Send + use<> {
        let count = self.count_later();
        async move {
            let totals = count()?;
            Ok(Statistics {
                triangles: totals.triangles.into(),
                levels: totals.level_range(),
                is_coarsened: totals.is_coarsened(),
                is_complete: true,
                has_new_levels: totals.is_reallocated(),
            })
        }
    }

    /// Uploads the model, and has no triangles until a detail is set.
    pub(crate) fn loaded(gpu: &Gpu, model: &Model) -> Result<Self> {
        let mut scratch = Scratch::default();
        let mut commands = Commands::new(gpu, &mut scratch, None);
        let model = GpuScene::new(&mut commands, model)?;
        commands.submit();
        let layout = Layout::empty(gpu);
        Ok(Self {
            gpu: gpu.clone(),
            scratch,
            profile: None,
            model,
            detail: None,
            chooser: None,
            single: None,
            layout,
            pages: Vec::new(),
            attributes: vec![Attribute::Position],
        })
    }

    /// Chooses levels again. Call it with each new view: levels, counts and offsets are then worked out on the GPU, and
    /// a view that changes no level evaluates nothing.
    ///
    /// # Errors
    /// As for [`new`](Self::new). The triangles then stay as they were.
    pub fn set_detail(&mut self, detail: Detail) -> Result<()> {
        if self.detail != Some(detail) {
            self.refresh(detail, &[])?;
        }
        Ok(())
    }

    /// Brings the triangles up to date with an edited model.
    ///
    /// New points and sharpness are only data: they are uploaded, and the faces that they can affect are evaluated
    /// again. Anything else, such as new faces or another scheme, builds the tessellation anew.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn update(&mut self, model: &Model) -> Result<()> {
        self.update_at(model, |this| this.detail)
    }

    /// Updates and sets the detail in one go. `detail` is asked once the new model is in place.
    pub(crate) fn update_at(&mut self, model: &Model, detail: impl FnOnce(&Self) -> Option<Detail>) -> Result<()> {
        let mut commands = Commands::new(&self.gpu, &mut self.scratch, self.profile.as_mut());
        let change = self.model.update(&mut commands, model)?;
        commands.submit();
        let dirty = match change {
            Change::Patches(dirty) => dirty,
            Change::Structure => {
                *self = Self { detail: self.detail, ..Self::loaded(&self.gpu, model)? };
                let detail = detail(self);
                self.detail = None;
                return detail.map_or(Ok(()), |detail| self.refresh(detail, &[]));
            }
        };
        detail(self).map_or(Ok(()), |detail| self.refresh(detail, &dirty))
    }

    fn refresh(&mut self, detail: Detail, dirty: &[usize]) -> Result<()> {
        detail.check()?;
        match detail {
            Detail::Pixels(pixels, view) => self.follow_view(pixels, &view, dirty)?,
            Detail::Level(_) if self.detail == Some(detail) => self.evaluate_dirty(dirty)?,
            _ if self.detail == Some(detail) && dirty.is_empty() => {}
            _ => {
                let levels = detail.levels(&self.gpu, &mut self.scratch, &mut self.model)?;
                self.set_levels(&levels)?;
                (self.chooser, self.single) = (None, None);
            }
        }
        self.detail = Some(detail);
        self.gpu.check()
    }

    pub(crate) fn set_levels(&mut self, levels: &[Levels]) -> Result<()> {
        let capacity = self.model.capacity(levels);
        if capacity.vertex_bytes() + capacity.index_bytes() > MAX_BYTES {
            bail!("{} triangles are too many to keep on the GPU; choose less detail", capacity.triangles);
        }
        self.layout = Layout::new(&self.gpu, &self.model, levels, self.gpu.tuning.max_binding)?;
        self.pages = self.layout.pages.iter().copied().map(Page::new).collect();
        let mut commands = Commands::new(&self.gpu, &mut self.scratch, self.profile.as_mut());
        self.layout.allocate(&mut commands);
        self.layout.chunks.iter().for_each(|chunk| chunk.triangulate(&mut commands, &mut self.pages[chunk.page]));
        let evaluated = evaluate(&mut commands, &mut self.model, &self.layout, &mut self.pages, &self.attributes);
        commands.submit();
        evaluated.inspect_err(|_| (self.detail, self.layout) = (None, Layout::empty(&self.gpu)))
    }

    fn evaluate_dirty(&mut self, dirty: &[usize]) -> Result<()> {
        let mut commands = Commands::new(&self.gpu, &mut self.scratch, self.profile.as_mut());
        self.layout.mark_dirty(&mut commands, dirty);
        evaluate(&mut commands, &mut self.model, &self.layout, &mut self.pages, &self.attributes)?;
        commands.submit();
        Ok(())
    }

    fn follow_view(&mut self, pixels: f64, view: &View, dirty: &[usize]) -> Result<()> {
        let mut commands = Commands::new(&self.gpu, &mut self.scratch, self.profile.as_mut());
        let is_new = self.chooser.is_none();
        let (chooser, own_layout) = match &mut self.chooser {
            Some(known) => known,
            none => {
                let (chooser, layout) = Chooser::new(&mut commands, &mut self.model)?;
                if self.model.needs_one_level() {
                    none.insert((chooser, Some(layout)))
                } else {
                    (self.pages, self.layout) = (layout.pages.iter().copied().map(Page::new).collect(), layout);
                    none.insert((chooser, None))
                }
            }
        };
        if !is_new {
            chooser.error_table.update(&mut commands, &mut self.model, dirty)?;
        }

        if let Some(layout) = own_layout {
            layout.begin_choice(&self.gpu, is_new);
            chooser.choose(&mut commands, &self.model, layout, pixels, view);
            commands.submit();
            let single = single_level(&self.gpu, &self.model, layout)?;
            let is_same = self.single.replace(single).is_some_and(|(level, _)| level == single.0);
            return if is_same {
                self.evaluate_dirty(dirty)
            } else {
                self.set_levels(&self.model.uniform_levels(single.0))
            };
        }
        if !is_new {
            self.layout.mark_dirty(&mut commands, dirty);
        }
        self.layout.begin_choice(&self.gpu, is_new);
        chooser.choose(&mut commands, &self.model, &self.layout, pixels, view);
        self.layout.reallocate(&mut commands);
        self.layout.chunks.iter().for_each(|chunk| chunk.triangulate(&mut commands, &mut self.pages[chunk.page]));
        evaluate(&mut commands, &mut self.model, &self.layout, &mut self.pages, &self.attributes)?;
        commands.submit();
        Ok(())
    }

    /// Keeps these attributes up to date from now on, beside the shape, wherever the model has them.
    pub(crate) fn require(&mut self, attributes: &[Attribute]) -> Result<()> {
        let is_new = |attribute: &&Attribute| {
            !self.attributes.contains(attribute)
                && (0..self.model.batches.len()).any(|batch| self.model.has(batch, **attribute))
        };
        let new: Vec<Attribute> = attributes.iter().filter(is_new).copied().collect();
        self.attributes.retain(|attribute| *attribute == Attribute::Position || attributes.contains(attribute));
        if !new.is_empty() {
            let mut commands = Commands::new(&self.gpu, &mut self.scratch, None);
            self.layout.mark_dirty(&mut commands, &(0..self.model.patches.len()).collect::<Vec<_>>());
            evaluate(&mut commands, &mut self.model, &self.layout, &mut self.pages, &new)?;
            commands.submit();
            self.attributes.extend(new);
        }
        Ok(())
    }

    /// Waits for the GPU, and counts the triangles.
    ///
    /// # Errors
    /// If the device is lost.
    pub fn triangle_count(&self) -> Result<u64> {
        Ok(self.count_later()()?.triangles.into())
    }

    /// Starts to read the counts as they are now. The function that it returns waits for them, on any thread.
    pub(crate) fn count_later(&self) -> impl FnOnce() -> Result<Totals> + Send + use<> {
        let (gpu, download) = (self.gpu.clone(), self.gpu.read_later::<Totals>(&self.layout.totals, 1));
        let is_lowered = self.single.is_some_and(|(_, is_lowered)| is_lowered);
        move || Ok(download.wait::<Totals>(&gpu)?[0].coarsened_if(is_lowered))
    }

    /// The highest uniform level with no more than `triangles`, or else 0.
    pub(crate) fn highest_level_within(&self, triangles: u64) -> u8 {
        self.model.highest_level_within(triangles)
    }

    /// Differs between any two models that tessellations have held.
    pub(crate) fn revision(&self) -> u64 {
        self.model.revision
    }

    /// The size of every buffer held.
    pub(crate) fn bytes(&self) -> u64 {
        self.scratch.bytes()
            + self.model.bytes()
            + self.layout.bytes()
            + self.pages.iter().map(Page::bytes).sum::<u64>()
    }

    pub(crate) fn normalisation(&self) -> Normalisation {
        self.model.normalisation
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model.model
    }

    pub(crate) fn draws(&self) -> impl Iterator<Item = Draw<'_>> {
        self.layout.chunks.iter().filter_map(|chunk| {
            let (page, is_lines) =
                (&self.pages[chunk.page], self.model.patches[chunk.patches.start].domain() == Domain::Line);
            Some(Draw {
                page,
                model: &self.model,
                batch: chunk.batch,
                is_lines,
                indices: page.indices()?,
                arguments: chunk.draw_arguments(),
            })
        })
    }
}

fn evaluate(
    commands: &mut Commands,
    model: &mut GpuScene,
    layout: &Layout,
    pages: &mut [Page],
    attributes: &[Attribute],
) -> Result<()> {
    for chunk in &layout.chunks {
        // UVs are seen only through a texture.
        let is_textured = model.material(chunk.batch).is_some_and(|material| material.texture.is_some());
        for &attribute in attributes.iter().filter(|&&attribute| attribute != Attribute::Uv || is_textured) {
            chunk.evaluate(commands, model, &mut pages[chunk.page], attribute)?;
        }
    }
    layout.stitch(commands, pages);
    Ok(())
}

/// How many vertices there are at a uniform level, counting a shared position once.
pub(crate) fn distinct_vertices(tessellation: &Tessellation, level: u8) -> u64 {
    (0..)
        .zip(&tessellation.model.patches)
        .map(|(index, patch)| patch.owned_vertices(index, patch.level_for(level)))
        .sum()
}
