//! The file that an editor has open.

use std::hash::{DefaultHasher, Hasher};
use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file_system::FileSystem;
use super::output::write_atomically;
use super::paths::{extension, is_same_entry};
use super::progress::Progress;
use super::{encoding, formats, obj, opening, patches, saving, step};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::scene::Scene;

/// The file that a scene belongs to, for saving edits back into. Cloning one is cheap.
#[derive(Clone, Debug)]
pub struct SceneFile {
    files: FileSystem,
    path: PathBuf,
    /// What the file held when it was last read or written.
    contents: Contents,
    /// None if lissom wrote the file, so that it holds nothing but the scene.
    original: Option<Original>,
}

#[derive(Clone, Debug)]
enum Contents {
    Bytes(Arc<Vec<u8>>),
    /// Enough to notice a change to a plain mesh's file, which may be as large as all else in memory.
    Hash(u64),
}

impl Contents {
    fn of(bytes: Vec<u8>, path: &Path) -> Self {
        if formats::is_plain_mesh(path) { Self::Hash(hash(&bytes)) } else { Self::Bytes(bytes.into()) }
    }

    fn bytes(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Hash(_) => &[],
        }
    }

    fn are(&self, other: &[u8]) -> bool {
        match self {
            Self::Bytes(bytes) => **bytes == other,
            Self::Hash(known) => *known == hash(other),
        }
    }
}

fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

/// What edits are written into. It stays as it was opened, so undoing them all gives back the very same bytes.
#[derive(Clone, Debug)]
struct Original {
    contents: Contents,
    scene: Scene,
}

impl SceneFile {
    /// Reads a file as [`Scene::open`] does.
    ///
    /// # Errors
    /// As for [`Scene::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<(Self, Scene, Vec<Warning>)> {
        Self::open_with_progress(path, |_| ControlFlow::Continue(()))
    }

    /// Like [`open`](Self::open), for a file that may take a while.
    ///
    /// `progress` hears the share that is done, which rises to 1, and may break to stop the work. It is called from any
    /// thread: before each face of a STEP file, and for other formats only at the end.
    ///
    /// # Errors
    /// As for [`Scene::open`]. After a break the kind is [`ErrorKind::Cancelled`].
    pub fn open_with_progress(
        path: impl AsRef<Path>,
        progress: impl FnMut(f64) -> ControlFlow<()> + Send + 'static,
    ) -> Result<(Self, Scene, Vec<Warning>)> {
        FileSystem::DISK.open(path, progress)
    }

    /// Save As: writes the whole scene as [`Scene::save`] does, except that it may replace the OBJ file that the scene
    /// was opened from, if none of it is hidden.
    ///
    /// # Errors
    /// As for [`Model::save`](crate::Model::save).
    pub fn create(scene: &Scene, path: impl AsRef<Path>) -> Result<(Self, Vec<Warning>)> {
        FileSystem::DISK.create(scene, path)
    }

    /// Makes the file hold `scene`. In an OBJ file that was opened, only the lines that the edits touch are changed,
    /// and its comments, line ends and encoding are kept. A file that was [created](Self::create) is written anew.
    ///
    /// # Errors
    /// If the file cannot be written. The kind is [`ErrorKind::Unsupported`] if the scene cannot go into it without
    /// losing some of either, so that it needs another name.
    pub fn save(&mut self, scene: &Scene) -> Result<Vec<Warning>> {
        let path = &self.path;
        let Some(original) = &self.original else {
            let (file, warnings) = self.files.create(scene, path)?;
            *self = file;
            return Ok(warnings);
        };
        let edited =
            with_edits(original.contents.bytes(), path, &original.scene, scene).map_err(|error| error.in_file(path))?;
        let Some(bytes) = edited else {
            let cause = "this cannot be written back without losing some of the file; choose another name";
            return Err(Error::new(cause).with_kind(ErrorKind::Unsupported).in_file(path));
        };
        if !self.files.is_disk() || self.files.read(path).ok().as_ref() != Some(&bytes) {
            write_atomically(&self.files, path, &[], |output| Ok(output.write_all(&bytes)?))?;
        }
        self.contents = Contents::of(bytes, path);
        Ok(Vec::new())
    }

    /// The path, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether writing to `path` would replace this file.
    pub fn is_at(&self, path: impl AsRef<Path>) -> bool {
        self.files.is_disk() && is_same_entry(&self.path, path.as_ref())
    }

    /// What the file held when it was last read or written. For STL, PLY and glTF this is not kept, and is empty.
    pub fn contents(&self) -> &[u8] {
        self.contents.bytes()
    }

    /// What the file holds now, if another program has changed it.
    ///
    /// # Errors
    /// If it can no longer be read.
    pub fn changed_contents(&self) -> Result<Option<Vec<u8>>> {
        if !self.files.is_disk() {
            return Ok(None);
        }
        Ok(Some(self.files.read(&self.path)?).filter(|now| !self.contents.are(now)))
    }
}

impl FileSystem {
    /// Does here what [`SceneFile::open_with_progress`] does on the disk. The file is saved here too.
    ///
    /// # Errors
    /// As for [`SceneFile::open_with_progress`].
    pub fn open(
        &self,
        path: impl AsRef<Path>,
        progress: impl FnMut(f64) -> ControlFlow<()> + Send + 'static,
    ) -> Result<(SceneFile, Scene, Vec<Warning>)> {
        let path = path.as_ref();
        let bytes = self.read(path)?;
        let (scene, warnings) = opening::read(&bytes, path, &self.resolver().reporting_to(Progress::new(progress)))?;
        let contents = Contents::of(bytes, path);
        let original = Some(Original { contents: contents.clone(), scene: scene.clone() });
        Ok((SceneFile { files: self.clone(), path: path.to_owned(), contents, original }, scene, warnings))
    }

    /// Does here what [`SceneFile::create`] does on the disk.
    ///
    /// # Errors
    /// As for [`SceneFile::create`].
    pub fn create(&self, scene: &Scene, path: impl AsRef<Path>) -> Result<(SceneFile, Vec<Warning>)> {
        let path = path.as_ref();
        let warnings = saving::save_even_over_own_obj(self, scene, path)?;
        let contents = Contents::of(self.read(path)?, path);
        Ok((SceneFile { files: self.clone(), path: path.to_owned(), contents, original: None }, warnings))
    }
}

/// The contents that hold `after`, given `bytes` that read as `before`. None if some of either would be lost.
pub(super) fn with_edits(bytes: &[u8], path: &Path, before: &Scene, after: &Scene) -> Result<Option<Vec<u8>>> {
    let frames = |scene: &Scene| (scene.shapes().len(), scene.up, scene.metres_per_unit);
    if extension(path) != "obj" || before.nodes() != after.nodes() || frames(before) != frames(after) {
        return Ok(None);
    }
    let (text, encoding) = encoding::decode(bytes)?;
    if patches::looks_like_one(&text) || step::looks_like_one(&text) || encoding::encode(&text, encoding) != bytes {
        return Ok(None);
    }
    let rewritten = obj::rewrite(&text, &before.flattened()?, &after.flattened()?)?;
    Ok(rewritten.map(|text| encoding::encode(&text, encoding)))
}
