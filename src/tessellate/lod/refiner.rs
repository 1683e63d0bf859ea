//! Runs the rounds that choose each patch's own lines (`shaders/tessellate/lod/`).
//!
//! A round samples the patches that are awake, measures their cells, and splits or merges strips. It waits for nothing,
//! and leaves a [`Progress`] for each batch, from which the CPU learns when it likes how large buffers must be.

use bytemuck::Zeroable;
use wgpu::Buffer;

use crate::Result;
use crate::error::bail;
use crate::gpu::{Commands, Gpu};
use crate::limits::MAX_LEVEL;
pub(crate) use crate::shaders::tessellate::lod::round::Progress;
use crate::shaders::tessellate::lod::round::{self, Round};
use crate::shaders::tessellate::lod::sights::{self, AWAKE, DROPPED, ShapeView, Sight};
use crate::shaders::tessellate::lod::{measure, refine, samples, wake};
use crate::shaders::tessellate::meshing::cuts::{self, Cuts};
use crate::tessellate::evaluate::evaluator::{Attribute, Edited};
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::grids::Grids;
use crate::tessellate::meshing::layout::Layout;
use crate::tessellate::meshing::page::Page;
use crate::tessellate::meshing::sharers;
use crate::tessellate::patches::jobs::{Jobs, List};
use crate::tessellate::patches::patch::{Capacity, Vertex};

/// The samples of one round. Patches that need more take turns, unless one needs more alone.
const USUAL_SAMPLES: u64 = 1 << 19;

impl Progress {
    /// The cells that are drawn beyond the fewest, counting every instance.
    pub fn drawn_cells(&self) -> u64 {
        u64::from(self.cells[0]) | u64::from(self.cells[1]) << 32
    }
}

/// What rounds are to reach.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    View,
    Tolerance,
    /// A tolerance that only the cells at each patch's corners must meet.
    Corners,
}

/// The refiner's share of one batch.
struct Part {
    /// In the layout of samples.
    chunk: usize,
    sights: Buffer,
    /// Its share of the pool of lines.
    lines: u64,
    /// At least the room that its patches take with their fewest strips.
    least_room: u64,
    /// False once it is known to have no patch awake.
    is_awake: bool,
}

pub(super) struct Refiner {
    goal: Goal,
    /// The most cells to draw beyond the fewest.
    pub budget: u64,
    parts: Vec<Part>,
    cuts: cuts::Resources,
    spare_lines: Buffer,
    progress: Buffer,
    earlier: Buffer,
    shape_views: Buffer,
    /// The grids of samples, and the page that batches take turns to hold them in.
    layout: Layout,
    samples: Page,
}

impl Refiner {
    /// The most patches that a scene may have on this device.
    pub fn most_patches(gpu: &Gpu) -> usize {
        gpu.tuning.max_binding as usize / size_of::<Cuts>()
    }

    /// Two to a cell's side of the finest grid, if one binding holds that.
    pub fn most_samples(gpu: &Gpu) -> u64 {
        (((2 << MAX_LEVEL) + 1u64).pow(2) + 1).min(gpu.tuning.max_binding / size_of::<Vertex>() as u64)
    }

