//! Where each patch's vertices and triangles go.
//!
//! Batches are cut once for each scene, by the size of their control data. Pages are cut for each choice of grids, by
//! the size of their triangles.

use bytemuck::Zeroable;

use super::chunk::{Chunk, Place};
use super::grids::{BatchGrids, Grids};
use super::page::Page;
use crate::Result;
use crate::error::bail;
use crate::gpu::{Commands, Gpu};
pub(crate) use crate::shaders::tessellate::meshing::totals::Totals;
use crate::shaders::tessellate::meshing::{count, cuts, totals};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::patches::jobs::Jobs;
use crate::tessellate::patches::patch::{Allocation, Capacity, Domain};

impl Totals {
    /// The lowest and highest levels in use.
    pub fn level_range(&self) -> [u8; 2] {
        [self.levels.trailing_zeros() % 32, self.levels.checked_ilog2().unwrap_or(0)].map(|level| level as u8)
    }
}

/// Enough for one face at the highest level.
const STREAMING_BYTES: u64 = 32 << 20;

pub(crate) struct Layout {
    pub chunks: Vec<Chunk>,
    /// The capacity that each page needs.
    pub pages: Vec<Capacity>,
    /// Each chunk, with each chunk that owns some of its sides or corners.
    borrowers: Vec<[usize; 2]>,
    /// The own lines of its adaptive grids.
    cuts: Option<cuts::Resources>,
    pub totals: totals::Resources,
    /// For each of the scene's first `item_count` draw items, how many of its triangles have area.
    pub counts: count::Resources,
    pub item_count: usize,
}

impl Layout {
    pub fn empty(gpu: &Gpu) -> Self {
        Self::for_items(gpu, 0)
    }

    fn for_items(gpu: &Gpu, item_count: usize) -> Self {
        Self {
            chunks: Vec::new(),
            pages: vec![Capacity::default()],
            borrowers: Vec::new(),
            cuts: None,
            totals: totals::Resources { totals: gpu.array::<Totals>("totals", 1) },
            counts: count::Resources { item_triangles: gpu.array::<u32>("item_triangles", item_count) },
            item_count,
        }
    }

    /// Lays out grids in pages whose buffers hold up to `page_bytes`. Every patch is dirty.
    pub fn new(gpu: &Gpu, scene: &GpuScene, grids: &Grids, page_bytes: u64) -> Result<Self> {
        let mut this = Self { cuts: grids.cuts.clone(), ..Self::for_items(gpu, scene.items.all().len()) };
        for (batch, grids) in grids.batches.iter().enumerate() {
            let patches = scene.patches[scene.batches[batch].patches.clone()].iter().enumerate();
            let allocations = patches.map(|(index, patch)| grids.allocation(index, patch)).collect();
            match *grids {
                BatchGrids::Uniform(level) => this.pack(gpu, scene, batch, allocations, Some(level), page_bytes)?,
                BatchGrids::Sized(_) => this.pack(gpu, scene, batch, allocations, None, page_bytes)?,
                BatchGrids::InHeap(vertices) => {
                    this.open_page();
                    let place = this.next_place(batch, scene.batches[batch].patches.start);
                    this.pages[place.page] = Capacity::for_adaptive_grids(vertices);
                    this.chunks.push(Chunk::new(gpu, scene, place, &allocations, None).with_heap(gpu, vertices));
                }
            }
        }
        this.find_borrowers(scene);
        Ok(this)
    }

    /// A layout whose pages take turns in one [`shared_page`](Self::shared_page).
    pub fn for_streaming(gpu: &Gpu, scene: &GpuScene, grids: &Grids) -> Result<Self> {
        Self::new(gpu, scene, grids, gpu.tuning.max_binding.min(STREAMING_BYTES))
    }

    pub fn shared_page(&self) -> Page {
        Page::new(self.pages.iter().copied().fold(Capacity::default(), Capacity::max))
    }

    fn last_page(&self) -> Capacity {
        self.pages[self.pages.len() - 1]
    }

    fn open_page(&mut self) {
        if self.last_page() != Capacity::default() {
            self.pages.push(Capacity::default());
        }
    }

    fn next_place(&self, batch: usize, first_patch: usize) -> Place {
        Place { batch, first_patch, page: self.pages.len() - 1, first_triangle: self.last_page().triangles }
    }

