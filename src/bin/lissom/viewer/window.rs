//! One frame of the viewer: input becomes actions, actions change the session, and the scene follows.

use std::path::PathBuf;
use std::time::Duration;

use egui::{Color32, Rect, pos2};

use super::action::{Action, Request};
use super::files::Files;
use super::notices::Tone;
use super::pointer::Pointer;
use super::scene::{Scene, Statistics};
use super::screen::Screen;
use super::session::Session;
use super::worker::{Done, Worker};
use super::{keys, marks, panel};
use crate::settings::{ViewCommand, tell};
use crate::{Result, Style};

/// The style, and the model's radius.
type LegendKey = (Style, f64);

/// All of a texture.
const WHOLE: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));

pub(super) struct Viewer {
    pub session: Session,
    pub scene: Scene,
    pub screen: Screen,
    pub worker: Worker,
    pub files: Files,
    /// Files that are dropped together arrive one at a time.
    pub dropped: Vec<PathBuf>,
    pub has_quit: bool,
    pub pointer: Pointer,
    statistics: Option<Statistics>,
    title: String,
    /// What the legend was made for, and its picture if that has one.
    legend: Option<(LegendKey, Option<egui::TextureHandle>)>,
}

impl Viewer {
    pub fn new(command: &ViewCommand, screen: Screen, worker: Worker) -> Self {
        let mut viewer = Self {
            session: Session::new(command),
            scene: Scene::new(&screen.gpu),
            screen,
            worker,
            files: Files::new(command.model),
            dropped: Vec::new(),
            has_quit: false,
            pointer: Pointer::default(),
            statistics: None,
            title: String::new(),
            legend: None,
        };
        if let Some([width, height]) = viewer.screen.size() {
            let panel = (f64::from(panel::WIDTH) * viewer.screen.window.scale_factor()) as u32;
            viewer.session.size = [width.saturating_sub(panel).max(1), height];
        }
        viewer.request(Request::Open(command.files.clone()));
        viewer
    }

    pub fn receive(&mut self, done: Done) {
        match done {
            Done::Opened { ticket, result } => self.finish_opening(ticket, result),
            Done::Dialog(purpose, Some(paths)) => self.finish_dialog(purpose, paths),
            Done::Dialog(purpose, None) => self.ask_for_name(purpose),
            Done::Touched => self.look_at_file(),
            Done::Changed { ticket, result } => self.finish_looking(ticket, result),
            Done::Counted(statistics) => {
                if self.statistics.is_none_or(|known| known.serial < statistics.serial) {
                    let milliseconds = statistics.milliseconds.or(self.statistics.and_then(|known| known.milliseconds));
                    self.statistics = Some(Statistics { milliseconds, ..statistics });
                    self.session.shown_level = self.scene.typical_level(&statistics);
                }
            }
            Done::Said(result) => {
                if let Some(text) = self.report(result) {
                    self.session.note(text);
                }
            }
        }
    }

    /// Shows an error in the window, and on the terminal.
    pub fn report<T>(&mut self, result: Result<T>) -> Option<T> {
        let show = |error: &crate::Error| {
            tell("error", error);
            self.session.notices.add(Tone::Error, error);
        };
        result.inspect_err(show).ok()
    }

    /// Draws a frame. Returns what egui asks of the platform, and how soon it wants another.
    pub fn frame(&mut self, context: &egui::Context, input: egui::RawInput) -> (egui::PlatformOutput, Duration) {
        if !self.dropped.is_empty() {
            let dropped = std::mem::take(&mut self.dropped);
            self.request(Request::Open(dropped));
        }
        let had_question = self.files.question.is_some();
        let output = context.run_ui(input, |ui| self.lay_out(ui));
        let shapes = context.tessellate(output.shapes, output.pixels_per_point);
        let painted =
            self.screen.paint(&shapes, output.textures_delta, output.pixels_per_point, self.session.background);
        self.report(painted);
        self.update_title();
        if self.files.question.is_some() && !had_question {
            context.request_repaint();
        }
        let delay =
            output.viewport_output.get(&egui::ViewportId::ROOT).map_or(Duration::MAX, |root| root.repaint_delay);
        (output.platform_output, delay)
    }

