//! The open model, its history, and the file that it belongs to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::edit::Edit;
use crate::Result;
use crate::error::printable;
use crate::io::{Original, is_same_file, read_file, write_bytes};
use crate::scene::Model;
use crate::settings::BUILT_IN_NAME;

/// Steps share all that they do not change, so even a large model can keep this many.
const MOST_STEPS: usize = 200;

#[derive(Default)]
pub(super) struct Document {
    model: Model,
    undone: Vec<Model>,
    earlier: Vec<Model>,
    /// Whether the next edit is part of the last step, as in a drag.
    is_step_open: bool,
    /// Goes up whenever the model changes.
    revision: u64,
    /// The model as it was opened or last saved, and whether it differs from that now.
    saved: Model,
    is_modified: bool,
    /// None for the built-in model.
    pub path: Option<PathBuf>,
    /// What edits are written into. It stays as it was opened, so undoing them all gives back the very same bytes.
    original: Option<Original>,
    /// What the file held when it was last read or written.
    pub on_disk: Arc<Vec<u8>>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Saving {
    Done,
    /// The model cannot go into the file that it came from.
    NeedsAName,
    /// Another program has changed the file, and nothing was written.
    Conflict,
}

impl Document {
    pub fn new(model: Model, file: Option<(PathBuf, Original)>) -> Self {
        let (path, original) = file.unzip();
        let on_disk = original.as_ref().map(|original| Arc::clone(&original.bytes)).unwrap_or_default();
        Self { saved: model.clone(), model, path, original, on_disk, ..Self::default() }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_modified(&self) -> bool {
        self.is_modified
    }

    pub fn name(&self) -> String {
        let name = self.path.as_ref().and_then(|path| path.file_name());
        let unnamed = if self.model.is_empty() { "no model" } else { BUILT_IN_NAME };
        name.map_or(unnamed.into(), |name| printable(&name.to_string_lossy()))
    }

    /// The name, with a star if there is unsaved work.
    pub fn marked_name(&self) -> String {
        self.name() + if self.is_modified { "*" } else { "" }
    }

    /// Applies all of an edit or none of it, and says whether that changed anything.
    pub fn apply(&mut self, edit: &Edit) -> Result<bool> {
        let mut model = self.model.clone();
        edit.apply(&mut model)?;
        if model == self.model {
            return Ok(false);
        }
        let before = self.replace(model);
        if !std::mem::replace(&mut self.is_step_open, true) {
            self.earlier.push(before);
            self.earlier.drain(..self.earlier.len().saturating_sub(MOST_STEPS));
        }
        self.undone.clear();
        Ok(true)
    }

    /// Makes the next edit a step of its own.
    pub fn end_step(&mut self) {
        self.is_step_open = false;
    }

    fn replace(&mut self, model: Model) -> Model {
        (self.revision, self.is_modified) = (self.revision + 1, model != self.saved);
        std::mem::replace(&mut self.model, model)
    }

    pub fn undo(&mut self) -> bool {
        self.end_step();
        self.earlier.pop().map(|model| self.replace(model)).map(|later| self.undone.push(later)).is_some()
    }

    pub fn redo(&mut self) -> bool {
        self.end_step();
        self.undone.pop().map(|model| self.replace(model)).map(|before| self.earlier.push(before)).is_some()
    }

    /// Writes the edits into the file. Unless `overwrites`, it must be as it was last seen, or gone.
    pub fn save(&mut self, overwrites: bool) -> Result<Saving> {
        let (Some(path), Some(original)) = (self.path.clone(), &self.original) else { return Ok(Saving::NeedsAName) };
        let Some(bytes) = original.with_edits(&self.model, &path)? else { return Ok(Saving::NeedsAName) };
        let now = read_file(&path).ok();
        if !overwrites && now.as_ref().is_some_and(|now| *now != *self.on_disk) {
            return Ok(Saving::Conflict);
        }
        if now.as_ref() != Some(&bytes) {
            write_bytes(&path, &bytes)?;
        }
        (self.on_disk, self.saved, self.is_modified) = (bytes.into(), self.model.clone(), false);
        Ok(Saving::Done)
    }

    /// Writes the whole model to a new file, which the document then belongs to. Its own file is just saved.
    pub fn save_as(&mut self, path: &Path) -> Result<()> {
        if self.path.as_ref().is_some_and(|own| is_same_file(own, path)) && self.save(true)? == Saving::Done {
            return Ok(());
        }
        self.model.save(path)?;
        let original = Original::written(read_file(path)?);
        (self.on_disk, self.path, self.original) = (Arc::clone(&original.bytes), Some(path.to_owned()), Some(original));
        (self.saved, self.is_modified) = (self.model.clone(), false);
        Ok(())
    }
}
