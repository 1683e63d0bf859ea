//! Opening files from the window, and following the open one as other programs change it.

use std::path::{Path, PathBuf};

use lissom::{Error, FileAction, Result};

use super::reading::Reading;
use super::worker::{Done, Read, Source};
use super::{Question, Workspace};
use crate::settings::{BUILT_IN_NAME, ModelOptions, PartOptions, ViewCommand, tell};
use crate::viewer::action::{Purpose, Request};
use crate::viewer::document::name_of;
use crate::viewer::keys::spelled;
use crate::viewer::notices::Tone;
use crate::viewer::platform::{self, Watcher, folder_of};

const STALE: &str = "The file has changed and cannot be read, so this is the last good model";
const MOST_RECENT: usize = 10;
/// Files that serve a model, and are often chosen along with it.
const COMPANIONS: [&str; 9] = ["bin", "bmp", "jpeg", "jpg", "mtl", "png", "tga", "tif", "tiff"];

#[derive(Default)]
pub(super) struct Files {
    options: ModelOptions,
    /// For the first file that opens.
    parts: PartOptions,
    /// The files that were opened together. With fewer than two, the arrow keys go through the folder.
    list: Vec<PathBuf>,
    /// The last file asked for, even if it failed, so that the arrow keys can step past it.
    cursor: Option<PathBuf>,
    ticket: u64,
    /// The open document's revision when another file was asked for.
    left_at: u64,
    pub reading: Option<Reading>,
    dialog_is_open: bool,
    watcher: Option<Watcher>,
}

impl Files {
    pub fn new(command: &ViewCommand) -> Self {
        Self { options: command.model, parts: command.parts.clone(), ..Self::default() }
    }

    fn folder(&self) -> PathBuf {
        let folder = self.cursor.as_deref().map_or(Path::new("."), folder_of);
        std::path::absolute(folder).unwrap_or_else(|_| folder.to_owned())
    }

    fn neighbour(&self, step: isize) -> Option<PathBuf> {
        let cursor = self.cursor.as_ref()?;
        let mut list = self.list.clone();
        if list.len() < 2 {
            let extensions = FileAction::Open.extensions();
            let is_model = |path: &PathBuf| has_extension(path, &extensions);
            let entries = std::fs::read_dir(folder_of(cursor)).ok()?.flatten();
            list = entries.map(|entry| cursor.with_file_name(entry.file_name())).filter(is_model).collect();
            list.push(cursor.clone());
            list.sort();
            list.dedup();
        }
        let place = list.iter().position(|path| path == cursor)? as isize;
        Some(list[(place + step).rem_euclid(list.len() as isize) as usize].clone()).filter(|next| next != cursor)
    }
}

impl Workspace {
    /// Carries out a request that leaves the open model, without asking.
    pub fn leave(&mut self, request: Request) {
        match request {
            Request::Open(mut paths) => {
                if !paths.iter().all(|path| has_extension(path, &COMPANIONS)) {
                    paths.retain(|path| !has_extension(path, &COMPANIONS));
                }
                self.open(paths.first().cloned().map_or(Source::Example(BUILT_IN_NAME), Source::File));
                self.files.list = paths;
            }
            Request::OpenExample(name) => self.open(Source::Example(name)),
            Request::StepFile(step) => match self.files.neighbour(step) {
                Some(path) => self.open(Source::File(path)),
                None => self.session.note(spelled("There is no other model here. Ctrl+O opens one.")),
            },
            _ => self.has_quit = true,
        }
    }

    fn open(&mut self, source: Source) {
        let files = &mut self.files;
        files.ticket += 1;
        files.cursor = None;
        let name = match &source {
            Source::File(path) => name_of(files.cursor.insert(path.clone())),
            Source::Example(name) => name.to_string(),
        };
        let progress = files.reading.insert(Reading::new(name)).listener();
        files.left_at = self.session.document.version().revision;
        let (options, ticket) = (files.options, files.ticket);
        self.worker.spawn(async move || {
            loop {
                let result = Read::with_progress(&source, options, progress.clone());
                if !platform::fetch_missing().await {
                    return Done::Read { ticket, result };
                }
            }
        });
    }

    /// Leaves the open model where it is.
    pub fn cancel_reading(&mut self) {
        let Some(reading) = self.files.reading.take() else { return };
        self.files.ticket += 1;
        self.session.note(format!("{} was not opened. {}", reading.name, spelled("Ctrl+O opens another model.")));
    }