    fn lay_out(&mut self, ui: &mut egui::Ui) {
        let context = ui.ctx().clone();
        let mut actions = Vec::new();
        let (is_pressed, is_held) = context
            .input(|input| (input.pointer.any_pressed(), input.pointer.any_down() || input.pointer.any_released()));
        if is_pressed {
            self.session.document.end_step();
        }
        self.session.is_dragging = is_held;
        let of_keys = if self.files.question.is_some() { Vec::new() } else { keys::pressed(&context) };
        self.ask(&context);
        let margins = egui::Frame::side_top_panel(ui.style()).inner_margin(10);
        egui::Panel::right("panel").exact_size(panel::WIDTH).resizable(false).frame(margins).show(ui, |ui| {
            panel::show(ui, &self.session, self.statistics.as_ref(), &mut actions);
        });
        actions.extend(of_keys);

        let rect = ui.available_rect_before_wrap();
        let response = ui.interact(rect, egui::Id::unique("scene"), egui::Sense::CLICK | egui::Sense::DRAG);
        let scale = context.pixels_per_point();
        self.session.size = [rect.width(), rect.height()].map(|points| ((points * scale).round() as u32).max(1));
        self.session.style.scale = scale;
        let view = self.session.camera.view(self.session.size);
        self.pointer.handle(&response, &self.session, &mut |pixel| self.scene.point_at(&view, pixel), &mut actions);
        self.act(&context, actions);

        let picture = self.scene.refresh(&mut self.session, &self.worker);
        let picture = self.report(picture).flatten();
        if let Some(texture) = self.screen.scene_texture(picture) {
            ui.painter().image(texture, rect, WHOLE, Color32::WHITE);
        }
        let hovered = self.pointer.hovered.filter(|item| item.is_in(self.session.document.model()));
        if hovered.is_some() || !self.session.selection.is_empty() || self.session.study.shows_construction {
            marks::draw(&ui.painter_at(rect), &self.session, &self.pointer.picking.picker(&self.session), hovered);
        }
        if let Some(name) = &self.files.opening {
            let font = egui::FontId::proportional(15.0);
            ui.painter().text(
                rect.min + egui::vec2(14.0, 12.0),
                egui::Align2::LEFT_TOP,
                format!("Opening {name}…"),
                font,
                Color32::GRAY,
            );
        }
        self.show_legend(ui, rect);
        self.session.notices.show(&context, rect);
        keys::show_help(&context, rect, &mut self.session.shows_help);
    }

    fn show_legend(&mut self, ui: &egui::Ui, scene: Rect) {
        let key = (self.session.style, self.scene.radius());
        self.legend.take_if(|(known, _)| *known != key);
        let (_, texture) = self.legend.get_or_insert_with(|| {
            let image = |legend: image::RgbaImage| {
                egui::ColorImage::from_rgba_unmultiplied([legend.width(), legend.height()].map(|x| x as usize), &legend)
            };
            (
                key,
                self.scene
                    .legend(&key.0)
                    .map(|legend| ui.ctx().load_texture("legend", image(legend), egui::TextureOptions::NEAREST)),
            )
        });
        if let Some(texture) = texture {
            ui.painter().image(
                texture.id(),
                Rect::from_min_max(scene.max - texture.resolution_vec2() / key.0.scale, scene.max),
                WHOLE,
                Color32::WHITE,
            );
        }
    }

    fn act(&mut self, context: &egui::Context, actions: Vec<Action>) {
        if !actions.is_empty() {
            // The panel was laid out before they took effect.
            context.request_repaint();
        }
        for action in actions {
            if let Some(request) = self.session.act(action) {
                self.request(request);
            }
        }
    }

    fn update_title(&mut self) {
        let Some(statistics) = self.statistics.filter(|known| self.scene.is_current(known)) else { return };
        let level = match self.session.detail.level {
            Some(level) => format!("level {level}"),
            None => format!("adaptive, {}", statistics.levels_text()),
        };
        let title =
            format!("{} · {level} · {} triangles · lissom", self.session.document.marked_name(), statistics.triangles);
        if title != self.title {
            self.screen.window.set_title(&title);
            self.title = title;
        }
    }
}