    /// Every patch starts awake, with its fewest strips.
    pub fn new(commands: &mut Commands, scene: &mut GpuScene, goal: Goal, budget: u64) -> Result<Self> {
        let gpu = commands.gpu;
        let awake = |sharers| Cuts { sharers, state: AWAKE | DROPPED, ..Cuts::zeroed() };
        let all_cuts: Vec<Cuts> = sharers::rings(&scene.patches).into_iter().map(awake).collect();
        let layout = Layout::new(gpu, scene, &Grids::in_heaps(scene, 0, |_| 1), gpu.tuning.max_binding)?;
        let (mut parts, mut samples) = (Vec::new(), 0);
        for (index, chunk) in layout.chunks.iter().enumerate().filter(|(_, chunk)| chunk.has_heap()) {
            let (mut sights, mut lines, mut least_room) = (Vec::with_capacity(chunk.patches.len()), 0, 0);
            for patch in chunk.patches.clone() {
                let [x, y] = scene.fewest_strips(chunk.batch, patch);
                sights.push(Sight { shape: scene.item_of(patch).shape as u32, fewest: x | y << 16, ..Sight::zeroed() });
                lines += u64::from(x + y + 2);
                least_room += u64::from(2 * (x + 1) * (y + 1));
            }
            samples = samples.max(4 * least_room);
            parts.push(Part {
                chunk: index,
                sights: gpu.upload("sights", &sights),
                lines,
                least_room,
                is_awake: false,
            });
        }
        let lines: u64 = parts.iter().map(|part| part.lines).sum();
        if all_cuts.len() > Self::most_patches(gpu) || lines > most_lines(gpu) {
            bail!(Limit: "the scene's {} patches are too many for adaptive detail; choose a level", all_cuts.len());
        }
        let mut this = Self {
            goal,
            budget,
            cuts: cuts::Resources { cuts: gpu.upload("cuts", &all_cuts), own_lines: gpu.array::<u32>("own_lines", 0) },
            spare_lines: gpu.array::<u32>("own_lines", 0),
            progress: gpu.array::<Progress>("progress", parts.len()),
            earlier: gpu.array::<Progress>("earlier progress", parts.len()),
            shape_views: gpu.array::<ShapeView>("shape_views", scene.frames.shapes().len()),
            samples: page_of_samples(samples.clamp(USUAL_SAMPLES / 8, USUAL_SAMPLES).min(Self::most_samples(gpu))),
            parts,
            layout,
        };
        for index in 0..this.parts.len() {
            this.grow_pool(gpu, index, 2 * this.parts[index].lines + USUAL_SAMPLES / 64);
        }
        this.round(commands, scene, |_| 0)?;
        Ok(this)
    }

    /// For each batch that it refines, at least the room that its patches take with their fewest strips.
    pub fn least_rooms(&self) -> Vec<u64> {
        self.parts.iter().map(|part| part.least_room).collect()
    }

    /// Marks these patches to be evaluated again. The next [`aim`](Self::aim) wakes those that have drifted far.
    pub fn note_edits(&mut self, commands: &mut Commands, edited: &Edited) {
        for part in &self.parts {
            let chunk = &mut self.layout.chunks[part.chunk];
            let shifts = edited.shifts_in(&chunk.patches);
            if !shifts.is_empty() {
                chunk.mark_dirty(commands, &edited.patches);
                let own = wake::Resources { shifts: commands.gpu.upload("shifts", shifts) };
                let sights = part.sights_with(&self.shape_views);
                commands.dispatch(wake::note_edits(&sights, &own, &self.cuts, &chunk.resources), shifts.len());
            }
        }
    }

    /// Takes the view from each shape, and wakes the patches that look otherwise in it.
    pub fn aim(&mut self, commands: &mut Commands, shape_views: &[ShapeView]) {
        commands.write(&self.shape_views, shape_views);
        for part in &mut self.parts {
            let (chunk, sights) = (&self.layout.chunks[part.chunk], part.sights_with(&self.shape_views));
            commands.dispatch(wake::wake_patches(&sights, &self.cuts, &chunk.resources), chunk.patches.len());
            part.is_awake = true;
        }
    }

    /// Records one round. `room` gives the most vertices that the grids of each batch may take.
    pub fn round(&mut self, commands: &mut Commands, scene: &mut GpuScene, room: impl Fn(usize) -> u64) -> Result<()> {
        let gpu = commands.gpu;
        commands.copy(&self.progress, &self.earlier, self.progress.size());
        commands.clear(&self.progress, self.progress.size());
        let lines = self.parts.iter().map(|part| part.lines as usize).sum();
        if self.spare_lines.size() < (lines * size_of::<u32>()) as u64 {
            self.spare_lines = gpu.array::<u32>("own_lines", lines);
        }
        let (next, mut first_line) = (refine::Resources { next_lines: self.spare_lines.clone() }, 0);
        for (index, part) in self.parts.iter().enumerate() {
            let uniform = Round {
                batch: index as u32,
                first_line,
                lines: part.lines as u32,
                room: room(index).min(u32::MAX.into()) as u32,
                samples: self.samples.capacity().vertices as u32,
                most_samples: Self::most_samples(gpu) as u32,
                budget: self.budget as f32,
                corners_only: (self.goal == Goal::Corners).into(),
            };
            first_line += uniform.lines;
            let round = &round::Resources {
                this_round: gpu.uniform("this_round", uniform),
                progress: self.progress.clone(),
                earlier: self.earlier.clone(),
                is_tolerance: self.goal != Goal::View,
            };
            let (chunk, sights) = (&mut self.layout.chunks[part.chunk], &part.sights_with(&self.shape_views));
            let (cuts, patches) = (&self.cuts, chunk.patches.len());
            if part.is_awake {
                chunk.let_gpu_mark_dirty(commands);
                let jobs = chunk.jobs(commands, &mut self.samples, Attribute::Position);
                let Jobs { chunk: own, grid, lists, output, .. } = &jobs;
                commands.dispatch(samples::place_samples(round, cuts, own), patches);
                commands.dispatch(samples::write_sample_lines(round, cuts, own, grid), 2 * patches);
                scene.evaluate(commands, chunk.batch, Attribute::Position, &jobs)?;
                jobs.plan(commands, samples::plan_measuring(sights, own, lists, output));
                jobs.run(commands, List::PatchBlocks, measure::measure(round, sights, cuts, own, grid, lists, output));
            }
            commands.dispatch(refine::refine(&next, round, sights, cuts, &chunk.resources), patches);
        }
        std::mem::swap(&mut self.cuts.own_lines, &mut self.spare_lines);
        Ok(())
    }