    /// Lays a batch's grids end to end, with a new chunk for each page that they reach.
    fn pack(
        &mut self,
        gpu: &Gpu,
        scene: &GpuScene,
        batch: usize,
        mut allocations: Vec<Allocation>,
        level: Option<u8>,
        page_bytes: u64,
    ) -> Result<()> {
        let range = scene.batches[batch].patches.clone();
        let patches = &scene.patches[range.clone()];
        if self.chunks.last().is_some_and(Chunk::has_heap) {
            self.open_page();
        }
        let mut first = 0;
        while first < patches.len() {
            let (mut end, mut filled) = (first, self.last_page());
            while end < patches.len() {
                // At level 0 an n-gon's triangles join its subquads, so it must not be cut.
                let is_fan = level == Some(0) && patches[end].domain() == Domain::Subquad;
                let count = 1 + patches[end + 1..].iter().take_while(|next| is_fan && next.rank > 0).count();
                let together = &mut allocations[end..end + count];
                if !(filled + together.iter().map(Allocation::capacity).sum()).fits(page_bytes) {
                    break;
                }
                for allocation in together {
                    allocation.first_vertex = filled.vertices as u32;
                    filled = filled + allocation.capacity();
                }
                end += count;
            }
            if filled == Capacity::default() {
                bail!(Limit: "one face at level {} is too large for this device's buffers", allocations[end].level);
            }
            if end > first {
                let place = self.next_place(batch, range.start + first);
                self.pages[place.page] = filled;
                self.chunks.push(Chunk::new(gpu, scene, place, &allocations[first..end], level));
            }
            if end < patches.len() {
                self.open_page();
            }
            first = end;
        }
        Ok(())
    }

    fn find_borrowers(&mut self, scene: &GpuScene) {
        for (index, Chunk { patches, .. }) in self.chunks.iter().enumerate() {
            let owners = scene.patches[patches.clone()].iter().flat_map(|patch| patch.owners());
            let chunk_of = |owner| self.chunks.partition_point(|chunk| chunk.patches.end <= owner);
            let mut chunks: Vec<usize> = owners.filter(|owner| !patches.contains(owner)).map(chunk_of).collect();
            chunks.push(index);
            chunks.sort_unstable();
            chunks.dedup();
            self.borrowers.extend(chunks.into_iter().map(|owner| [index, owner]));
        }
    }

    /// Gives every triangle of a new layout its place.
    pub fn allocate(&mut self, commands: &mut Commands) {
        commands.write(&self.totals.totals, &[Totals { has_new_triangles: 1, ..Totals::zeroed() }]);
        self.place(commands);
    }

    /// Follows new lines in the chunks that have a heap. Only the GPU then knows which of their patches are dirty.
    pub fn reallocate(&mut self, commands: &mut Commands, cuts: &cuts::Resources) {
        self.cuts = Some(cuts.clone());
        commands.clear(&self.totals.totals, size_of::<Totals>() as u64);
        self.place(commands);
    }

    fn place(&mut self, commands: &mut Commands) {
        commands.clear(&self.counts.item_triangles, self.counts.item_triangles.size());
        self.size_grids(commands);
        for chunk in &mut self.chunks {
            if let Some(cuts) = &self.cuts {
                chunk.place_grids(commands, cuts, &self.totals);
            }
            chunk.place_triangles(commands, &self.counts, &self.totals);
        }
    }

    /// Waits, and returns the grids that `cuts` give, in sight or not. A batch that cannot be adaptive gets `level`.
    pub async fn sized_grids(
        commands: &mut Commands<'_>,
        scene: &GpuScene,
        cuts: &cuts::Resources,
        level: u8,
    ) -> Result<Grids> {
        let (gpu, cuts) = (commands.gpu, Some(cuts.clone()));
        let layout =
            Self::new(gpu, scene, &Grids { cuts, ..Grids::in_heaps(scene, 0, |_| 1) }, gpu.tuning.max_binding)?;
        layout.size_grids(commands);
        commands.flush();
        let mut grids = Grids::uniform(scene, level);
        for chunk in layout.chunks.iter().filter(|chunk| chunk.has_heap()) {
            grids.batches[chunk.batch] = BatchGrids::Sized(chunk.read_allocations(gpu).await?);
        }
        Ok(Grids { cuts: layout.cuts, ..grids })
    }

    fn size_grids(&self, commands: &mut Commands) {
        if let Some(cuts) = &self.cuts {
            self.chunks.iter().for_each(|chunk| chunk.size_grids(commands, cuts));
        }
    }

    /// Makes these patches, which ascend, the only dirty ones. No triangle is then new.
    pub fn mark_dirty(&mut self, commands: &mut Commands, dirty: &[usize]) {
        const { assert!(std::mem::offset_of!(Totals, has_new_triangles) == 0) };
        commands.clear(&self.totals.totals, size_of::<u32>() as u64);
        self.chunks.iter_mut().for_each(|chunk| chunk.mark_dirty(commands, dirty));
    }

    /// Writes the lines and triangles of one of its chunks. The jobs that it returns are those of the triangles.
    pub fn triangulate(&self, commands: &mut Commands, chunk: &Chunk, page: &mut Page) -> Jobs {
        chunk.triangulate(commands, page, self.cuts.as_ref(), &self.totals)
    }

    /// Copies shared positions from their owners to the dirty patches.
    pub fn stitch(&self, commands: &mut Commands, pages: &[Page]) {
        for &[borrower, owner] in &self.borrowers {
            self.chunks[borrower].stitch(commands, &self.chunks[owner], pages);
        }
    }

    pub fn bytes(&self) -> u64 {
        let chunks: u64 = self.chunks.iter().map(Chunk::bytes).sum();
        chunks + self.totals.bytes() + self.counts.bytes() + self.cuts.as_ref().map_or(0, |cuts| cuts.bytes())
    }
}
