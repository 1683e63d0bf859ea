//! What the user has opened and chosen. It needs neither a window nor a GPU.

mod export;
mod framing;
mod look;
mod measuring;
mod parts;
mod picking;
mod playing;
mod selection;
mod sharpness;
mod summary;
mod weights;

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use lissom::glam::{DAffine3, DVec3};
use lissom::limits::MAX_LEVEL;
use lissom::{Bounds, Camera, Detail, Element, Instance, Spline, Style, View};
pub(super) use measuring::{rounded, rounded_to};
pub(super) use parts::only;
use playing::Player;
pub(super) use playing::Span;
pub(super) use selection::{edge_element, sides_of};
use sharpness::Sharpness;
use summary::Summary;
use weights::Weights;

use super::action::{Action, Request, Tab};
use super::document::{Document, Hidden, Version};
use super::edit::{CageEdge, Edit, SplineIndex};
use super::notices::{Notices, Tone};
use super::objects::Objects;
use super::study::{Study, Subject};
use crate::settings::{CameraOptions, DetailOptions, ViewCommand, has_cad_faces};

/// What the panel shows of the document and the selection. Each is worked out when first asked for after a change.
#[derive(Default)]
struct Derived {
    summary: OnceCell<Summary>,
    sharpness: OnceCell<Sharpness>,
    subject: OnceCell<Option<Subject>>,
    are_holes: OnceCell<Option<bool>>,
    weights: OnceCell<Weights>,
    count: OnceCell<usize>,
    centre: OnceCell<Option<DVec3>>,
    bounds: OnceCell<Bounds>,
    plain: OnceCell<Version>,
    part_boxes: OnceCell<Vec<(Bounds, DAffine3)>>,
}

pub(super) struct Session {
    pub document: Document,
    pub camera: Camera,
    /// The viewport's size in pixels.
    pub size: [u32; 2],
    pub style: Style,
    /// Until the user chooses, each file opens with these if they suit it.
    has_edges_by_default: bool,
    has_cage_by_default: bool,
    /// The command line's.
    first_style: Style,
    pub background: [u8; 4],
    /// What was asked for. With no level and no tolerance, levels follow the view.
    pub detail: DetailOptions,
    /// The view that levels are chosen for, if it is not the camera's.
    pub frozen: Option<View>,
    /// The one level that comes nearest to what the viewport shows, from below.
    pub shown_level: u8,
    pub crease_angle: f64,
    /// The creases that the angle made, which follow it when it changes.
    angle_creases: Vec<CageEdge>,
    pub selection: BTreeSet<Element>,
    /// For each shape that is shown, the instance that shows its part of the selection.
    marked: BTreeMap<usize, Instance>,
    /// What is being dragged, and where each part started in its shape's frame.
    grabbed: Vec<(Element, DVec3)>,
    /// While this is set, edits make one step.
    pub is_dragging: bool,
    /// Whether Esc has ended the drag, though the button is still down.
    pub is_drag_cancelled: bool,
    /// Whether the last move of a slider was of values that differ.
    slides_in_proportion: bool,
    /// The selected nodes.
    pub parts: BTreeSet<usize>,
    pub objects: Objects,
    before_isolation: Option<(Hidden, Camera)>,
    /// While clicks measure, the ends that have been set.
    pub ruler: Option<Vec<DVec3>>,
    /// The principal curvatures at the last of them.
    pub curvatures: Option<[f64; 2]>,
    pub shows_plain_cages: bool,
    pub shows_panel: bool,
    pub tab: Tab,
    pub player: Player,
    pub study: Study,
    pub notices: Notices,
    pub shows_help: bool,
    /// That of an export, until the user gives one.
    usual_tolerance: f64,
    export_tolerance: Option<f64>,
    pub export_format: Option<&'static str>,
    pub exports_view: bool,
    camera_options: CameraOptions,
    derived: Derived,
}

impl Session {
    pub fn new(command: &ViewCommand) -> Self {
        let (document, size) = (Document::default(), command.camera.size());
        let camera = command.camera.camera(document.scene(), size);
        let mut style = command.look.style(camera.up);
        if command.look.show.is_none() {
            style.creases = true;
            style.shadows = true;
            style.grid = Some(camera.up);
        }
        Self {
            document,
            camera,
            size,
            style,
            has_edges_by_default: command.look.has_edges_by_default(),
            has_cage_by_default: !style.cage,
            first_style: style,
            background: command.look.background(),
            detail: command.detail,
            frozen: None,
            shown_level: 0,
            crease_angle: command.model.crease_angle.unwrap_or(30.0),
            angle_creases: Vec::new(),
            selection: BTreeSet::new(),
            marked: BTreeMap::new(),
            grabbed: Vec::new(),
            is_dragging: false,
            is_drag_cancelled: false,
            slides_in_proportion: false,
            parts: BTreeSet::new(),
            objects: Objects::default(),
            before_isolation: None,
            ruler: None,
            curvatures: None,
            shows_plain_cages: false,
            shows_panel: true,
            tab: Tab::Shape,
            player: Player::default(),
            study: Study::default(),
            notices: Notices::default(),
            shows_help: false,
            usual_tolerance: 1.0,
            export_tolerance: None,
            export_format: None,
            exports_view: false,
            camera_options: command.camera,
            derived: Derived::default(),
        }
    }

