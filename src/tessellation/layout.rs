//! Where each patch's triangles go, and the stages that every kind of geometry shares.
//!
//! Batches are cut once for each model, by the size of their control data. Stores are cut for each choice of levels,
//! by the size of their triangles. A run is what one batch and one store have in common, and is the unit of dispatch.
//! Stages that pass something between neighbours go over each pair of a run and a peer: a run that owns one of its
//! sides or corners.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wgpu::{Buffer, BufferUsages};

use super::evaluator::Layer;
use super::gpu_model::GpuModel;
use super::jobs::{Jobs, List, RunFacts};
use super::patch::{Levels, Patch, Placement, Room, Shape};
use super::stages;
use super::store::Store;
use crate::Result;
use crate::error::bail;
use crate::gpu::{Bindings, Commands, Gpu, Stage};
use crate::limits::MAX_LEVEL;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct RunUniform {
    first_in_model: u32,
    first_in_batch: u32,
    patch_count: u32,
    opens_store: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Totals {
    relaid: u32,
    /// The triangles that have area.
    pub triangles: u32,
    used: [u32; 2],
    bias: u32,
    levels: u32,
}

impl Totals {
    /// Whether a view got less than it asked for, because of the budget.
    pub fn is_coarsened(&self) -> bool {
        self.bias > 0
    }

    pub fn coarsened_if(self, is_coarsened: bool) -> Self {
        Self { bias: self.bias.max(is_coarsened.into()), ..self }
    }

    /// The lowest and highest levels in use.
    pub fn level_range(&self) -> [u8; 2] {
        [self.levels.trailing_zeros() % 32, self.levels.checked_ilog2().unwrap_or(0)].map(|level| level as u8)
    }

    /// Whether the last view changed any level.
    pub fn is_relaid(&self) -> bool {
        self.relaid != 0
    }
}

/// Enough for one face at the highest level.
const STREAMING_BYTES: u64 = 32 << 20;

pub(super) struct Run {
    pub batch: usize,
    pub patches: Range<usize>,
    pub store: usize,
    peers: Vec<usize>,
    facts: RunFacts,
    pub bindings: Bindings,
}

pub(super) struct Layout {
    pub runs: Vec<Run>,
    /// The room that each store needs.
    pub stores: Vec<Room>,
    pub totals: Buffer,
    /// A bit for each level that it was made with.
    levels: u32,
}

impl Layout {
    pub fn empty(gpu: &Gpu) -> Self {
        Self { runs: Vec::new(), stores: vec![Room::default()], totals: gpu.array::<Totals>("totals", 1), levels: 0 }
    }

    /// Lays out patches at the given levels, in stores whose buffers hold up to `store_bytes`.
    pub fn new(gpu: &Gpu, model: &GpuModel, levels: &[Levels], store_bytes: u64) -> Result<Self> {
        let mut layout = Self::empty(gpu);
        for (batch, range) in model.batches.iter().map(|batch| batch.patches.clone()).enumerate() {
            let mut first = range.start;
            let mut room = Room::default();
            for index in range.clone() {
                let patch = &model.patches[index];
                let own = patch.shape().room(levels[index].grid());
                // At level 0 an n-gon's triangles join its subquads, so it must not be cut.
                let ahead = match (patch.shape(), levels[index].grid(), patch.rank) {
                    (Shape::Subquad, 0, 0) => {
                        let siblings = model.patches[index + 1..range.end].iter().take_while(|next| next.rank > 0);
                        siblings.fold(own, |room, _| room + own)
                    }
                    _ => own,
                };
                if !ahead.fits(store_bytes) {
                    bail!("one face at level {} is too large for this device's buffers", levels[index].grid());
                }
                if !(layout.stores[layout.stores.len() - 1] + room + ahead).fits(store_bytes) {
                    layout.add_run(gpu, model, levels, batch, first..index, room);
                    layout.stores.push(Room::default());
                    (first, room) = (index, Room::default());
                }
                room = room + own;
            }
            layout.add_run(gpu, model, levels, batch, first..range.end, room);
        }
        layout.find_peers(model);
        layout.levels = levels.iter().fold(0, |bits, levels| bits | 1 << levels.grid());
        Ok(layout)
    }

    /// A layout whose stores take turns in one [`shared_store`](Self::shared_store).
    pub fn for_streaming(gpu: &Gpu, model: &GpuModel, levels: &[Levels]) -> Result<Self> {
        Self::new(gpu, model, levels, gpu.tuning.max_binding.min(STREAMING_BYTES))
    }

    pub fn can_hold_a_face_at(gpu: &Gpu, level: u8) -> bool {
        Shape::Quad.room(level).fits(gpu.tuning.max_binding)
    }

    pub fn shared_store(&self) -> Store {
        Store::new(self.stores.iter().copied().fold(Room::default(), Room::max))
    }

    /// A layout for levels that the GPU will choose. Each store holds its patches at their lowest levels, and has its
    /// share of the budget on top.
    pub fn with_budget(gpu: &Gpu, model: &GpuModel) -> Result<Self> {
        let (lowest, binding): (Vec<Levels>, _) =
            (model.patches.iter().map(Patch::lowest_levels).collect(), gpu.tuning.max_binding);
        let mut layout = Self::new(gpu, model, &lowest, binding / 2)?;
        let share = gpu.tuning.view_triangles.min(model.room(&model.uniform_levels(MAX_LEVEL)).vertices * 2)
            / layout.stores.len() as u64;
        for room in &mut layout.stores {
            *room = (*room
                + Room { vertices: share * 3 / 5 + room.vertices / 64, triangles: share + room.triangles / 64 })
            .held_to(binding);
        }
        for run in &mut layout.runs {
            (run.facts.level, run.facts.vertices) = (None, layout.stores[run.store].vertices);
        }
        Ok(layout)
    }

    fn add_run(
        &mut self,
        gpu: &Gpu,
        model: &GpuModel,
        levels: &[Levels],
        batch: usize,
        patches: Range<usize>,
        room: Room,
    ) {
        if patches.is_empty() {
            return;
        }
        let store = self.stores.len() - 1;
        let uniform = RunUniform {
            first_in_model: patches.start as u32,
            first_in_batch: (patches.start - model.batches[batch].patches.start) as u32,
            patch_count: patches.len() as u32,
            opens_store: (self.stores[store] == Room::default()).into(),
        };
        self.stores[store] = self.stores[store] + room;
        let placements: Vec<_> =
            patches.clone().map(|index| Placement::new(&model.patches[index], levels[index])).collect();
        let bindings = Bindings::default().with([
            ("run", &gpu.uniform("run", uniform)),
            ("patches", &model.batches[batch].buffer),
            ("placements", &gpu.upload("placements", &placements)),
            ("totals", &self.totals),
            ("stale", &gpu.array::<u32>("stale", patches.len() + 1)),
            ("meetings", &gpu.array::<[u32; 8]>("meetings", patches.len())),
            ("draws", &gpu.buffer("draws", 0, BufferUsages::INDIRECT)),
        ]);
        let facts = RunFacts {
            patches: uniform.first_in_batch as usize..uniform.first_in_batch as usize + patches.len(),
            level: Some(levels[patches.start])
                .filter(|first| levels[patches.clone()].iter().all(|level| level == first))
                .map(Levels::grid),
            stale: patches.len(),
            vertices: room.vertices,
        };
        self.runs.push(Run { batch, patches, store, peers: Vec::new(), facts, bindings });
    }

    fn find_peers(&mut self, model: &GpuModel) {
        for index in 0..self.runs.len() {
            let own = self.runs[index].patches.clone();
            let others =
                model.patches[own.clone()].iter().flat_map(|patch| patch.owners()).filter(|owner| !own.contains(owner));
            let mut peers: Vec<usize> =
                others.map(|owner| self.runs.partition_point(|run| run.patches.end <= owner)).collect();
            peers.push(index);
            peers.sort_unstable();
            peers.dedup();
            self.runs[index].peers = peers;
        }
    }

    /// Gives each patch its place, at the levels that the layout was made with. Every patch is then stale.
    pub fn allocate(&mut self, commands: &mut Commands) {
        commands.gpu.write(&self.totals, &[Totals { relaid: 1, levels: self.levels, ..Totals::zeroed() }]);
        self.reallocate(commands);
    }

    /// Zeroes the totals before the GPU chooses levels. With `is_new`, every patch is stale whatever it chooses.
    pub fn begin_choice(&self, gpu: &Gpu, is_new: bool) {
        gpu.write(&self.totals, &[Totals { relaid: is_new.into(), ..Totals::zeroed() }]);
    }

    /// Agrees the level of each side, and gives each patch its place. Only the GPU then knows how many are stale.
    pub fn reallocate(&mut self, commands: &mut Commands) {
        self.meet(commands, [&stages::OFFER_LEVELS, &stages::SETTLE_SIDE_LEVELS], |run| &self.runs[run].bindings);
        for run in &mut self.runs {
            run.facts.stale = run.patches.len();
            commands.dispatch(&stages::ALLOCATE, &run.bindings, 1);
        }
    }

    /// Has every patch write to the meeting place of each of its sides, and then read what all have written.
    pub fn meet<'a>(
        &self,
        commands: &mut Commands,
        stages: [&'static Stage; 2],
        bindings_of: impl Fn(usize) -> &'a Bindings,
    ) {
        for run in &self.runs {
            commands.clear(run.bindings.get("meetings"), 32 * run.patches.len() as u64);
        }
        for stage in stages {
            for (index, run) in self.runs.iter().enumerate() {
                for peer in run.peers.iter().map(|&peer| &self.runs[peer].bindings) {
                    let theirs = [("peer", peer.get("run")), ("meetings", peer.get("meetings"))];
                    commands.dispatch(stage, &bindings_of(index).with(theirs), run.patches.len());
                }
            }
        }
    }

    fn pairs(&self) -> impl Iterator<Item = (&Run, &Run)> {
        self.runs.iter().flat_map(move |run| run.peers.iter().map(move |&peer| (run, &self.runs[peer])))
    }

    /// Makes these patches, which ascend, the only stale ones.
    pub fn mark_stale(&mut self, commands: &mut Commands, stale: &[usize]) {
        commands.clear(&self.totals, size_of::<u32>() as u64);
        for run in &mut self.runs {
            let [first, end] =
                [run.patches.start, run.patches.end].map(|at| stale.partition_point(|&patch| patch < at));
            run.facts.stale = end - first;
            let mut list = vec![run.facts.stale as u32];
            if run.facts.stale < run.patches.len() {
                list.extend(stale[first..end].iter().map(|patch| (patch - run.patches.start) as u32));
            }
            commands.gpu.write(run.bindings.get("stale"), &list);
        }
    }

    /// Copies shared positions from their owners to the stale patches.
    pub fn stitch(&self, commands: &mut Commands, stores: &[Store]) {
        for (run, peer) in self.pairs() {
            let (Some(ours), Some(theirs)) =
                (stores[run.store].layer(Layer::Shape), stores[peer.store].layer(Layer::Shape))
            else {
                continue;
            };
            let across = run.store != peer.store;
            let bindings = run.bindings.with([
                ("vertices", ours),
                ("peer", peer.bindings.get("run")),
                ("peer_placements", peer.bindings.get("placements")),
                // Within a store this is not read, but something must be bound.
                ("peer_vertices", if across { theirs } else { &self.totals }),
            ]);
            commands.dispatch(
                &stages::STITCH,
                &bindings.switched(across.then_some("ACROSS_STORES")),
                4 * run.facts.stale,
            );
        }
    }

    pub fn bytes(&self) -> u64 {
        let own = ["run", "placements", "stale", "meetings", "draws"];
        self.totals.size() + self.runs.iter().flat_map(|run| own.map(|name| run.bindings.get(name).size())).sum::<u64>()
    }
}

impl Run {
    pub fn has_stale(&self) -> bool {
        self.facts.stale > 0
    }

    pub fn jobs(&self, commands: &mut Commands) -> Jobs {
        Jobs::new(commands, &self.bindings, self.facts.clone())
    }

    /// Writes the triangles, if levels have changed.
    pub fn triangulate(&self, commands: &mut Commands, store: &mut Store) {
        let jobs = self.jobs(commands).with([("indices", store.indices_to_fill(commands.gpu))]);
        jobs.plan(commands, &stages::PLAN_TRIANGLES);
        jobs.run(commands, &stages::TRIANGULATE, List::PatchBlocks);
    }

    /// Computes a layer of the stale patches, if they have it.
    pub fn evaluate(
        &self,
        commands: &mut Commands,
        model: &mut GpuModel,
        store: &mut Store,
        layer: Layer,
    ) -> Result<()> {
        if !self.has_stale() || !model.has(self.batch, layer) {
            return Ok(());
        }
        let mut jobs = self.jobs(commands).with([("vertices", store.layer_to_fill(commands.gpu, layer))]);
        jobs.bindings = jobs.bindings.switched((layer == Layer::Curvature).then_some("CURVATURE"));
        model.evaluate(commands, self.batch, layer, &jobs)
    }
}
