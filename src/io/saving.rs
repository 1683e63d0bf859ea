//! Writes a scene's control geometry, and any other file that must not replace one of the scene's.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::file_system::FileSystem;
use super::output::write_atomically;
use super::paths::{extension, is_same_entry};
use super::{encoding, formats, step};
use crate::error::{ErrorKind, Result, Warning, Warnings, bail};
use crate::scene::{Model, Scene};

impl Scene {
    /// Writes the control geometry, with its creases, as `.obj` or `.usda`. Any earlier file is replaced whole or not
    /// at all. Warnings name what the format cannot hold.
    ///
    /// # Errors
    /// If the scene shows nothing, its format cannot hold it, the file cannot be written, or the scene was read from
    /// it. [`SceneFile`](crate::SceneFile) saves edits back into their own file.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>> {
        save(&FileSystem::DISK, self, path.as_ref(), &self.sources.files)
    }

    /// Writes any bytes, such as a picture of the scene. Any earlier file is replaced whole or not at all.
    ///
    /// # Errors
    /// If the file cannot be written, or was read as part of the scene.
    pub fn write_file(&self, path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
        FileSystem::DISK.write(self, path, bytes)
    }
}

impl FileSystem {
    /// Does here what [`Scene::write_file`] does on the disk.
    ///
    /// # Errors
    /// As for [`Scene::write_file`].
    pub fn write(&self, scene: &Scene, path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
        write_atomically(self, path.as_ref(), &scene.sources.files, |output| Ok(output.write_all(bytes)?))
    }
}

impl Model {
    /// Writes the control geometry as [`Scene::save`] does, except that it may replace the OBJ file that the model was
    /// opened from.
    ///
    /// # Errors
    /// If the model is empty, its format cannot hold it, the file cannot be written, or it is any other file that was
    /// read as part of the model.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        save_even_over_own_obj(&FileSystem::DISK, &Scene::from(self), path.as_ref()).map(drop)
    }
}

pub(super) fn save_even_over_own_obj(files: &FileSystem, scene: &Scene, path: &Path) -> Result<Vec<Warning>> {
    match &scene.sources.files[..] {
        [own, others @ ..]
            if extension(path) == "obj" && is_same_entry(own, path) && is_obj(own) && !scene.has_hidden_nodes() =>
        {
            save(files, scene, path, others)
        }
        all => save(files, scene, path, all),
    }
}

/// A STEP file may go by any name.
fn is_obj(path: &Path) -> bool {
    let is_step = |bytes: Vec<u8>| encoding::decode(&bytes).is_ok_and(|(text, _)| step::looks_like_one(&text));
    extension(path) == "obj" && !FileSystem::DISK.read(path).is_ok_and(is_step)
}

fn save(files: &FileSystem, scene: &Scene, path: &Path, sources: &[PathBuf]) -> Result<Vec<Warning>> {
    let write = formats::saver(path)?;
    let mut warnings = Warnings::default();
    write_atomically(files, path, sources, |output| {
        if scene.outline().next().is_none() {
            bail!("the model is empty, so there is nothing to save");
        }
        write(scene, output, &mut warnings).map_err(|error| error.or_kind(ErrorKind::Unsupported))
    })?;
    Ok(warnings.in_file(path))
}