    pub fn open(&mut self, document: Document, warnings: &[String]) {
        self.camera = self.camera_options.camera(&framing::whole_motion(document.scene()), self.size);
        self.player.pause();
        self.usual_tolerance = export::default_tolerance(document.scene());
        self.export_tolerance = None;
        self.exports_view = false;
        self.shows_plain_cages = false;
        self.style.pull = self.camera.up;
        if !self.document.is_empty() {
            self.stop_inspecting();
        }
        self.take(document, warnings);
        self.choose_overlays();
        self.tab = if has_cad_faces(self.document.scene()) { Tab::Objects } else { Tab::Shape };
    }

    /// Takes another reading of the same file, and keeps the camera and the time.
    pub fn replace(&mut self, document: Document, warnings: &[String]) {
        let time = self.document.scene().time();
        self.take(document, warnings);
        match self.span().zip(time) {
            Some((span, time)) => self.pose(span.clamp(time)),
            None => self.player.pause(),
        }
    }

    fn take(&mut self, document: Document, warnings: &[String]) {
        self.document = document;
        self.fit_depth_range();
        self.marked.clear();
        self.follow_instances();
        self.selection.clear();
        self.grabbed.clear();
        self.parts.clear();
        self.objects = Objects::new(self.document.scene());
        self.before_isolation = None;
        self.ruler.iter_mut().for_each(Vec::clear);
        self.angle_creases.clear();
        self.study = Study::default();
        self.frozen = None;
        self.forget_derived();
        self.notices.clear();
        warnings.iter().for_each(|warning| self.notices.add(Tone::Warning, warning));
    }

    fn forget_derived(&mut self) {
        self.derived = Derived::default();
    }

    pub fn summary(&self) -> &Summary {
        self.derived.summary.get_or_init(|| Summary::of(self.document.scene()))
    }

    pub fn spline(&self, (shape, spline): SplineIndex) -> Option<&Spline> {
        self.document.scene().shapes().get(shape)?.splines()?.get(spline)
    }

    /// None with no spline, or with a polyline.
    pub fn subject(&self) -> Option<&Subject> {
        let subject = self.derived.subject.get_or_init(|| {
            let studied = self.study.spline.or(self.summary().splines.first().copied())?;
            let point = self.selection.iter().find_map(|&element| match element {
                Element::Point(shape, spline, index) if (shape, spline) == studied => Some(index),
                _ => None,
            });
            Subject::new(self.study, studied, self.spline(studied)?, point)
        });
        subject.as_ref()
    }

    pub fn view(&self) -> View {
        self.camera.view(self.size)
    }

    fn escape(&mut self) {
        if self.is_dragging {
            self.is_drag_cancelled = true;
            self.change(Document::cancel_step);
        } else if self.shows_help {
            self.shows_help = false;
        } else if self.ruler.take().is_none() {
            self.select_part(None, false);
        }
    }

