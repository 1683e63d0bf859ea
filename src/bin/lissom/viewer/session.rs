//! What the user has opened and chosen. It needs neither a window nor a GPU.

use std::collections::BTreeSet;

use glam::DVec3;

use super::action::{Action, Request};
use super::document::Document;
use super::edit::{CageEdge, Edit};
use super::notices::{Notices, Tone};
use super::study::Study;
use crate::limits::MAX_LEVEL;
use crate::picking::Item;
use crate::settings::{CameraOptions, DetailOptions, Overlay, ViewCommand};
use crate::view::{Camera, View};
use crate::{Cage, Detail, Style};

pub(super) struct Session {
    pub document: Document,
    pub camera: Camera,
    /// The scene's size in pixels.
    pub size: [u32; 2],
    pub style: Style,
    pub background: [u8; 4],
    /// What was asked for. With no level and no tolerance, levels follow the view.
    pub detail: DetailOptions,
    /// The view that levels are chosen for, if it is not the camera's.
    pub frozen: Option<View>,
    /// The one level that comes nearest to what the scene shows, from below.
    pub shown_level: u8,
    pub crease_angle: f64,
    /// The creases that the angle made, which follow it when it changes.
    pub angle_creases: Vec<CageEdge>,
    pub selection: BTreeSet<Item>,
    /// What is being dragged, and where each part started.
    pub grabbed: Vec<(Item, DVec3)>,
    /// While this is set, edits make one step.
    pub is_dragging: bool,
    pub study: Study,
    pub notices: Notices,
    pub shows_help: bool,
    camera_options: CameraOptions,
}

impl Session {
    pub fn new(command: &ViewCommand) -> Self {
        let (document, size) = (Document::default(), command.camera.size());
        let camera = command.camera.camera(&document.model().into(), size);
        let mut style = command.look.style(camera.up);
        if command.look.show.is_none() {
            (style.creases, style.grid) = (true, Some(camera.up));
        }
        Self {
            document,
            camera,
            size,
            style,
            background: command.look.background(),
            detail: command.detail,
            frozen: None,
            shown_level: 0,
            crease_angle: command.model.crease_angle.unwrap_or(30.0),
            angle_creases: Vec::new(),
            selection: BTreeSet::new(),
            grabbed: Vec::new(),
            is_dragging: false,
            study: Study::default(),
            notices: Notices::default(),
            shows_help: false,
            camera_options: command.camera,
        }
    }

    pub fn open(&mut self, document: Document, warnings: &[String]) {
        self.camera = self.camera_options.camera(&document.model().into(), self.size);
        // Curves are there to be pulled about, so their control points show from the start.
        self.style.cage |= !document.model().has_area();
        self.replace(document, warnings);
        self.show_grid(self.style.grid.is_some());
    }

    fn show_grid(&mut self, is_shown: bool) {
        self.style.grid = is_shown.then(|| self.document.model().across_ground(self.camera.up));
    }

    /// Takes another document, and keeps the camera.
    pub fn replace(&mut self, document: Document, warnings: &[String]) {
        self.camera.follow(&document.model().into());
        (self.document, self.selection, self.grabbed, self.study) =
            (document, BTreeSet::new(), Vec::new(), Study::default());
        self.frozen = None;
        self.angle_creases.clear();
        self.notices.clear();
        warnings.iter().for_each(|warning| self.notices.add(Tone::Warning, warning));
    }

