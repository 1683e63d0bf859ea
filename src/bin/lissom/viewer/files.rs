//! Opening files from the window, and following the open one as other programs change it.

use std::path::{Path, PathBuf};

use super::action::{Purpose, Request};
use super::notices::Tone;
use super::questions::Question;
use super::watcher;
use super::window::Viewer;
use super::worker::{Done, Opened};
use crate::Result;
use crate::error::{bail, printable};
use crate::io::{MODEL_EXTENSIONS, extension, folder_of, read_file};
use crate::settings::{ModelOptions, tell};

const STALE: &str = "The file has changed and cannot be read, so this is the last good model";

#[derive(Default)]
pub(super) struct Files {
    options: ModelOptions,
    /// The files that were opened together. With fewer than two, the arrow keys go through the folder.
    list: Vec<PathBuf>,
    /// The last file asked for, even if it failed, so that the arrow keys can step past it.
    cursor: Option<PathBuf>,
    ticket: u64,
    /// The open document's revision when another file was asked for.
    left_at: u64,
    /// The name of the file on its way.
    pub opening: Option<String>,
    dialog_is_open: bool,
    pub question: Option<Question>,
    /// What the user was about to do when asked to save first.
    pub after_saving: Option<Request>,
    watcher: Option<notify::RecommendedWatcher>,
}

impl Files {
    pub fn new(options: ModelOptions) -> Self {
        Self { options, ..Self::default() }
    }

    fn folder(&self) -> PathBuf {
        let folder = self.cursor.as_deref().map_or(Path::new("."), folder_of);
        std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned())
    }

    fn neighbour(&self, step: isize) -> Option<PathBuf> {
        let cursor = self.cursor.as_ref()?;
        let mut list = self.list.clone();
        if list.len() < 2 {
            let entries = std::fs::read_dir(folder_of(cursor))
                .ok()?
                .flatten()
                .map(|entry| cursor.with_file_name(entry.file_name()));
            list = entries
                .filter(|path| MODEL_EXTENSIONS.contains(&extension(path).as_str()))
                .chain([cursor.clone()])
                .collect();
            list.sort();
            list.dedup();
        }
        let place = list.iter().position(|path| path == cursor)? as isize;
        Some(list[(place + step).rem_euclid(list.len() as isize) as usize].clone()).filter(|next| next != cursor)
    }
}

impl Viewer {
    pub fn request(&mut self, request: Request) {
        match request {
            Request::Dialog(purpose) => {
                if !std::mem::replace(&mut self.files.dialog_is_open, true) {
                    self.worker.choose(purpose, &self.suggestion(purpose));
                }
            }
            Request::Save => self.save(false),
            Request::Screenshot => self.screenshot(),
            _ if self.session.document.is_modified() => self.files.question = Some(Question::Unsaved(request)),
            _ => self.leave(request),
        }
    }

    /// Carries out a request that leaves the open model, without asking.
    pub fn leave(&mut self, request: Request) {
        match request {
            Request::Open(paths) => {
                self.open(paths.first().cloned());
                self.files.list = paths;
            }
            Request::StepFile(step) => match self.files.neighbour(step) {
                Some(path) => self.open(Some(path)),
                None => self.session.note("There is no other model here. Ctrl+O opens one."),
            },
            _ => self.has_quit = true,
        }
    }

    fn open(&mut self, path: Option<PathBuf>) {
        let files = &mut self.files;
        files.ticket += 1;
        files.opening = path.as_ref().map(|path| printable(&path.file_name().unwrap_or_default().to_string_lossy()));
        files.cursor.clone_from(&path);
        files.left_at = self.session.document.revision();
        let (gpu, options, ticket) = (self.screen.gpu.clone(), files.options, files.ticket);
        self.worker.spawn(move || Done::Opened { ticket, result: Opened::read(&gpu, path, options) });
    }

    /// A file that fails leaves the open model where it is.
    pub fn finish_opening(&mut self, ticket: u64, result: Result<Box<Opened>>) {
        if ticket != self.files.ticket {
            return;
        }
        self.files.opening = None;
        let Some(opened) = self.report(result) else { return };
        if self.session.document.is_modified() && self.session.document.revision() != self.files.left_at {
            // The model was edited while the file was on its way.
            return self.request(Request::Open(opened.document.path.into_iter().collect()));
        }
        opened.warnings.iter().for_each(|warning| tell("warning", warning));
        self.session.open(opened.document, &opened.warnings);
        self.scene.replace(opened.tessellation);
        self.pointer = Default::default();
        self.watch();
    }

    pub fn watch(&mut self) {
        self.files.watcher = self.session.document.path.as_ref().and_then(|path| watcher::watch(path, &self.worker));
    }

    pub fn look_at_file(&mut self) {
        let Some(path) = self.session.document.path.clone().filter(|_| self.files.opening.is_none()) else { return };
        self.files.ticket += 1;
        let (gpu, options, ticket, known) =
            (self.screen.gpu.clone(), self.files.options, self.files.ticket, self.session.document.on_disk.clone());
        let look = move || match read_file(&path)? {
            now if now == *known => Ok(None),
            now if watcher::looks_cut_off(&now, &known) => {
                bail!("it stops in the middle of a line. If it is whole, open it again")
            }
            _ => Opened::read(&gpu, Some(path), options).map(Some),
        };
        self.worker.spawn(move || Done::Changed { ticket, result: look() });
    }

    pub fn finish_looking(&mut self, ticket: u64, result: Result<Option<Box<Opened>>>) {
        match result {
            _ if ticket != self.files.ticket => {}
            Ok(None) => self.session.notices.remove(STALE),
            Ok(Some(opened)) if self.session.document.is_modified() => {
                _ = self.files.question.get_or_insert(Question::Changed(opened))
            }
            Ok(Some(opened)) => self.reload(*opened),
            Err(error) => {
                let text = format!("{STALE}: {error}");
                tell("warning", &text);
                self.session.notices.add(Tone::Error, text);
            }
        }
    }

    pub fn reload(&mut self, opened: Opened) {
        self.session.replace(opened.document, &opened.warnings);
        self.scene.replace(opened.tessellation);
        self.pointer = Default::default();
        self.session.note("Reloaded, since another program changed the file.");
    }

    fn suggestion(&self, purpose: Purpose) -> PathBuf {
        let ending = if purpose == Purpose::Export { "-mesh.obj" } else { ".obj" };
        self.files.folder().join(self.stem() + ending)
    }

    pub fn ask_for_name(&mut self, purpose: Purpose) {
        self.files.dialog_is_open = false;
        self.files.question = Some(Question::Name(purpose, self.suggestion(purpose).display().to_string(), None));
    }

    pub fn finish_dialog(&mut self, purpose: Purpose, paths: Vec<PathBuf>) {
        self.files.dialog_is_open = false;
        match (purpose, paths.first().cloned()) {
            (_, None) => self.files.after_saving = None,
            (Purpose::Open, _) => self.request(Request::Open(paths)),
            (Purpose::SaveAs, Some(path)) => self.save_as(&path),
            (Purpose::Export, Some(path)) => self.export(path),
        }
    }
}