    /// The buffer that holds a [`Progress`] for each batch, and their number.
    pub fn progress(&self) -> (&Buffer, usize) {
        (&self.progress, self.parts.len())
    }

    /// Waits for the last round, and spares the next one the batches that are asleep.
    pub async fn wait(&mut self, commands: &mut Commands<'_>) -> Result<Vec<Progress>> {
        let progress: Vec<Progress> = commands.read(&self.progress, self.parts.len()).await?;
        self.parts.iter_mut().zip(&progress).for_each(|(part, progress)| part.is_awake = progress.awake > 0);
        Ok(progress)
    }

    /// Grows what later rounds work in. Returns whether the pool of lines has grown.
    pub fn make_room(&mut self, gpu: &Gpu, progress: &[Progress]) -> bool {
        let needed = |it: &Progress| u64::from(it.samples).min(USUAL_SAMPLES).max(it.largest_samples.into());
        let samples = progress.iter().map(needed).max().unwrap_or(0);
        if samples > self.samples.capacity().vertices {
            self.samples = page_of_samples(samples.next_power_of_two().min(Self::most_samples(gpu)));
        }
        let mut has_grown = false;
        for (index, progress) in progress.iter().enumerate() {
            // A round at most doubles the lines.
            if 2 * u64::from(progress.lines) > self.parts[index].lines {
                has_grown |= self.grow_pool(gpu, index, 3 * u64::from(progress.lines));
            }
        }
        has_grown
    }

    fn grow_pool(&mut self, gpu: &Gpu, part: usize, lines: u64) -> bool {
        let spare = most_lines(gpu) - self.parts.iter().map(|part| part.lines).sum::<u64>();
        let more = (lines - self.parts[part].lines).min(spare.div_ceil(self.parts.len() as u64));
        self.parts[part].lines += more;
        more > 0
    }

    pub fn cuts(&self) -> &cuts::Resources {
        &self.cuts
    }

    /// Waits, and returns each patch's strips across each axis.
    pub async fn read_strips(&self, commands: &mut Commands<'_>, scene: &GpuScene) -> Result<Vec<[u32; 2]>> {
        Ok(commands.read::<Cuts>(&self.cuts.cuts, scene.patches.len()).await?.iter().map(|cuts| cuts.cells).collect())
    }

    pub fn bytes(&self) -> u64 {
        let own = [&self.spare_lines, &self.progress, &self.earlier, &self.shape_views];
        let buffers: u64 = self.parts.iter().map(|part| &part.sights).chain(own).map(Buffer::size).sum();
        buffers + self.layout.bytes() + self.samples.bytes()
    }
}

impl Part {
    fn sights_with(&self, shape_views: &Buffer) -> sights::Resources {
        sights::Resources { sights: self.sights.clone(), shape_views: shape_views.clone() }
    }
}

fn most_lines(gpu: &Gpu) -> u64 {
    gpu.tuning.max_binding / size_of::<u32>() as u64
}

fn page_of_samples(vertices: u64) -> Page {
    Page::new(Capacity { vertices, triangles: 0 })
}