    /// Carries out an action, or hands it back if it takes more than the session has.
    pub fn act(&mut self, action: Action) -> Option<Request> {
        if !self.is_dragging {
            self.document.end_step();
        }
        let camera = &mut self.camera;
        match action {
            Action::Orbit(degrees) => {
                camera.azimuth = (camera.azimuth - degrees.x) % 360.0;
                camera.elevation = (camera.elevation + degrees.y).clamp(-90.0, 90.0);
            }
            Action::Pan(pixels) => {
                camera.target += camera.axes() * DVec3::new(-pixels.x, pixels.y, 0.0) * camera.pixel_size(self.size);
            }
            Action::Zoom { factor, towards } => camera.zoom(factor, towards),
            Action::OrbitAround(point) => camera.centre_on(point),
            Action::FrameModel => camera.frame(self.document.model(), self.size),
            Action::LookFrom { azimuth, elevation } => {
                (camera.azimuth, camera.elevation) = (azimuth, elevation);
                camera.frame(self.document.model(), self.size);
            }
            Action::ToggleOrthographic => camera.orthographic ^= true,
            Action::SetUp(up) => {
                (camera.up, self.camera_options.up) = (up, Some(up));
                camera.frame(self.document.model(), self.size);
                self.show_grid(self.style.grid.is_some());
            }

            Action::SetLevel(level) => self.set_level(Some(level)),
            Action::Adapt => self.set_level(None),
            Action::SetPixels(pixels) => self.detail.pixels = Some(pixels),
            Action::ToggleFreeze => self.frozen = self.frozen.xor(Some(camera.view(self.size))),
            Action::StepLevel(step) => self.step_level(step),
            Action::Toggle(Overlay::Cage) => self.style.cage ^= true,
            Action::Toggle(Overlay::Creases) => self.style.creases ^= true,
            Action::Toggle(Overlay::Markers) => self.style.markers ^= true,
            Action::Toggle(Overlay::Joins) => self.style.joins ^= true,
            Action::Toggle(Overlay::Wire) => self.style.wire ^= true,
            Action::Toggle(Overlay::Grid) => self.show_grid(self.style.grid.is_none()),
            Action::SetShading(shading) => self.style.shading = shading,
            Action::ShowSteps(steps) => self.style.steps = steps,
            Action::ToggleHelp => self.shows_help ^= true,

            Action::SetSharpness(sharpness) => self.sharpen(|_| sharpness),
            Action::StepSharpness(step) => self.sharpen(|sharpness| sharpness + step),
            Action::SetCreaseAngle(degrees) => self.set_crease_angle(degrees),
            Action::Edit(edit) => {
                if self.edit(&edit) && matches!(edit, Edit::Scheme(_)) {
                    let notes =
                        self.document.model().cages.iter().map(Cage::scheme_notes).find(|notes| !notes.is_empty());
                    notes.into_iter().for_each(|notes| self.note(notes.join("; ")));
                }
            }

            Action::AddCreases { from_hard_edges } => self.add_creases(from_hard_edges),
            Action::Undo if !self.keeping_selection(Document::undo) => self.note("There is nothing to undo."),
            Action::Redo if !self.keeping_selection(Document::redo) => self.note("There is nothing to redo."),
            Action::Undo | Action::Redo => {}

            Action::Select { items, adds } => self.select(items, adds),
            Action::SelectAll => self.select_all(),
            Action::Grab => self.grab(),
            Action::Drag(offset) => self.drag(offset),
            Action::Study(study) => self.study = study,

            Action::Ask(request) => return Some(request),
        }
        None
    }

    pub fn set_level(&mut self, level: Option<u8>) {
        (self.detail.level, self.detail.tolerance, self.frozen) = (level, None, None);
    }

    fn step_level(&mut self, step: i8) {
        let between_levels = self.detail.level.is_none() && step < 0;
        let level = self.detail.level.unwrap_or(self.shown_level + u8::from(between_levels));
        match level.checked_add_signed(step).filter(|&level| level <= MAX_LEVEL) {
            Some(level) => self.set_level(Some(level)),
            None => self.note(format!("Levels run from 0 to {MAX_LEVEL}.")),
        }
    }

    pub fn is_adaptive(&self) -> bool {
        self.detail.level.is_none() && self.detail.tolerance.is_none()
    }

    pub fn wanted_detail(&self) -> Detail {
        self.detail.detail(self.frozen.unwrap_or_else(|| self.camera.view(self.size)))
    }

    /// Applies an edit, or shows why it was refused. Says whether the model changed.
    pub fn edit(&mut self, edit: &Edit) -> bool {
        self.keeping_selection(|document| document.apply(edit)).unwrap_or_else(|error| {
            self.note(format!("Not changed: {error}."));
            false
        })
    }

    pub fn note(&mut self, text: impl ToString) {
        self.notices.add(Tone::Note, text);
    }
}
