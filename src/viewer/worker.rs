//! Slow work, done off the event thread.

use std::path::PathBuf;

use winit::event_loop::EventLoopProxy;

use super::action::Request;
use super::document::Document;
use super::scene::Statistics;
use crate::cli::ModelOptions;
use crate::formats::MODEL_EXTENSIONS;
use crate::{Gpu, Result, Tessellation};

/// What a thread has finished.
pub(super) enum Done {
    /// `ticket` tells the latest request from one that it overtook.
    Opened {
        ticket: u64,
        result: Result<Box<Opened>>,
    },
    /// A dialog has closed, perhaps with a choice.
    Dialog(Option<Request>),
    Counted(Statistics),
    /// Something to tell the user.
    Said(Result<String>),
}

pub(super) struct Opened {
    pub document: Document,
    pub warnings: Vec<String>,
    pub tessellation: Tessellation,
}

#[derive(Clone)]
pub(super) struct Worker(pub EventLoopProxy<Done>);

impl Worker {
    pub fn spawn(&self, work: impl FnOnce() -> Done + Send + 'static) {
        let proxy = self.0.clone();
        std::thread::spawn(move || _ = proxy.send_event(work()));
    }

    /// Reads a file, or with none the built-in model, and builds its topology.
    pub fn open(&self, gpu: &Gpu, path: Option<PathBuf>, options: ModelOptions, ticket: u64) {
        let gpu = gpu.clone();
        let open = move || {
            let loaded = options.load(path.as_deref())?;
            let tessellation = Tessellation::empty(&gpu, &loaded.model)?;
            Ok(Box::new(Opened {
                document: Document::new(loaded.model, path),
                warnings: loaded.warnings,
                tessellation,
            }))
        };
        self.spawn(move || Done::Opened { ticket, result: open() });
    }

    pub fn ask_what_to_open(&self, folder: PathBuf) {
        let dialog = rfd::AsyncFileDialog::new().set_directory(folder).add_filter("Models", MODEL_EXTENSIONS);
        let chosen = dialog.add_filter("All files", &["*"]).pick_files();
        self.spawn(|| {
            let files = pollster::block_on(chosen);
            Done::Dialog(files.map(|files| Request::Open(files.iter().map(|file| file.path().to_owned()).collect())))
        });
    }
}
