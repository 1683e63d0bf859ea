//! The viewer without its window: the session, the viewport that follows it, and the files that it reads and writes.

mod export;
mod figures;
mod files;
mod later;
mod reading;
mod recovery;
mod saving;
mod worker;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Weak;
use std::sync::mpsc::{self, Receiver};

use export::Export;
use figures::Figures;
use files::Files;
#[cfg(test)]
pub(super) use files::looks_cut_off;
use lissom::{Detail, Result, Warning};
use reading::Reading;
use web_time::Instant;
use winit::window::Window;
pub(super) use worker::Read;
use worker::{Done, Worker};

use super::action::{Action, Purpose, Request};
use super::devices::Devices;
use super::keys::spelled;
use super::notices::Tone;
use super::platform::{self, Task};
use super::session::Session;
use super::viewport::{Frame, Job, News, Viewport, Wake};
use crate::settings::{ViewCommand, tell};

/// What the viewer must ask before it goes on.
pub(super) enum Question {
    /// There are unsaved edits, and this would leave them.
    Unsaved(Request),
    /// There are unsaved edits, and another program has changed the file to this.
    Changed(Box<Read>),
    /// Saving would replace what another program has written.
    Overwrite,
    /// How to export, with the tolerance as it has been typed.
    Export(String),
    /// A file's name, where the desktop has no dialog for it. The last field is a name that has been queried.
    Name(Purpose, String, Option<String>),
}

/// Something slow that is under way.
pub(super) struct Activity {
    pub text: String,
    pub since: Instant,
    /// From 0 to 1, where that is known.
    pub share_done: Option<f32>,
    /// By [`Workspace::cancel_reading`].
    pub can_be_cancelled: bool,
}

pub(super) struct Workspace {
    pub session: Session,
    pub viewport: Viewport,
    pub question: Option<Question>,
    /// What the user was about to do when asked to save first.
    pub after_saving: Option<Request>,
    pub has_quit: bool,
    /// The files that were last opened or saved, the latest first.
    pub recent: Vec<PathBuf>,
    /// The parent of dialogs.
    pub window: Weak<Window>,
    files: Files,
    figures: Figures,
    worker: Worker,
    inbox: Receiver<Done>,
    /// A pick that waits for its picker, and the actions that came after it.
    waiting: VecDeque<Action>,
    exports: Vec<Export>,
    /// The tasks that write files, which the process must outlive.
    writers: Vec<Task>,
    /// Why the last job could not be drawn, so that each turn of the camera does not say it again.
    refusal: Option<lissom::Error>,
    /// When the device has been lost.
    losses: Vec<Instant>,
}

impl Workspace {
    /// Starts to open the command's files.
    pub fn new(command: &ViewCommand, devices: Devices, wake: Wake) -> Self {
        let (outbox, inbox) = mpsc::channel();
        let mut workspace = Self {
            session: Session::new(command),
            viewport: Viewport::new(devices, wake.clone()),
            question: None,
            after_saving: None,
            has_quit: false,
            recent: Vec::new(),
            window: Weak::new(),
            files: Files::new(command),
            figures: Figures::default(),
            worker: Worker { outbox, wake },
            inbox,
            waiting: VecDeque::new(),
            exports: Vec::new(),
            writers: Vec::new(),
            refusal: None,
            losses: Vec::new(),
        };
        workspace.request(Request::Open(command.files.clone()));
        workspace
    }

    /// Carries out actions in order, and has the viewport follow. Those after a pick wait until it has been made, since
    /// they may act on what it selects.
    pub fn act(&mut self, actions: impl IntoIterator<Item = Action>) {
        self.waiting.extend(actions);
        while let Some(action) = self.waiting.pop_front() {
            if matches!(action, Action::Ask(Request::Pick(_))) && self.must_wait_for_picker() {
                self.waiting.push_front(action);
                break;
            }
            if let Some(request) = self.session.act(action) {
                self.request(request);
            }
        }
        self.show_session();
    }

    /// Poses a scene that is playing as it should be `now`. While the user `is_aiming`, and until the pick is made, it
    /// holds the pose that they saw, so that a click takes what was under the pointer.
    pub fn advance(&mut self, now: Instant, is_aiming: bool) {
        let shown = self.viewport.frame_of(self.session.document.version());
        let held = shown.filter(|_| is_aiming || !self.waiting.is_empty());
        self.session.advance(now, held.and_then(|frame| frame.job.version.scene.time()));
    }

    /// Where nothing of the document is on show, there is nothing to pick.
    fn must_wait_for_picker(&mut self) -> bool {
        self.show_session();
        if self.viewport.frame_of(self.session.document.version()).is_none() || self.viewport.has_failed() {
            return false;
        }
        self.viewport.ask_for_picker();
        self.viewport.current_picker().is_none()
    }

    fn show_session(&mut self) {
        let session = &self.session;
        if !session.document.is_empty() {
            let (version, style) = session.picture();
            self.viewport.show(Job {
                version,
                detail: session.wanted_detail(),
                view: session.view(),
                style,
                tinted: session.tinted_parts(),
                background: session.background,
            });
        }
    }

