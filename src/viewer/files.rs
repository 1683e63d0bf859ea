//! Opening and writing files from the window.

use std::path::{Path, PathBuf};

use super::action::Request;
use super::window::Viewer;
use super::worker::{Done, Opened};
use crate::Result;
use crate::cli::{ModelOptions, tell};
use crate::error::printable;
use crate::formats::{MODEL_EXTENSIONS, extension, folder_of};
use crate::rendering::save_png;

pub(super) struct Files {
    options: ModelOptions,
    /// The files that were opened together. With fewer than two, the arrow keys go through the folder.
    list: Vec<PathBuf>,
    /// The last file asked for, even if it failed, so that the arrow keys can step past it.
    cursor: Option<PathBuf>,
    ticket: u64,
    /// The name of the file on its way.
    pub opening: Option<String>,
    dialog_is_open: bool,
}

impl Files {
    pub fn new(options: ModelOptions) -> Self {
        Self { options, list: Vec::new(), cursor: None, ticket: 0, opening: None, dialog_is_open: false }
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
            Request::Open(paths) => {
                self.open(paths.first().cloned());
                self.files.list = paths;
            }
            Request::StepFile(step) => match self.files.neighbour(step) {
                Some(path) => self.open(Some(path)),
                None => self.session.note("There is no other model here. Ctrl+O opens one."),
            },
            Request::OpenDialog => {
                if !std::mem::replace(&mut self.files.dialog_is_open, true) {
                    self.worker.ask_what_to_open(self.files.folder());
                }
            }
            Request::Screenshot => self.screenshot(),
            Request::Quit => self.has_quit = true,
        }
    }

    fn open(&mut self, path: Option<PathBuf>) {
        let files = &mut self.files;
        files.ticket += 1;
        files.opening = path.as_ref().map(|path| printable(&path.file_name().unwrap_or_default().to_string_lossy()));
        files.cursor.clone_from(&path);
        self.worker.open(&self.screen.gpu, path, files.options, files.ticket);
    }

    /// A file that fails leaves the open model where it is.
    pub fn finish_opening(&mut self, ticket: u64, result: Result<Box<Opened>>) {
        if ticket != self.files.ticket {
            return;
        }
        self.files.opening = None;
        if let Some(opened) = self.report(result) {
            opened.warnings.iter().for_each(|warning| tell("warning", warning));
            self.session.open(opened.document, &opened.warnings);
            self.scene.replace(opened.tessellation);
        }
    }

    pub fn finish_dialog(&mut self, request: Option<Request>) {
        self.files.dialog_is_open = false;
        if let Some(request) = request {
            self.request(request);
        }
    }

    /// Saves the scene in the working folder, under a name that is not taken.
    fn screenshot(&mut self) {
        let picture = self.scene.screenshot(&self.session);
        let Some(picture) = self.report(picture).flatten() else { return };
        let name = PathBuf::from(self.session.document.name());
        let stem = name.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        self.worker.spawn(move || {
            let path = (1..)
                .map(|number| PathBuf::from(format!("{stem}-{number}.png")))
                .find(|path| !path.exists())
                .unwrap_or(name);
            let shown = std::path::absolute(&path).unwrap_or_else(|_| path.clone());
            Done::Said(save_png(&picture, &path).map(|()| format!("Saved {}", shown.display())))
        });
    }
}
