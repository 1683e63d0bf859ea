//! Slow work with files, done beside the event loop.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::mpsc::Sender;

use lissom::{Result, Warning};

use crate::settings::ModelOptions;
use crate::viewer::action::Purpose;
use crate::viewer::document::Document;
use crate::viewer::platform::{Task, file_system};
use crate::viewer::viewport::Wake;

/// What a task has finished.
pub(super) enum Done {
    /// `ticket` tells the latest request from one that it overtook.
    Read {
        ticket: u64,
        result: Result<Box<Read>>,
    },
    /// Something has happened to the open file, and then, what it has become if it differs.
    Touched,
    Changed {
        ticket: u64,
        result: Result<Option<Box<Read>>>,
    },
    /// The files chosen, if any. None if the desktop had no dialog to show.
    Dialog(Purpose, Option<Vec<PathBuf>>),
    /// What to tell the user of a file that was written, and what its format could not hold.
    Written(Result<(String, Vec<Warning>)>),
}

pub(super) enum Source {
    File(PathBuf),
    Example(&'static str),
}

/// A file that has been read.
pub(in crate::viewer) struct Read {
    pub document: Document,
    pub warnings: Vec<String>,
    /// For the terminal. The panel makes the same offer with buttons.
    pub hint: Option<String>,
}

impl Read {
    pub fn new(path: PathBuf, options: ModelOptions) -> Result<Box<Self>> {
        Self::with_progress(&Source::File(path), options, |_| ControlFlow::Continue(()))
    }

    pub(super) fn with_progress(
        source: &Source,
        options: ModelOptions,
        progress: impl FnMut(f64) -> ControlFlow<()> + Send + 'static,
    ) -> Result<Box<Self>> {
        let opened = match source {
            Source::File(path) => options.open_with_progress(&file_system(), Some(path), progress)?,
            Source::Example(name) => options.open_example(name)?,
        };
        let mut document = Document::new(opened.scene, opened.file);
        if let Source::Example(name) = source {
            document.example = name;
        }
        document.is_changed_by_options = options.changes_geometry();
        document.marks_hard_edges = opened.hint.is_some();
        Ok(Box::new(Self { document, hint: opened.hint, warnings: opened.warnings }))
    }
}

#[derive(Clone)]
pub(super) struct Worker {
    pub outbox: Sender<Done>,
    pub wake: Wake,
}

impl Worker {
    pub fn send(&self, done: Done) {
        _ = self.outbox.send(done);
        (self.wake)();
    }

    pub fn spawn(&self, work: impl AsyncFnOnce() -> Done + Send + 'static) -> Task {
        let worker = self.clone();
        Task::spawn(async move || worker.send(work().await))
    }
}
