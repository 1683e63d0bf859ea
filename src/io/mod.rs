//! Reads models from files, and writes their control geometry back.

mod atomic;
mod encoding;
pub(crate) mod mtl;
mod numbers;
mod obj;
mod original;
mod patches;
mod resolver;
mod statements;
#[cfg(test)]
mod tests;
mod usd;

use std::path::Path;

pub(crate) use atomic::{Output, abandon_and_exit, folder_of, write_atomically, write_bytes};
pub(crate) use numbers::push_real;
pub(crate) use obj::subset_lines;
pub(crate) use original::Original;
pub(crate) use usd::GUARDED_THREAD;

use crate::error::{Warnings, bail};
use crate::scene::{Model, Scene};
use crate::{Result, Warning};

/// The extensions that dialogs and the arrow keys look for.
pub(crate) const MODEL_EXTENSIONS: &[&str] = &["obj", "bpt", "bez", "usd", "usda", "usdc", "usdz"];

/// The extensions that control geometry can be written as.
pub(crate) const CAGE_EXTENSIONS: &[&str] = &["obj", "usda"];

impl Model {
    /// Reads a USD stage, an OBJ file or a Bézier patch file. The last two are told apart by their contents. Warnings
    /// say what was passed over or mended.
    ///
    /// # Errors
    /// If the file cannot be read, is broken, passes a [limit](crate::limits) or holds no geometry.
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, Vec<Warning>)> {
        let path = path.as_ref();
        Self::from_bytes(&read_file(path)?, path)
    }

    /// Writes the control geometry, with its creases, as `.obj` or `.usda`. Any earlier file is replaced whole or not
    /// at all.
    ///
    /// # Errors
    /// If the model is empty, the file cannot be written, or its format cannot hold the model.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        write_bytes(path, &self.to_bytes(path)?)
    }

    /// What [`save`](Self::save) puts at `path`. Any materials are written beside it now.
    fn to_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        let text = || match &*extension(path) {
            _ if self.is_empty() => bail!("the model is empty, so there is nothing to save"),
            "obj" => {
                let text = obj::write(self)?;
                Ok(mtl::write_beside(path, &self.looks.materials)?.map_or(String::new(), |library| library + "\n")
                    + &text)
            }
            "usda" => usd::write(&Scene::from(self), &mut Warnings::default()),
            _ => bail!("control geometry can be written as .{}", CAGE_EXTENSIONS.join(" or .")),
        };
        text().map(String::into_bytes).map_err(|error: crate::Error| error.in_file(path))
    }

    /// Reads the contents of the file at `path`, which names it in messages and locates what it refers to.
    pub(crate) fn from_bytes(bytes: &[u8], path: &Path) -> Result<(Self, Vec<Warning>)> {
        let (scene, warnings) = Scene::read(bytes, path)?;
        Ok((scene.flattened().map_err(|error| error.in_file(path))?, warnings))
    }
}

impl Scene {
    /// Reads any file that [`Model::open`] does, with its hierarchy and instances.
    ///
    /// # Errors
    /// As for [`Model::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, Vec<Warning>)> {
        Self::read(&read_file(path.as_ref())?, path.as_ref())
    }

    pub(crate) fn read(bytes: &[u8], path: &Path) -> Result<(Self, Vec<Warning>)> {
        let resolver = resolver::Resolver::new(|path| read_file(path).map_err(std::io::Error::other));
        let mut warnings = Warnings::default();
        let mut read = || {
            if usd::EXTENSIONS.contains(&&*extension(path)) {
                return usd::read(bytes, path, &resolver, &mut warnings);
            }
            let (text, _) = encoding::decode(bytes)?;
            let model = if patches::looks_like_one(&text) {
                patches::read(&text)?
            } else {
                obj::read(&text, folder_of(path), &mut warnings)?
            };
            Ok(Self::from(&model))
        };
        let mut scene = read().map_err(|error| error.in_file(path))?;
        scene.sources = resolver.sources();
        Ok((scene, warnings.in_file(path)))
    }
}

/// A regular file's contents. A device or a pipe might never end.
pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let read = || match std::fs::metadata(path)? {
        metadata if metadata.is_dir() => bail!("this is a folder, not a file"),
        metadata if !metadata.is_file() => bail!("this is not a regular file"),
        _ => Ok(std::fs::read(path)?),
    };
    read().map_err(|error: crate::Error| error.in_file(path))
}

/// A path's extension in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether two paths lead to one file that exists.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!([a, b].map(std::fs::canonicalize), [Ok(a), Ok(b)] if a == b)
}
