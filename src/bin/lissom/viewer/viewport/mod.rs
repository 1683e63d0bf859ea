//! The picture of the scene. A task of its own builds topology, compiles shaders, tessellates and draws, and the
//! window shows the last picture that it finished. So nothing here waits, and a change to the panel draws no surface.

mod handover;
mod job;
mod painter;
mod task;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};

use futures_channel::mpsc::{UnboundedSender, unbounded};
use futures_lite::FutureExt;
pub(super) use job::{Counts, Frame, Job};
use lissom::{Error, Picker, Picture, View};
use painter::Painter;
use task::{Order, Report};
use web_time::Instant;

use super::devices::Devices;
use super::document::Version;
use super::platform::Task;

/// Has the event loop look for news.
pub(super) type Wake = Arc<dyn Fn() + Send + Sync>;

/// What the viewport has to tell.
pub(super) enum News {
    /// There is a new [`Viewport::frame`].
    Frame,
    /// The newest job could not be drawn.
    Refused(Error),
    /// A picker or a screenshot could not be made.
    Failed(Error),
    Screenshot(Picture),
}

pub(super) struct Viewport {
    pub devices: Devices,
    orders: UnboundedSender<Order>,
    reports: Receiver<Report>,
    task: Task,
    is_tessellating: Arc<AtomicBool>,
    /// The newest job, and its serial number.
    job: Option<Job>,
    serial: u64,
    /// When the wait for the next picture began. None once the newest job is done.
    busy_since: Option<Instant>,
    /// Whether something has gone wrong with the newest job, so that no picker will come for it.
    has_failed: bool,
    has_asked_for_picker: bool,
    has_crashed: bool,
    frame: Option<Box<Frame>>,
    /// With the job that it was made for.
    picker: Option<(Box<Job>, Box<Picker>)>,
}

impl Viewport {
    pub fn new(devices: Devices, wake: Wake) -> Self {
        let ((orders, inbox), (outbox, reports)) = (unbounded(), mpsc::channel());
        let is_tessellating = Arc::new(AtomicBool::new(false));
        let (own_devices, own_flag) = (devices.clone(), Arc::clone(&is_tessellating));
        let task = Task::spawn(async move || {
            let report = |report| {
                _ = outbox.send(report);
                wake();
            };
            // wgpu meets some losses of the device with a panic.
            let run = async { task::run(Painter::new(own_devices), inbox, &own_flag, report).await };
            _ = std::panic::AssertUnwindSafe(run).catch_unwind().await;
            drop(outbox);
            wake();
        });
        Self {
            devices,
            orders,
            reports,
            task,
            is_tessellating,
            job: None,
            serial: 0,
            busy_since: None,
            has_failed: false,
            has_asked_for_picker: false,
            has_crashed: false,
            frame: None,
            picker: None,
        }
    }

    /// Asks for a picture, unless it is the one last asked for.
    pub fn show(&mut self, job: Job) {
        if self.job.as_ref() != Some(&job) {
            self.serial += 1;
            self.is_tessellating.fetch_or(self.busy_since.is_none(), Ordering::Relaxed);
            _ = self.orders.unbounded_send(Order::Draw(self.serial, Box::new(job.clone())));
            self.job = Some(job);
            self.busy_since.get_or_insert_with(Instant::now);
            self.has_failed = false;
            self.has_asked_for_picker = false;
        }
    }

    /// Asks for a picker for the newest job, unless there is one.
    pub fn ask_for_picker(&mut self) {
        if self.current_picker().is_none() && !std::mem::replace(&mut self.has_asked_for_picker, true) {
            _ = self.orders.unbounded_send(Order::MakePicker);
        }
    }

    pub fn ask_for_screenshot(&self) {
        _ = self.orders.unbounded_send(Order::Screenshot);
    }

    /// Takes in what the task has finished, up to the next thing worth telling.
    pub fn news(&mut self) -> Option<News> {
        loop {
            let report = self.reports.try_recv();
            self.has_crashed = matches!(report, Err(mpsc::TryRecvError::Disconnected));
            match report.ok()? {
                Report::Drawn(serial, Ok(frame)) => {
                    self.busy_since = (serial != self.serial).then(Instant::now);
                    self.frame = Some(frame);
                    return Some(News::Frame);
                }
                Report::Drawn(serial, Err(error)) if serial == self.serial => {
                    self.busy_since = None;
                    self.has_failed = true;
                    let origin = self.job.as_ref().map(|job| job.version.origin);
                    self.frame.take_if(|frame| Some(frame.job.version.origin) != origin);
                    return Some(News::Refused(error));
                }
                Report::Drawn(..) => {}
                Report::Picker(job, Ok(picker)) => {
                    if let Some((_, old)) = self.picker.replace((job, picker)) {
                        _ = self.orders.unbounded_send(Order::Reuse(old));
                    }
                }
                Report::Picker(job, Err(error)) => {
                    self.has_failed |= self.job.as_ref() == Some(&job);
                    return Some(News::Failed(error));
                }
                Report::Screenshot(picture) => return Some(picture.map_or_else(News::Failed, News::Screenshot)),
            }
        }
    }

    /// The last picture that was finished.
    pub fn frame(&self) -> Option<&Frame> {
        self.frame.as_deref()
    }

    /// The same, if it shows some version of the same document.
    pub fn frame_of(&self, version: &Version) -> Option<&Frame> {
        self.frame().filter(|frame| frame.job.version.origin == version.origin)
    }

    /// The same, if it is the one last asked for.
    pub fn current_frame(&self) -> Option<&Frame> {
        self.frame().filter(|frame| self.busy_since.is_none() && Some(&frame.job) == self.job.as_ref())
    }

    /// The last picker that was made, if it is for some version of the same document in the same pose, with its view.
    pub fn picker_of(&self, version: &Version) -> Option<(&Picker, View)> {
        let (job, picker) = self.picker.as_ref().filter(|(job, _)| job.version.origin == version.origin)?;
        (job.version.scene.time() == version.scene.time()).then_some((picker, job.view))
    }

    /// The picker for the scene, the detail and the view of the newest job.
    pub fn current_picker(&self) -> Option<&Picker> {
        let ((made_for, picker), job) = (self.picker.as_ref()?, self.job.as_ref()?);
        (made_for.version == job.version && made_for.detail == job.detail && made_for.view == job.view)
            .then_some(picker)
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// What it is doing, and since when.
    pub fn activity(&self) -> Option<(&'static str, Instant)> {
        let doing = if self.is_tessellating.load(Ordering::Relaxed) { "Tessellating" } else { "Drawing" };
        self.busy_since.map(|since| (doing, since))
    }

    /// Whether only new devices will do.
    pub fn is_lost(&self) -> bool {
        self.has_crashed || self.devices.is_either_lost()
    }

    /// Waits for the job in hand, since a driver may crash if the process ends under it.
    pub fn finish(self) {
        drop(self.orders);
        self.task.join();
    }
}