    /// Carries out an action, or hands it back if it takes more than the session has.
    pub fn act(&mut self, action: Action) -> Option<Request> {
        if !self.is_dragging {
            self.document.end_step();
            self.is_drag_cancelled = false;
        } else if self.is_drag_cancelled {
            return None;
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
            Action::FrameModel => self.frame_model(),
            Action::FrameSelection => self.frame_selection(),
            Action::LookAlong(direction) => self.look_along(direction),
            Action::LookFrom { azimuth, elevation } => {
                (camera.azimuth, camera.elevation) = (azimuth, elevation);
                self.frame_model();
            }
            Action::ToggleOrthographic => camera.orthographic ^= true,
            Action::SetUp(up) => {
                (camera.up, self.camera_options.up) = (up, Some(up));
                self.style.pull = up;
                self.frame_model();
                self.show_grid(self.style.grid.is_some());
            }

            Action::SetLevel(level) => self.set_level(Some(level)),
            Action::Adapt => self.set_level(None),
            Action::SetPixels(pixels) => self.detail.pixels = Some(pixels),
            Action::ToggleFreeze => self.frozen = self.frozen.xor(Some(camera.view(self.size))),
            Action::StepLevel(step) => self.step_level(step),
            Action::Toggle(overlay) => self.toggle(overlay),
            Action::Restyle(style) => self.style = *style,
            Action::TogglePlain if !self.summary().has_cages() => {
                self.note("This model has no cage. C shows its control points.")
            }
            Action::TogglePlain => self.shows_plain_cages ^= true,
            Action::ToggleHelp => self.shows_help ^= true,
            Action::TogglePanel => self.shows_panel ^= true,
            Action::ShowTab(tab) => self.tab = tab,

            Action::SelectPart { node, adds } => self.select_part(node, adds),
            Action::ToggleBranch(node) => self.objects.toggle(self.document.scene(), node),
            Action::Search(text) => self.objects.search_for(self.document.scene(), text),
            Action::ToggleHidden(node) => self.toggle_hidden(node),
            Action::HideSelection => self.hide_selection(),
            Action::ShowAll => self.show_all(),
            Action::ToggleIsolation => self.toggle_isolation(),
            Action::ToggleSection => self.toggle_section(),
            Action::SetSection(section) => self.set_section(section),
            Action::ToggleRuler => self.toggle_ruler(),
            Action::Measure { point, curvatures } => self.measure(point, curvatures),
            Action::Escape => self.escape(),

            Action::TogglePlay => self.toggle_play(),
            Action::ToggleLoop => self.player.loops ^= true,
            Action::SetTime(time) => self.seek(|_, _| time),
            Action::StepTime(frames) => self.seek(|span, time| span.stepped(time, frames)),

            Action::SetSharpness(sharpness) => self.sharpen(|_| sharpness),
            Action::SlideSharpness(mean) => self.slide_sharpness(mean),
            Action::StepSharpness(step) => self.sharpen(|sharpness| sharpness + step),
            Action::SetCreaseAngle(degrees) => self.set_crease_angle(degrees),
            Action::Edit(edit) => {
                if self.edit(&edit) && matches!(edit, Edit::Scheme(_)) {
                    self.explain_scheme();
                }
            }

            Action::KeepHardEdges => self.keep_hard_edges(),
            Action::AddCreases { from_hard_edges } => self.add_creases(from_hard_edges),
            Action::Undo if !self.change(Document::undo) => self.note("There is nothing to undo."),
            Action::Redo if !self.change(Document::redo) => self.note("There is nothing to redo."),
            Action::Undo | Action::Redo => {}

            Action::Select { picks, adds } => self.select_picks(&picks, adds),
            Action::SelectAll => self.select_all(),
            Action::Grab => self.grab(),
            Action::Drag(offset) => self.drag(offset),
            Action::Scale(factors) => self.scale(factors),
            Action::MoveTo(place) => self.move_to(place),
            Action::SetWeight(weight) => self.weigh(|_| weight),
            Action::SlideWeight(mean) => self.slide_weight(mean),
            Action::SetHoles(are_holes) => _ = self.edit(&Edit::Holes(self.selected_faces().collect(), are_holes)),
            Action::Study(study) => {
                self.study = study;
                self.derived.subject.take();
            }

            Action::SetExportFormat(extension) => self.export_format = Some(extension),
            Action::SetExportTolerance(tolerance) => self.export_tolerance = Some(tolerance),
            Action::ToggleExportView => self.exports_view ^= true,

            Action::Ask(request) => return Some(request),
        }
        None
    }

    pub fn set_level(&mut self, level: Option<u8>) {
        (self.detail.level, self.detail.tolerance, self.frozen) = (level, None, None);
    }

    fn step_level(&mut self, step: i8) {
        if self.summary().is_plain() {
            return self.note("A plain mesh is the same at every level. Choose a scheme to make a cage of it.");
        }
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
        self.detail.detail(self.frozen.unwrap_or_else(|| self.view()))
    }

    /// Applies an edit, or shows why it was refused. Says whether the scene changed.
    fn edit(&mut self, edit: &Edit) -> bool {
        self.change(|document| document.apply(edit)).unwrap_or_else(|error| {
            self.note(format!("Not changed: {error}."));
            false
        })
    }

    /// Each move of a slider starts from the values that the drag did, so that a visit to either end loses nothing.
    fn rewind_slider(&mut self) {
        if self.slides_in_proportion {
            self.change(Document::cancel_step);
        }
    }

    pub fn note(&mut self, text: impl ToString) {
        self.notices.add(Tone::Note, text);
    }
}
