//! The open scene, its history, and the file that it belongs to.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use lissom::{ErrorKind, Result, Scene, SceneFile, Warning, printable};

use super::edit::Edit;
use crate::settings::BUILT_IN_NAME;

/// Steps share all that they do not change, so even a large scene can keep this many.
const MOST_STEPS: usize = 200;

/// The scene as it was at one time, with stamps that tell it from others without a look at it.
#[derive(Clone)]
pub(super) struct Version {
    pub scene: Arc<Scene>,
    /// The same for all that come of one reading of a file.
    pub origin: u64,
    /// The same for all that have as many patches of each kind.
    pub structure: u64,
    pub revision: u64,
}

impl Version {
    fn first(scene: Scene) -> Self {
        let stamp = new_stamp();
        Self { scene: scene.into(), origin: stamp, structure: stamp, revision: stamp }
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        self.revision == other.revision
    }
}

fn new_stamp() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub(super) struct Document {
    version: Version,
    undone: Vec<Version>,
    earlier: Vec<Version>,
    /// Whether the next edit is part of the last step, as in a drag.
    is_step_open: bool,
    /// The scene as it was opened or last saved, and whether it differs from that now.
    saved: Version,
    is_modified: bool,
    /// None for the built-in model.
    pub file: Option<SceneFile>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Saving {
    /// With what the format could not hold.
    Done(Vec<Warning>),
    /// The scene cannot go into the file that it came from.
    NeedsAName,
    /// Another program has changed the file, and nothing was written.
    Conflict,
}

impl Default for Document {
    fn default() -> Self {
        Self::new(Scene::default(), None)
    }
}

impl Document {
    pub fn new(scene: Scene, file: Option<SceneFile>) -> Self {
        let version = Version::first(scene);
        Self {
            saved: version.clone(),
            version,
            undone: Vec::new(),
            earlier: Vec::new(),
            is_step_open: false,
            is_modified: false,
            file,
        }
    }

    pub fn scene(&self) -> &Scene {
        &self.version.scene
    }

    pub fn version(&self) -> &Version {
        &self.version
    }

    pub fn is_empty(&self) -> bool {
        self.scene().instances().is_empty()
    }

    pub fn is_modified(&self) -> bool {
        self.is_modified
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(SceneFile::path)
    }

    pub fn name(&self) -> String {
        match self.path() {
            Some(path) => name_of(path),
            None if self.is_empty() => "no model".into(),
            None => BUILT_IN_NAME.into(),
        }
    }

    /// The name, with a star if there is unsaved work.
    pub fn marked_name(&self) -> String {
        self.name() + if self.is_modified { "*" } else { "" }
    }

    /// The name with no extension.
    pub fn stem(&self) -> String {
        Path::new(&self.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The extension of the format that loses least of it. Only USD holds nodes, a unit and time.
    pub fn best_extension(&self) -> &'static str {
        let extension = self.path().and_then(Path::extension).unwrap_or_default();
        if extension.to_string_lossy().to_lowercase().starts_with("usd") { "usda" } else { "obj" }
    }

    /// Applies all of an edit or none of it, and says whether that changed anything.
    pub fn apply(&mut self, edit: &Edit) -> Result<bool> {
        let mut scene = self.scene().clone();
        edit.apply(&mut scene)?;
        if scene == *self.scene() {
            return Ok(false);
        }
        let revision = new_stamp();
        let structure = if edit.changes_structure() { revision } else { self.version.structure };
        let before = self.replace(Version { scene: scene.into(), origin: self.version.origin, structure, revision });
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

    fn replace(&mut self, version: Version) -> Version {
        self.is_modified = version != self.saved && version.scene != self.saved.scene;
        std::mem::replace(&mut self.version, version)
    }

    pub fn undo(&mut self) -> bool {
        self.end_step();
        let Some(version) = self.earlier.pop() else { return false };
        let later = self.replace(version);
        self.undone.push(later);
        true
    }

    pub fn redo(&mut self) -> bool {
        self.end_step();
        let Some(version) = self.undone.pop() else { return false };
        let before = self.replace(version);
        self.earlier.push(before);
        true
    }

    /// Writes the edits into the file. Unless `overwrites`, it must be as it was last seen, or gone.
    pub fn save(&mut self, overwrites: bool) -> Result<Saving> {
        let Some(file) = &mut self.file else { return Ok(Saving::NeedsAName) };
        if !overwrites && matches!(file.changed_contents(), Ok(Some(_))) {
            return Ok(Saving::Conflict);
        }
        match file.save(&self.version.scene) {
            Ok(warnings) => {
                self.mark_saved();
                Ok(Saving::Done(warnings))
            }
            Err(error) if error.kind() == ErrorKind::Unsupported => Ok(Saving::NeedsAName),
            Err(error) => Err(error),
        }
    }

    /// Writes the whole scene to a new file, which the document then belongs to. Its own file is just saved.
    pub fn save_as(&mut self, path: &Path) -> Result<Vec<Warning>> {
        if self.file.as_ref().is_some_and(|file| file.is_at(path))
            && let Saving::Done(warnings) = self.save(true)?
        {
            return Ok(warnings);
        }
        let (file, warnings) = SceneFile::create(self.scene(), path)?;
        self.file = Some(file);
        self.mark_saved();
        Ok(warnings)
    }

    fn mark_saved(&mut self) {
        self.saved = self.version.clone();
        self.is_modified = false;
    }
}

/// A file's name with no folder, safe to show.
pub(super) fn name_of(path: &Path) -> String {
    printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}
