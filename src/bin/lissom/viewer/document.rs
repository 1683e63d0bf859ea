//! The open scene, its history, and the file that it belongs to.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use lissom::{Error, ErrorKind, Result, Scene, SceneFile, Scheme, Shape, Splines, Warning, printable};

use super::edit::Edit;
use super::platform::file_system;
use crate::settings::BUILT_IN_NAME;

/// Steps share all that they do not change, so even a large scene can keep this many.
const MOST_STEPS: usize = 200;

/// The scene as it was after some edit, in one pose, with stamps that tell it from others without a look at it.
#[derive(Clone)]
pub(super) struct Version {
    pub scene: Arc<Scene>,
    /// The same for all that come of one reading of a file.
    pub origin: u64,
    /// The same for all that have as many patches of each kind.
    pub structure: u64,
    /// The same for all that have had the same edits, whatever their pose.
    pub revision: u64,
    /// The nodes that the user has hidden. Like the pose, that is no edit.
    pub hidden: Hidden,
    /// Whether its cages have been made plain meshes, only to be looked at.
    is_plain: bool,
}

pub(super) type Hidden = Arc<BTreeSet<usize>>;

impl Version {
    fn first(scene: Scene) -> Self {
        let stamp = new_stamp();
        Self {
            scene: scene.into(),
            origin: stamp,
            structure: stamp,
            revision: stamp,
            hidden: Hidden::default(),
            is_plain: false,
        }
    }

    /// The same at another time code, if there is one.
    fn posed(&self, time: Option<f64>) -> Result<Self> {
        let Some(time) = time.filter(|_| time != self.scene.time()) else { return Ok(self.clone()) };
        let mut scene = Scene::clone(&self.scene);
        scene.set_time(time)?;
        let [before, after] = [&*self.scene, &scene].map(|scene| scene.instances().iter().map(|it| it.node));
        let structure = if before.eq(after) { self.structure } else { new_stamp() };
        Ok(Self { scene: scene.into(), structure, ..self.clone() })
    }

    /// The same with other nodes hidden.
    fn hiding(&self, hidden: &Hidden) -> Result<Self> {
        if self.hidden == *hidden {
            return Ok(self.clone());
        }
        let mut scene = Scene::clone(&self.scene);
        for &node in self.hidden.symmetric_difference(hidden) {
            scene.set_hidden(node, hidden.contains(&node))?;
        }
        Ok(Self { scene: scene.into(), structure: new_stamp(), hidden: hidden.clone(), ..self.clone() })
    }

    /// The same in the pose of another, and with its nodes hidden.
    fn shown_as(&self, other: &Self) -> Result<Self> {
        self.posed(other.scene.time())?.hiding(&other.hidden)
    }

    /// The same with no cage subdivided.
    pub fn plain(&self) -> Self {
        let mut scene = Scene::clone(&self.scene);
        scene.cages_mut().for_each(|cage| cage.set_scheme(Scheme::None));
        Self { scene: scene.into(), structure: !self.structure, is_plain: true, ..self.clone() }
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        (self.revision, self.is_plain) == (other.revision, other.is_plain)
            && self.scene.time() == other.scene.time()
            && self.hidden == other.hidden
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
    /// None for an example, which has the name that follows.
    pub file: Option<SceneFile>,
    pub example: &'static str,
    /// Whether options on the command line have made it other than its file.
    pub is_changed_by_options: bool,
    /// Whether the file marks hard edges that its author would miss.
    pub marks_hard_edges: bool,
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
            example: BUILT_IN_NAME,
            is_changed_by_options: false,
            marks_hard_edges: false,
        }
    }

    pub fn scene(&self) -> &Scene {
        &self.version.scene
    }

    pub fn version(&self) -> &Version {
        &self.version
    }

    pub fn is_empty(&self) -> bool {
        self.scene().shapes().is_empty()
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
            None => self.example.into(),
        }
    }

    /// The name, with a star if there is unsaved work.
    pub fn marked_name(&self) -> String {
        self.name() + if self.is_modified || self.is_changed_by_options { "*" } else { "" }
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
        if matches!(edit, Edit::Move(_)) && is_undone_by_posing(&scene)? {
            return Err(Error::new("these points follow the animation, which would put them back"));
        }
        let revision = new_stamp();
        let is_refined = control_point_count(&scene) != control_point_count(self.scene());
        let structure = if edit.changes_structure() || is_refined { revision } else { self.version.structure };
        let before = self.replace(Version { scene: scene.into(), structure, revision, ..self.version.clone() });
        if !std::mem::replace(&mut self.is_step_open, true) {
            self.earlier.push(before);
            self.earlier.drain(..self.earlier.len().saturating_sub(MOST_STEPS));
        }
        self.undone.clear();
        Ok(true)
    }

    /// Poses the scene. That is no edit: it leaves the history and the star alone.
    pub fn set_time(&mut self, time: f64) -> Result<()> {
        self.version = self.version.posed(Some(time))?;
        Ok(())
    }

    /// That is no edit either.
    pub fn hide(&mut self, hidden: &Hidden) -> Result<()> {
        self.version = self.version.hiding(hidden)?;
        Ok(())
    }

    /// What is saved: the scene with nothing hidden.
    pub fn whole_scene(&self) -> Result<Arc<Scene>> {
        Ok(self.version.hiding(&Hidden::default())?.scene)
    }

    /// Takes back the edits of a step that is still open, and says whether there were any.
    pub fn cancel_step(&mut self) -> bool {
        let before = self.earlier.pop_if(|_| self.is_step_open);
        self.end_step();
        before.map(|version| self.replace(version)).is_some()
    }

    /// Makes the next edit a step of its own.
    pub fn end_step(&mut self) {
        self.is_step_open = false;
    }

    /// Keeps what is hidden, and the present time code unless the scene cannot be posed at it.
    fn replace(&mut self, version: Version) -> Version {
        let version = version.shown_as(&self.version).unwrap_or(version);
        self.is_modified = version.revision != self.saved.revision
            && !self.saved.shown_as(&version).is_ok_and(|saved| saved.scene == version.scene);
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
        let scene = self.whole_scene()?;
        let Some(file) = &mut self.file else { return Ok(Saving::NeedsAName) };
        if !overwrites && matches!(file.changed_contents(), Ok(Some(_))) {
            return Ok(Saving::Conflict);
        }
        match file.save(&scene) {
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
        let (file, warnings) = file_system().create(&*self.whole_scene()?, path)?;
        self.file = Some(file);
        self.mark_saved();
        Ok(warnings)
    }

    fn mark_saved(&mut self) {
        self.saved = self.version.clone();
        self.is_modified = false;
        self.is_changed_by_options = false;
    }
}

fn is_undone_by_posing(scene: &Scene) -> Result<bool> {
    let Some(time) = scene.time() else { return Ok(false) };
    let mut posed = scene.clone();
    posed.set_time(time)?;
    Ok(posed.cages().zip(scene.cages()).any(|(posed, edited)| posed.points() != edited.points()))
}

fn control_point_count(scene: &Scene) -> usize {
    let splines = scene.shapes().iter().filter_map(Shape::splines).flat_map(Splines::iter);
    splines.map(|spline| spline.control_points().len()).sum()
}

/// A file's name with no folder, safe to show.
pub(super) fn name_of(path: &Path) -> String {
    printable(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
}
