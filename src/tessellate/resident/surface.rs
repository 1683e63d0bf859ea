//! The pages that hold a scene's tessellated patches, and the work that keeps them up to date.

use crate::Result;
use crate::error::bail;
use crate::geometry::Revision;
use crate::gpu::{Commands, Gpu};
use crate::tessellate::evaluate::evaluator::Attribute;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::grids::Grids;
use crate::tessellate::meshing::layout::Layout;
use crate::tessellate::meshing::page::Page;

/// The most that the vertices and indices of one tessellation may take. Exports stream, and have no such bound.
const MAX_BYTES: u64 = 4 << 30;

/// Which attributes are kept up to date beside positions, wherever the scene has them.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Kept {
    /// Colours, and the UVs that a texture shows.
    pub looks: bool,
    /// Colours, and all UVs.
    pub everything: bool,
    pub curvature: bool,
}

impl Kept {
    pub fn includes(self, scene: &GpuScene, batch: usize, attribute: Attribute) -> bool {
        let is_wanted = match attribute {
            Attribute::Position => true,
            Attribute::Uv => self.everything || (self.looks && scene.batches[batch].is_textured),
            Attribute::Colour => self.everything || self.looks,
            Attribute::Curvature => self.curvature,
        };
        is_wanted && scene.has(batch, attribute)
    }
}

pub(crate) struct Surface {
    pub layout: Layout,
    pub pages: Vec<Page>,
    pub kept: Kept,
    /// Changes with the layout's chunks.
    pub revision: Revision,
}

impl Surface {
    pub fn empty(gpu: &Gpu, kept: Kept) -> Self {
        Self { layout: Layout::empty(gpu), pages: Vec::new(), kept, revision: Revision::new() }
    }

    pub fn new(commands: &mut Commands, scene: &mut GpuScene, grids: &Grids, kept: Kept) -> Result<Self> {
        let (gpu, capacity) = (commands.gpu, grids.capacity(scene));
        if capacity.vertex_bytes() + capacity.index_bytes() > MAX_BYTES {
            bail!(Limit: "{} triangles are too many to keep on the GPU; choose less detail", capacity.triangles);
        }
        let mut layout = Layout::new(gpu, scene, grids, gpu.tuning.max_binding)?;
        layout.allocate(commands);
        let pages = layout.pages.iter().copied().map(Page::new).collect();
        let mut this = Self { layout, pages, kept, revision: Revision::new() };
        this.rebuild(commands, scene)?;
        Ok(this)
    }

    /// Writes the triangles if any are new, and evaluates the patches that are dirty.
    pub fn rebuild(&mut self, commands: &mut Commands, scene: &mut GpuScene) -> Result<()> {
        // A new page's vertices all name item 0, which serves a scene of one item.
        let has_many_items = scene.items.all().len() > 1;
        for chunk in &self.layout.chunks {
            let page = &mut self.pages[chunk.page];
            let jobs = self.layout.triangulate(commands, chunk, page);
            let items = page.items_to_fill(commands.gpu);
            if has_many_items {
                chunk.write_items(commands, &jobs, items);
            }
        }
        self.evaluate(commands, scene, None)
    }

    /// Evaluates these patches again, which ascend.
    pub fn refresh(&mut self, commands: &mut Commands, scene: &mut GpuScene, dirty: &[usize]) -> Result<()> {
        if dirty.is_empty() {
            return Ok(());
        }
        self.layout.mark_dirty(commands, dirty);
        self.evaluate(commands, scene, None)
    }

    /// Evaluates whatever `kept` adds, and keeps that up to date from now on.
    pub fn keep(&mut self, commands: &mut Commands, scene: &mut GpuScene, kept: Kept) -> Result<()> {
        let before = std::mem::replace(&mut self.kept, kept);
        let is_new =
            |batch, attribute| kept.includes(scene, batch, attribute) && !before.includes(scene, batch, attribute);
        if (0..scene.batches.len()).any(|batch| Attribute::ALL.into_iter().any(|attribute| is_new(batch, attribute))) {
            self.layout.mark_dirty(commands, &(0..scene.patches.len()).collect::<Vec<_>>());
            self.evaluate(commands, scene, Some(before))?;
        }
        Ok(())
    }

    /// Evaluates the dirty patches' attributes, but for those that `known` includes.
    fn evaluate(&mut self, commands: &mut Commands, scene: &mut GpuScene, known: Option<Kept>) -> Result<()> {
        for chunk in &self.layout.chunks {
            for attribute in Attribute::ALL {
                let is_in = |kept: Kept| kept.includes(scene, chunk.batch, attribute);
                if is_in(self.kept) && !known.is_some_and(is_in) {
                    chunk.evaluate(commands, scene, &mut self.pages[chunk.page], attribute)?;
                }
            }
        }
        if known.is_none() {
            self.layout.stitch(commands, &self.pages);
        }
        Ok(())
    }

    pub fn bytes(&self) -> u64 {
        self.layout.bytes() + self.pages.iter().map(Page::bytes).sum::<u64>()
    }
}
