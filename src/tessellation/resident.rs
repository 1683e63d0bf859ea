//! A tessellation that stays on the GPU, to be drawn and edited.

use wgpu::Buffer;

use super::evaluator::{Change, Layer};
use super::gpu_model::GpuModel;
use super::layout::{Layout, Totals};
use super::levels::view::{Chooser, single_level};
use super::patch::{Levels, Shape};
use super::store::Store;
use super::{Detail, View};
use crate::Result;
use crate::error::bail;
use crate::geometry::{Frame, Material, Model};
use crate::gpu::{Commands, Gpu, Profile, Scratch};

/// The most that the vertices and indices of one tessellation may take. Exports stream, and have no such bound.
const MAX_BYTES: u64 = 4 << 30;

/// A model's triangles, on the GPU. A [`Renderer`](crate::Renderer) draws them.
///
/// Every method submits its work and returns without waiting for it, unless it says otherwise.
pub struct Tessellation {
    gpu: Gpu,
    scratch: Scratch,
    pub(crate) profile: Option<Profile>,
    pub(super) model: GpuModel,
    /// None until there are triangles.
    detail: Option<Detail>,
    /// For a view. Where a model needs one level, the chooser has a layout of its own, which is not the one drawn.
    chooser: Option<(Chooser, Option<Layout>)>,
    /// That one level, and whether the budget has lowered it.
    single: Option<(u8, bool)>,
    pub(super) layout: Layout,
    pub(super) stores: Vec<Store>,
    /// The layers that are kept up to date.
    layers: Vec<Layer>,
}

/// What one draw call needs.
pub(crate) struct Draw<'a> {
    store: &'a Store,
    model: &'a GpuModel,
    batch: usize,
    pub is_lines: bool,
    pub indices: &'a Buffer,
    /// Indexed arguments at offset 0, and unindexed ones at [`Draw::UNINDEXED`].
    pub arguments: &'a Buffer,
}