    pub fn request(&mut self, request: Request) {
        match request {
            Request::Pick(query) => {
                let picker = self.viewport.current_picker();
                if let Some(action) = picker.and_then(|picker| self.session.answer(query, picker)) {
                    self.session.act(action);
                }
            }
            Request::Export | Request::Save | Request::Dialog(Purpose::SaveAs) if self.session.document.is_empty() => {
                self.session.note(spelled("There is no model yet. Ctrl+O opens one."));
            }
            Request::Export if self.session.is_all_hidden() => {
                self.session.note("Everything is hidden, so there is nothing to export. U shows it.");
            }
            Request::Export => self.question = Some(Question::Export(self.session.export_tolerance().to_string())),
            Request::Dialog(purpose) => self.open_dialog(purpose),
            Request::Save => self.save(false),
            Request::Screenshot => {
                self.show_session();
                self.viewport.ask_for_screenshot();
            }
            Request::Quit if !platform::CAN_QUIT => {}
            _ if self.session.document.is_modified() => self.question = Some(Question::Unsaved(request)),
            _ => self.leave(request),
        }
    }

    /// Takes in whatever the tasks have finished.
    pub fn receive(&mut self) {
        while let Some(news) = self.viewport.news() {
            self.hear(news);
        }
        while let Ok(done) = self.inbox.try_recv() {
            match done {
                Done::Read { ticket, result } => self.finish_opening(ticket, result),
                Done::Dialog(purpose, paths) => self.finish_dialog(purpose, paths),
                Done::Touched => self.look_at_file(),
                Done::Changed { ticket, result } => self.finish_looking(ticket, result),
                Done::Written(result) => {
                    if let Some((text, warnings)) = self.report(result) {
                        self.announce(text, &warnings);
                    }
                }
            }
        }
        self.exports.retain(Export::is_under_way);
        self.writers.retain(|writer| !writer.is_finished());
        self.act([]);
    }

    fn hear(&mut self, news: News) {
        match news {
            News::Frame => self.follow_frame(),
            News::Screenshot(picture) => self.save_screenshot(picture),
            // A loss is told of once, when it has been mended or cannot be.
            News::Refused(_) | News::Failed(_) if self.viewport.is_lost() => {}
            News::Refused(error) => {
                if self.refusal.replace(error.clone()).as_ref() != Some(&error) {
                    self.report::<()>(Err(error));
                }
                if !self.session.is_adaptive() {
                    self.session.set_level(None);
                }
            }
            News::Failed(error) => _ = self.report::<()>(Err(error)),
        }
    }

    fn follow_frame(&mut self) {
        if let Some(refusal) = self.refusal.take() {
            self.session.notices.remove(&refusal.to_string());
        }
        let Some(frame) = self.viewport.frame() else { return };
        self.session.shown_level = frame.counts.typical_level;
        if let (Some(highest), Detail::Level(level)) = (frame.lowered_level, frame.job.detail)
            && self.session.detail.level == Some(level)
            && self.session.document.version().structure == frame.job.version.structure
        {
            self.session.set_level(Some(highest));
            let text = format!("Level {level} would not fit the viewer's memory budget, so this is level {highest}.");
            self.session.note(text);
        }
    }

    /// Shows an error in the window, and on the terminal.
    pub fn report<T>(&mut self, result: Result<T>) -> Option<T> {
        let show = |error: &lissom::Error| {
            tell("error", error);
            self.session.notices.add(Tone::Error, error);
        };
        result.inspect_err(show).ok()
    }

    /// Says that a file has been written, and what was left out of it.
    fn announce(&mut self, text: String, warnings: &[Warning]) {
        self.session.notices.clear();
        for warning in warnings {
            tell("warning", warning);
            self.session.notices.add(Tone::Warning, warning);
        }
        if self.report(platform::deliver_files()).is_some() {
            self.session.note(text);
        }
    }

    /// Whether a file is being read, or has yet to give its first picture.
    pub fn is_opening(&self) -> bool {
        let is_unseen = self.viewport.frame_of(self.session.document.version()).is_none();
        self.files.reading.is_some() || is_unseen && self.viewport.activity().is_some()
    }

    pub fn activities(&self) -> Vec<Activity> {
        let unmeasured = |text, since| Activity { text, since, share_done: None, can_be_cancelled: false };
        let reading = self.files.reading.iter().map(Reading::activity);
        let name = self.session.document.marked_name();
        let drawing = self.viewport.activity().map(|(doing, since)| unmeasured(format!("{doing} {name}"), since));
        reading.chain(drawing).chain(self.exports.iter().map(Export::activity)).collect()
    }

    /// None while the picture is behind the session, so that a title never has the count of another level.
    pub fn title(&self) -> Option<String> {
        let document = &self.session.document;
        if self.viewport.frame_of(document.version()).is_none() {
            let doing = self.activities().into_iter().next().map(|activity| activity.text + "…");
            return Some(format!("{} · lissom", doing.unwrap_or_else(|| document.marked_name())));
        }
        // The picture of a scene that is playing is always a pose behind.
        let frame = if self.session.player.is_playing() {
            let is_of_session = |frame: &&Frame| {
                frame.job.version.revision == document.version().revision
                    && frame.job.detail == self.session.wanted_detail()
            };
            self.viewport.frame().filter(is_of_session)
        } else {
            self.viewport.current_frame()
        };
        let counts = frame?.counts;
        let level = match self.session.detail.level {
            Some(level) => format!("level {level}"),
            None => format!("adaptive, {}", counts.levels_text()),
        };
        Some(format!("{} · {level} · {} triangles · lissom", document.marked_name(), counts.triangles))
    }

    /// Waits for the files that are being written, and returns the first error among them.
    pub fn finish(self) -> Result<()> {
        for export in &self.exports {
            tell("note", &format!("{} goes on until it is done, or until Ctrl+C", export.activity().text));
        }
        self.writers.into_iter().for_each(Task::join);
        self.figures.preview.finish();
        self.viewport.finish();
        for done in self.inbox.try_iter() {
            if let Done::Written(result) = done {
                result?.1.iter().for_each(|warning| tell("warning", warning));
            }
        }
        Ok(())
    }
}
