//! Keeps each patch's lines fit for a moving view, within a budget.
//!
//! The GPU chooses, so the CPU learns only afterwards what that took. A caller that can wait hears after each round, and
//! goes on until no patch is awake. For one that cannot, a few rounds are recorded, and word of them arrives in time for
//! a later view. Either way the CPU answers with more room, or by allowing a larger error.

use std::sync::{Arc, Mutex, PoisonError};

use super::one_level::LevelErrors;
use super::refiner::{Goal, Progress, Refiner};
use super::visibility::{Drawn, in_view, magnification};
use crate::Result;
use crate::geometry::Revision;
use crate::gpu::{Commands, Gpu};
use crate::limits::MAX_LEVEL;
use crate::shaders::tessellate::meshing::cuts;
use crate::tessellate::evaluate::evaluator::Edited;
use crate::tessellate::evaluate::gpu_scene::GpuScene;
use crate::tessellate::meshing::grids::{Grids, highest_level_within};
use crate::tessellate::meshing::layout::Layout;
use crate::tessellate::patches::patch::Capacity;
use crate::view::View;

/// The rounds that are recorded with no wait: for the first view, and for each later one.
const FIRST_ROUNDS: usize = 8;
const LATER_ROUNDS: usize = 2;
/// The vertices that pages then first have room for, beyond the fewest: what a modest model needs in a window.
const FIRST_ROOM: u64 = 150_000;
/// Pages grow to this many times what a view needs, so that a steady zoom seldom outgrows them.
const HEADROOM: f64 = 1.25;
/// Past the budget, the error allowed grows by this factor at a time. That is enough to wake every patch.
const COARSENING_STEP: f64 = 1.5;
/// It shrinks again when a view takes less than this share of the budget.
const WELL_WITHIN: f64 = 0.3;
/// Butterfly's one level is chosen by distance alone, so it is held to less for the sake of its shading. It is kept
/// until even this many times as strict a bound would let it fall.
const ONE_LEVEL_STRICTNESS: f64 = 2.0;
const ONE_LEVEL_HYSTERESIS: f64 = 1.4;

/// All that decides which lines are wanted: the scene, the error allowed in pixels, and the view.
type Aim = (Revision, f64, View);

/// Word of rounds that were not waited for.
type Inbox = Arc<Mutex<Option<(Aim, Vec<Progress>)>>>;

pub(crate) struct Chooser {
    refiner: Refiner,
    /// For each batch that is refined, the vertices that its grids may take; and the most that any may come to.
    rooms: Vec<u64>,
    most_room: u64,
    /// How many times the allowed error has grown, and whether it has for the present view.
    coarsenings: i32,
    has_coarsened: bool,
    /// What patches were last woken for, and the coarsenings that there were then.
    woken_for: Option<(Aim, i32)>,
    is_settled: bool,
    inbox: Inbox,
    one_level: Option<OneLevel>,
}

struct OneLevel {
    revision: Revision,
    errors: LevelErrors,
    /// The highest that the budget allows, and the one that the view asks for.
    highest: u8,
    wanted: u8,
}

impl Chooser {
    pub fn can_hold(gpu: &Gpu, scene: &GpuScene) -> bool {
        scene.patches.len() <= Refiner::most_patches(gpu)
    }

    /// The most vertices that one heap can hold.
    pub fn largest_heap(gpu: &Gpu) -> u64 {
        gpu.tuning.max_binding / Capacity::for_adaptive_grids(1).index_bytes()
    }

    pub fn new(commands: &mut Commands, scene: &mut GpuScene) -> Result<Self> {
        let gpu = commands.gpu;
        let refiner = Refiner::new(commands, scene, Goal::View, gpu.tuning.view_triangles / 2)?;
        let (least, most_room) = (refiner.least_rooms(), Self::largest_heap(gpu));
        let spare = if commands.can_wait() { 0 } else { FIRST_ROOM / least.len().max(1) as u64 };
        Ok(Self {
            rooms: least.iter().map(|room| (room + spare).min(most_room)).collect(),
            most_room,
            refiner,
            coarsenings: 0,
            has_coarsened: false,
            woken_for: None,
            is_settled: false,
            inbox: Inbox::default(),
            one_level: None,
        })
    }

