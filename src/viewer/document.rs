//! The open model.

use std::path::PathBuf;

use super::edit::Edit;
use crate::cli::BUILT_IN_NAME;
use crate::error::printable;
use crate::{Model, Result};

#[derive(Default)]
pub(super) struct Document {
    model: Model,
    /// None for the built-in model.
    pub path: Option<PathBuf>,
    /// Goes up whenever the model changes.
    revision: u64,
}

impl Document {
    pub fn new(model: Model, path: Option<PathBuf>) -> Self {
        Self { model, path, revision: 0 }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn name(&self) -> String {
        let name = self.path.as_ref().and_then(|path| path.file_name());
        name.map_or(BUILT_IN_NAME.into(), |name| printable(&name.to_string_lossy()))
    }

    /// Applies all of an edit or none of it, and says whether that changed anything.
    pub fn apply(&mut self, edit: &Edit) -> Result<bool> {
        let mut model = self.model.clone();
        edit.apply(&mut model)?;
        if model == self.model {
            return Ok(false);
        }
        self.model = model;
        self.revision += 1;
        Ok(true)
    }
}
