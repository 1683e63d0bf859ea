//! What the command line and the viewer use until they have moved to the public API.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

pub(crate) use super::disk::read_file;

pub(crate) use super::output::abandon_writes_and_exit as abandon_and_exit;
pub(crate) use super::paths::{extension, folder_of, is_same_entry as is_same_file};
use crate::{Model, Result, Scene, Warning};

pub(crate) const MODEL_EXTENSIONS: &[&str] = &["obj", "bpt", "bez", "usd", "usda", "usdc", "usdz"];
pub(crate) const CAGE_EXTENSIONS: &[&str] = &["obj", "usda"];

pub(crate) fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    super::write_atomically(path, &[], |output| Ok(output.write_all(bytes)?))
}

impl Model {
    pub(crate) fn from_bytes(bytes: &[u8], path: &Path) -> Result<(Self, Vec<Warning>)> {
        let (scene, warnings) = super::opening::read(bytes, path, &super::disk::resolver())?;
        Ok((scene.flattened().map_err(|error| error.in_file(path))?, warnings))
    }
}

pub(crate) struct Original {
    pub bytes: Arc<Vec<u8>>,
    model: Option<Model>,
}

impl Original {
    pub fn read(bytes: Vec<u8>, model: Model) -> Self {
        Self { bytes: bytes.into(), model: Some(model) }
    }

    pub fn written(bytes: Vec<u8>) -> Self {
        Self { bytes: bytes.into(), model: None }
    }

    pub fn with_edits(&self, edited: &Model, path: &Path) -> Result<Option<Vec<u8>>> {
        let Some(model) = &self.model else { return edited.save(path).and_then(|()| read_file(path)).map(Some) };
        super::scene_file::with_edits(&self.bytes, path, &Scene::from(model), &Scene::from(edited))
    }
}