    /// A file that fails leaves the open model where it is.
    pub(super) fn finish_opening(&mut self, ticket: u64, result: Result<Box<Read>>) {
        if ticket != self.files.ticket {
            return;
        }
        self.files.reading = None;
        let Some(read) = self.report(result) else { return };
        if self.session.document.is_modified() && self.session.document.version().revision != self.files.left_at {
            // The model was edited while the file was on its way.
            let path = read.document.path().map(Path::to_owned);
            return self
                .request(path.map_or(Request::OpenExample(read.document.example), |it| Request::Open(vec![it])));
        }
        read.warnings.iter().chain(&read.hint).for_each(|warning| tell("warning", warning));
        self.waiting.clear();
        let (mut document, parts) = (read.document, std::mem::take(&mut self.files.parts));
        let hidden = parts.hidden_nodes(document.scene()).and_then(|nodes| document.hide(&nodes.into()));
        self.session.open(document, &read.warnings);
        self.report(hidden);
        self.watch();
    }

    /// Follows the document's file, and lists it among the recent ones.
    pub(super) fn watch(&mut self) {
        if !platform::file_system().is_disk() {
            return;
        }
        if let Some(path) = self.session.document.path().and_then(|path| std::path::absolute(path).ok()) {
            self.recent.retain(|other| *other != path);
            self.recent.insert(0, path);
            self.recent.truncate(MOST_RECENT);
        }
        let worker = self.worker.clone();
        let path = self.session.document.path();
        self.files.watcher = path.and_then(|path| platform::watch(path, move || worker.send(Done::Touched)));
    }

    /// A look that is under way would take what has just been saved for another program's work.
    pub(super) fn stop_looking(&mut self) {
        if self.files.reading.is_none() {
            self.files.ticket += 1;
        }
    }

    pub(super) fn look_at_file(&mut self) {
        let Some(file) = self.session.document.file.clone().filter(|_| self.files.reading.is_none()) else { return };
        self.files.ticket += 1;
        let (options, ticket) = (self.files.options, self.files.ticket);
        let look = move || match file.changed_contents()? {
            None => Ok(None),
            Some(now) if looks_cut_off(&now, file.contents()) => {
                Err(Error::new("it stops in the middle of a line. If it is whole, open it again"))
            }
            Some(_) => Read::new(file.path().to_owned(), options).map(Some),
        };
        self.worker.spawn(async move || Done::Changed { ticket, result: look() });
    }

    pub(super) fn finish_looking(&mut self, ticket: u64, result: Result<Option<Box<Read>>>) {
        match result {
            _ if ticket != self.files.ticket => {}
            Ok(None) => self.session.notices.remove(STALE),
            Ok(Some(read)) if self.session.document.is_modified() => {
                self.question.get_or_insert(Question::Changed(read));
            }
            Ok(Some(read)) => self.reload(*read),
            Err(error) => {
                let text = format!("{STALE}: {error}");
                tell("warning", &text);
                self.session.notices.add(Tone::Error, text);
            }
        }
    }

    pub fn reload(&mut self, read: Read) {
        self.waiting.clear();
        self.session.replace(read.document, &read.warnings);
        self.session.note("Reloaded, since another program changed the file.");
    }

    fn suggestion(&self, purpose: Purpose) -> PathBuf {
        let document = &self.session.document;
        let name = match (purpose, document.best_extension()) {
            (Purpose::Open, _) => String::new(),
            (Purpose::Export, _) => format!("{}-mesh.{}", document.stem(), self.session.export_format()),
            // A stage is never written over, since only some of it is read.
            (Purpose::SaveAs, "usda") => document.stem() + "-edited.usda",
            (Purpose::SaveAs, _) => document.stem() + ".obj",
        };
        self.files.folder().join(name)
    }

    pub(super) fn open_dialog(&mut self, purpose: Purpose) {
        if !std::mem::replace(&mut self.files.dialog_is_open, true) {
            let (parent, extensions) = (self.window.upgrade(), self.session.extensions_for(purpose));
            let chosen = platform::choose_files(parent.as_deref(), purpose, &self.suggestion(purpose), &extensions);
            self.worker.spawn(async move || Done::Dialog(purpose, chosen().await));
        }
    }

    /// `paths` is None if the desktop had no dialog to show.
    pub fn finish_dialog(&mut self, purpose: Purpose, paths: Option<Vec<PathBuf>>) {
        self.files.dialog_is_open = false;
        let Some(paths) = paths else {
            self.question = Some(Question::Name(purpose, self.suggestion(purpose).display().to_string(), None));
            return;
        };
        match (purpose, paths.first().cloned()) {
            (_, None) => self.after_saving = None,
            (Purpose::Open, _) => self.request(Request::Open(paths)),
            (Purpose::SaveAs, Some(path)) => self.save_as(&path),
            (Purpose::Export, Some(path)) => self.export(path),
        }
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// Whether a file has shrunk, and stops inside a line where it did not before. Some editors drop the last line's end,
/// so a last line that is as it was counts as whole.
pub(in crate::viewer) fn looks_cut_off(now: &[u8], before: &[u8]) -> bool {
    let [last_now, last_before] = [now, before].map(|text| text.trim_ascii_end().rsplit(|&byte| byte == b'\n').next());
    now.len() < before.len() && before.ends_with(b"\n") && !now.ends_with(b"\n") && last_now != last_before
}
