//! Slow work, done off the event thread.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::time::{Duration, Instant};

use winit::event_loop::EventLoopProxy;

use super::action::Purpose;
use super::document::Document;
use super::scene::Statistics;
use crate::io::{CAGE_EXTENSIONS, MODEL_EXTENSIONS, folder_of};
use crate::settings::ModelOptions;
use crate::{Gpu, Result, Tessellation};

/// What a thread has finished.
pub(super) enum Done {
    /// `ticket` tells the latest request from one that it overtook.
    Opened {
        ticket: u64,
        result: Result<Box<Opened>>,
    },
    /// Something has happened to the open file, and then, what it has become if it differs.
    Touched,
    Changed {
        ticket: u64,
        result: Result<Option<Box<Opened>>>,
    },
    /// The files chosen, if any. None if the desktop had no dialog to show.
    Dialog(Purpose, Option<Vec<PathBuf>>),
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

    /// `suggestion` is the file that the dialog starts at.
    pub fn choose(&self, purpose: Purpose, suggestion: &Path) {
        let extensions: Vec<&str> = match purpose {
            Purpose::Open => MODEL_EXTENSIONS.into(),
            Purpose::SaveAs => CAGE_EXTENSIONS.into(),
            Purpose::Export => crate::FileAction::Export.extensions(),
        };
        let dialog = rfd::AsyncFileDialog::new()
            .set_title(purpose.title())
            .set_directory(folder_of(suggestion))
            .add_filter("Models", &extensions);
        let chosen: Pin<Box<dyn Future<Output = _> + Send>> = if purpose == Purpose::Open {
            Box::pin(dialog.add_filter("All files", &["*"]).pick_files())
        } else {
            let file = dialog.set_file_name(suggestion.file_name().unwrap_or_default().to_string_lossy()).save_file();
            Box::pin(async { file.await.map(|file| vec![file]) })
        };
        self.spawn(move || {
            let start = Instant::now();
            let paths: Vec<_> =
                pollster::block_on(chosen).into_iter().flatten().map(|file| file.path().to_owned()).collect();
            // A dialog that cannot open looks like one that was cancelled, but for how soon it answers.
            let was_shown = !paths.is_empty() || start.elapsed() > Duration::from_millis(400);
            Done::Dialog(purpose, was_shown.then_some(paths))
        });
    }
}

impl Opened {
    /// Reads a file, or with none the built-in model, and builds its topology.
    pub fn read(gpu: &Gpu, path: Option<PathBuf>, options: ModelOptions) -> Result<Box<Self>> {
        let loaded = options.load(path.as_deref())?;
        let tessellation = Tessellation::new(gpu, &loaded.model, crate::Detail::Level(0))?;
        let document = Document::new(loaded.model, path.map(|path| (path, loaded.original)));
        Ok(Box::new(Self { document, warnings: loaded.warnings, tessellation }))
    }
}

pub(super) struct Loaded {
    pub model: crate::Model,
    pub warnings: Vec<String>,
    pub original: crate::io::Original,
}

impl ModelOptions {
    pub(super) fn load(&self, path: Option<&Path>) -> Result<Loaded> {
        let opened = self.open(path)?;
        let bytes = opened.file.map_or_else(Vec::new, |file| file.contents().to_vec());
        let as_read = Self::default().open(path)?.scene.flattened()?;
        let original = crate::io::Original::read(bytes, as_read);
        Ok(Loaded { model: opened.scene.flattened()?, warnings: opened.warnings, original })
    }
}