    /// Brings the lines towards a view, after `edited` have changed. Returns the instances that they are for, and false
    /// if it knows that no line has changed and no patch has come into sight or left it.
    pub async fn choose(
        &mut self,
        commands: &mut Commands<'_>,
        scene: &mut GpuScene,
        (pixels, view): (f64, &View),
        edited: &Edited,
    ) -> Result<(Drawn, bool)> {
        self.choose_one_level(commands.gpu, scene, pixels, view)?;
        self.refiner.note_edits(commands, edited);
        let aim = (scene.revision, pixels, *view);
        let before = self.aim();
        self.has_coarsened &= before == Some(aim);
        let rounds = if before.is_none() { FIRST_ROUNDS } else { LATER_ROUNDS };
        let drawn = self.wake(commands, scene, pixels, view);
        if !commands.can_wait() {
            for _ in 0..rounds {
                self.refiner.round(commands, scene, |batch| self.rooms[batch])?;
            }
            let ((buffer, count), inbox) = (self.refiner.progress(), Arc::clone(&self.inbox));
            commands.read_when_done(buffer, count, move |progress| {
                *inbox.lock().unwrap_or_else(PoisonError::into_inner) = Some((aim, progress));
            });
            return Ok((drawn, true));
        }

        self.inbox = Inbox::default();
        let mut has_changed = false;
        while !self.is_settled {
            self.refiner.round(commands, scene, |_| self.most_room)?;
            let (progress, coarsenings) = (self.refiner.wait(commands).await?, self.coarsenings);
            has_changed |= progress.iter().any(|it| it.has_changed != 0);
            self.is_settled = !self.answer(commands.gpu, &progress) && progress.iter().all(|it| it.awake == 0);
            if self.coarsenings != coarsenings {
                self.wake(commands, scene, pixels, view);
            }
        }
        Ok((drawn, has_changed))
    }

    fn aim(&self) -> Option<Aim> {
        self.woken_for.map(|(aim, _)| aim)
    }

    fn wake(&mut self, commands: &mut Commands, scene: &GpuScene, pixels: f64, view: &View) -> Drawn {
        let (drawn, shape_views) = in_view(&scene.frames, view, pixels * COARSENING_STEP.powi(self.coarsenings));
        // Later rounds for one view only go on with the patches that are still awake.
        let now = Some(((scene.revision, pixels, *view), self.coarsenings));
        if std::mem::replace(&mut self.woken_for, now) != now {
            self.refiner.aim(commands, &shape_views);
        }
        self.is_settled = false;
        drawn
    }

    /// Makes room, or changes the error allowed. Returns whether it did the latter.
    fn answer(&mut self, gpu: &Gpu, progress: &[Progress]) -> bool {
        let mut has_grown = self.refiner.make_room(gpu, progress);
        for (room, progress) in self.rooms.iter_mut().zip(progress) {
            let needed = u64::from(progress.room) + if progress.refused > 0 { progress.room_asked.into() } else { 0 };
            if needed > *room && *room < self.most_room {
                *room = ((needed as f64 * HEADROOM) as u64).min(self.most_room);
                has_grown = true;
            }
        }
        let cells = progress.iter().map(Progress::drawn_cells).sum::<u64>();
        let room = progress.iter().map(|it| it.room).max().unwrap_or(0);
        let load = (cells as f64 / self.refiner.budget as f64).max(f64::from(room) / self.most_room as f64);
        let is_asleep = progress.iter().all(|it| it.awake == 0);
        if cells > 0 && load > 1.0 || !has_grown && progress.iter().any(|it| it.refused > 0) {
            self.coarsenings += 1;
            self.has_coarsened = true;
        } else if is_asleep && self.coarsenings > 0 && !self.has_coarsened && load < WELL_WITHIN {
            self.coarsenings -= 1;
        } else {
            return false;
        }
        true
    }