impl Draw<'_> {
    pub const UNINDEXED: u64 = 20;

    pub fn layer(&self, layer: Layer) -> Option<&Buffer> {
        self.store.layer(layer).filter(|_| self.model.has(self.batch, layer))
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
        let mut this = Self::empty(gpu, model)?;
        this.set_detail(detail)?;
        Ok(this)
    }

    /// Uploads the model, and has no triangles until a detail is set.
    pub(crate) fn empty(gpu: &Gpu, model: &Model) -> Result<Self> {
        let mut scratch = Scratch::default();
        let mut commands = Commands::new(gpu, &mut scratch, None);
        let model = GpuModel::new(&mut commands, model)?;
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
            stores: Vec::new(),
            layers: vec![Layer::Shape],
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
        let stale = match change {
            Change::Patches(stale) => stale,
            Change::Structure => {
                *self = Self { detail: self.detail, ..Self::empty(&self.gpu, model)? };
                let detail = detail(self);
                self.detail = None;
                return detail.map_or(Ok(()), |detail| self.refresh(detail, &[]));
            }
        };
        detail(self).map_or(Ok(()), |detail| self.refresh(detail, &stale))
    }

    fn refresh(&mut self, detail: Detail, stale: &[usize]) -> Result<()> {
        detail.check()?;
        match detail {
            Detail::Pixels(pixels, view) => self.follow_view(pixels, &view, stale)?,
            Detail::Level(_) if self.detail == Some(detail) => self.evaluate_stale(stale)?,
            _ if self.detail == Some(detail) && stale.is_empty() => {}
            _ => {
                let levels = detail.levels(&self.gpu, &mut self.scratch, &mut self.model)?;
                self.set_levels(&levels)?;
                (self.chooser, self.single) = (None, None);
            }
        }
        self.detail = Some(detail);
        self.gpu.check()
    }

    pub(super) fn set_levels(&mut self, levels: &[Levels]) -> Result<()> {
        let room = self.model.room(levels);
        if room.vertex_bytes() + room.index_bytes() > MAX_BYTES {
            bail!("{} triangles are too many to keep on the GPU; choose less detail", room.triangles);
        }
        self.layout = Layout::new(&self.gpu, &self.model, levels, self.gpu.tuning.max_binding)?;
        self.stores = self.layout.stores.iter().copied().map(Store::new).collect();
        let mut commands = Commands::new(&self.gpu, &mut self.scratch, self.profile.as_mut());
        self.layout.allocate(&mut commands);
        self.layout.runs.iter().for_each(|run| run.triangulate(&mut commands, &mut self.stores[run.store]));
        let evaluated = evaluate(&mut commands, &mut self.model, &self.layout, &mut self.stores, &self.layers);
        commands.submit();
        evaluated.inspect_err(|_| (self.detail, self.layout) = (None, Layout::empty(&self.gpu)))
    }

    fn evaluate_stale(&mut self, stale: &[usize]) -> Result<()> {
        let mut commands = Commands::new(&self.gpu, &mut self.scratch, self.profile.as_mut());
        self.layout.mark_stale(&mut commands, stale);
        evaluate(&mut commands, &mut self.model, &self.layout, &mut self.stores, &self.layers)?;
        commands.submit();
        Ok(())
    }

    fn follow_view(&mut self, pixels: f64, view: &View, stale: &[usize]) -> Result<()> {
        let mut commands = Commands::new(&self.gpu, &mut self.scratch, self.profile.as_mut());
        let is_new = self.chooser.is_none();
        let (chooser, own_layout) = match &mut self.chooser {
            Some(known) => known,
            none => {
                let (chooser, layout) = Chooser::new(&mut commands, &mut self.model)?;
                if self.model.needs_one_level() {
                    none.insert((chooser, Some(layout)))
                } else {
                    (self.stores, self.layout) = (layout.stores.iter().copied().map(Store::new).collect(), layout);
                    none.insert((chooser, None))
                }
            }
        };
        if !is_new {
            chooser.survey.update(&mut commands, &mut self.model, stale)?;
        }

        if let Some(layout) = own_layout {
            layout.begin_choice(&self.gpu, is_new);
            chooser.choose(&mut commands, &self.model, layout, pixels, view);
            commands.submit();
            let single = single_level(&self.gpu, &self.model, layout)?;
            let is_same = self.single.replace(single).is_some_and(|(level, _)| level == single.0);
            return if is_same {
                self.evaluate_stale(stale)
            } else {
                self.set_levels(&self.model.uniform_levels(single.0))
            };
        }
        if !is_new {
            self.layout.mark_stale(&mut commands, stale);
        }
        self.layout.begin_choice(&self.gpu, is_new);
        chooser.choose(&mut commands, &self.model, &self.layout, pixels, view);
        self.layout.reallocate(&mut commands);
        self.layout.runs.iter().for_each(|run| run.triangulate(&mut commands, &mut self.stores[run.store]));
        evaluate(&mut commands, &mut self.model, &self.layout, &mut self.stores, &self.layers)?;
        commands.submit();
        Ok(())
    }

    /// Keeps these layers up to date from now on, beside the shape, wherever the model has them.
    pub(crate) fn require(&mut self, layers: &[Layer]) -> Result<()> {
        let is_new = |layer: &&Layer| {
            !self.layers.contains(layer) && (0..self.model.batches.len()).any(|batch| self.model.has(batch, **layer))
        };
        let new: Vec<Layer> = layers.iter().filter(is_new).copied().collect();
        self.layers.retain(|layer| *layer == Layer::Shape || layers.contains(layer));
        if !new.is_empty() {
            let mut commands = Commands::new(&self.gpu, &mut self.scratch, None);
            self.layout.mark_stale(&mut commands, &(0..self.model.patches.len()).collect::<Vec<_>>());
            evaluate(&mut commands, &mut self.model, &self.layout, &mut self.stores, &new)?;
            commands.submit();
            self.layers.extend(new);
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
            + self.stores.iter().map(Store::bytes).sum::<u64>()
    }

    pub(crate) fn frame(&self) -> Frame {
        self.model.frame
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model.model
    }

    pub(crate) fn draws(&self) -> impl Iterator<Item = Draw<'_>> {
        self.layout.runs.iter().filter_map(|run| {
            let (store, is_lines) =
                (&self.stores[run.store], self.model.patches[run.patches.start].shape() == Shape::Line);
            Some(Draw {
                store,
                model: &self.model,
                batch: run.batch,
                is_lines,
                indices: store.indices()?,
                arguments: run.bindings.get("draws"),
            })
        })
    }
}

fn evaluate(
    commands: &mut Commands,
    model: &mut GpuModel,
    layout: &Layout,
    stores: &mut [Store],
    layers: &[Layer],
) -> Result<()> {
    for run in &layout.runs {
        // UVs are seen only through a texture.
        let is_textured = model.material(run.batch).is_some_and(|material| material.texture.is_some());
        for &layer in layers.iter().filter(|&&layer| layer != Layer::Uv || is_textured) {
            run.evaluate(commands, model, &mut stores[run.store], layer)?;
        }
    }
    layout.stitch(commands, stores);
    Ok(())
}

/// How many vertices there are at a uniform level, counting a shared position once.
pub(crate) fn distinct_vertices(tessellation: &Tessellation, level: u8) -> u64 {
    (0..)
        .zip(&tessellation.model.patches)
        .map(|(index, patch)| patch.owned_vertices(index, patch.level_for(level)))
        .sum()
}
