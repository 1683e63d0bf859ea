//! Opens a scene, from the disk or from bytes.

use std::path::Path;

use super::file_system::FileSystem;
use super::formats;
use super::resolver::Resolver;
use crate::error::{ErrorKind, Result, Warning, Warnings};
use crate::scene::{Model, Scene};

impl Scene {
    /// Reads a USD stage, an OBJ, STEP or Bézier patch file, or a plain mesh in STL, PLY or glTF. The extension gives
    /// the format, but OBJ, STEP and patch files may have any. Warnings say what was passed over or mended.
    ///
    /// # Errors
    /// If the file cannot be read, is broken, passes a [limit](crate::limits) or holds no geometry.
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, Vec<Warning>)> {
        let (files, path) = (FileSystem::DISK, path.as_ref());
        read(&files.read(path)?, path, &files.resolver())
    }

    /// Reads a file's contents as [`open`](Self::open) would, and opens no file itself.
    ///
    /// `name` gives the format, and stands for the file in messages. `fetch` is asked for each layer, buffer, material
    /// file and texture, by a path that starts from the folder of `name`.
    ///
    /// ```
    /// let bytes = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    /// let (scene, _) = lissom::Scene::from_bytes(bytes, "fin.obj", |_| Err(std::io::ErrorKind::NotFound.into()))?;
    /// assert_eq!(scene.cages().count(), 1);
    /// # Ok::<(), lissom::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the contents are broken, pass a [limit](crate::limits) or hold no geometry.
    pub fn from_bytes(
        bytes: &[u8],
        name: impl AsRef<Path>,
        fetch: impl Fn(&Path) -> std::io::Result<Vec<u8>> + Send + Sync + 'static,
    ) -> Result<(Self, Vec<Warning>)> {
        read(bytes, name.as_ref(), &Resolver::new(fetch))
    }
}

impl Model {
    /// Reads a file as [`Scene::open`] does, and flattens it.
    ///
    /// # Errors
    /// As for [`Scene::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, Vec<Warning>)> {
        let (scene, warnings) = Scene::open(&path)?;
        let model = scene.flattened().map_err(|error| error.or_kind(ErrorKind::Malformed).in_file(path))?;
        Ok((model, warnings))
    }
}

pub(super) fn read(bytes: &[u8], path: &Path, resolver: &Resolver) -> Result<(Scene, Vec<Warning>)> {
    resolver.protect(path);
    let mut warnings = Warnings::default();
    let mut scene = formats::reader(path)(bytes, path, resolver, &mut warnings)
        .and_then(|scene| resolver.report(1.0).map(|()| scene))
        .map_err(|error| error.or_kind(ErrorKind::Malformed).in_file(path))?;
    scene.sources.files = resolver.sources().into();
    Ok((scene, warnings.in_file(path)))
}