    /// Whether the last view has reached its detail, by any word that has arrived.
    pub fn is_settled(&mut self, gpu: &Gpu) -> bool {
        if !self.is_settled {
            _ = gpu.device().poll(wgpu::PollType::Poll);
        }
        let word = self.inbox.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some((aim, progress)) = word {
            let rooms = self.rooms.clone();
            let has_new_error = self.answer(gpu, &progress);
            if has_new_error || self.rooms != rooms {
                // Any word that is still on its way would ask for the same again.
                self.inbox = Inbox::default();
            } else {
                self.is_settled = self.aim() == Some(aim) && progress.iter().all(|it| it.awake == 0);
            }
        }
        self.is_settled
    }

    /// Starts to read whether the rounds that have been submitted reached their detail.
    pub fn is_settled_now(&self, gpu: &Gpu) -> impl Future<Output = Result<bool>> + Send + use<> {
        let ((buffer, count), budget) = (self.refiner.progress(), self.refiner.budget);
        let (download, gpu) = (gpu.read_later::<Progress>(buffer, count), gpu.clone());
        async move {
            let progress = download.read::<Progress>(&gpu).await?;
            Ok(progress.iter().all(|it| it.awake == 0)
                && progress.iter().map(Progress::drawn_cells).sum::<u64>() <= budget)
        }
    }

    fn choose_one_level(&mut self, gpu: &Gpu, scene: &GpuScene, pixels: f64, view: &View) -> Result<()> {
        if !scene.batches.iter().any(|batch| batch.needs_one_level) {
            return Ok(());
        }
        let wanted = self.one_level.as_ref().map_or(0, |known| known.wanted);
        let known = match self.one_level.take() {
            Some(known) if known.revision == scene.revision => known,
            _ => {
                let highest = highest_level_within(scene, gpu.tuning.view_triangles);
                OneLevel { revision: scene.revision, errors: LevelErrors::new(scene)?, highest, wanted }
            }
        };
        let level_at = |strictness: f64| {
            let of_shape = |shape| strictness * magnification(&scene.frames, shape, view, pixels);
            known.errors.level_for(of_shape).unwrap_or(MAX_LEVEL)
        };
        let wanted =
            wanted.clamp(level_at(ONE_LEVEL_STRICTNESS), level_at(ONE_LEVEL_STRICTNESS * ONE_LEVEL_HYSTERESIS));
        self.one_level = Some(OneLevel { wanted, ..known });
        Ok(())
    }

    fn level(&self) -> u8 {
        self.one_level.as_ref().map_or(0, |it| it.wanted.min(it.highest))
    }

    /// Whether the budget has left the view coarser than it asked.
    pub fn is_coarsened(&self) -> bool {
        self.coarsenings > 0 || self.one_level.as_ref().is_some_and(|it| it.wanted > it.highest)
    }

    /// The grids for the present lines, with heaps `slack` times as large as those are reckoned to need.
    pub fn grids(&mut self, gpu: &Gpu, scene: &GpuScene, slack: u64) -> Grids {
        let largest = Self::largest_heap(gpu);
        self.most_room = largest / slack;
        let in_heaps = Grids::in_heaps(scene, self.level(), |batch| (slack * self.rooms[batch]).min(largest));
        Grids { cuts: Some(self.cuts().clone()), ..in_heaps }
    }

    pub fn cuts(&self) -> &cuts::Resources {
        self.refiner.cuts()
    }

    pub fn bytes(&self) -> u64 {
        self.refiner.bytes()
    }
}

/// The grids that a view would get.
pub(super) async fn grids(
    commands: &mut Commands<'_>,
    scene: &mut GpuScene,
    pixels: f64,
    view: &View,
) -> Result<Grids> {
    let mut chooser = Chooser::new(commands, scene)?;
    chooser.choose(commands, scene, (pixels, view), &Edited::default()).await?;
    Layout::sized_grids(commands, scene, chooser.cuts(), chooser.level()).await
}
