//! The bar along the top: menus, and a button for each tool.

use std::path::PathBuf;

use egui::{Button, Ui};

use super::action::{Action, Purpose, Request};
use super::document::name_of;
use super::icons::{self, Icon};
use super::keys::shortcut;
use super::platform;
use super::session::Session;
use crate::settings::{EXAMPLES, Overlay};

pub(super) const HEIGHT: f32 = 30.0;
/// In a narrower window, the tools have only their icons.
const WIDE: f32 = 860.0;
/// In a narrower one still, as on a phone, the tools for files are left to their menu.
const NARROW: f32 = 420.0;

pub(super) fn show(ui: &mut Ui, session: &Session, recent: &[PathBuf], actions: &mut Vec<Action>) {
    let frame = egui::Frame::side_top_panel(ui.style()).inner_margin(egui::Margin::symmetric(8, 3));
    egui::Panel::top("menus").exact_size(HEIGHT).resizable(false).frame(frame).show(ui, |ui| {
        let (is_wide, is_narrow) = (ui.available_width() >= WIDE, ui.available_width() < NARROW);
        egui::MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding = egui::vec2(6.0, 3.0);
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.menu_button("File", |ui| file(ui, recent, actions));
            ui.menu_button("Edit", |ui| edit(ui, actions));
            ui.menu_button("View", |ui| view(ui, session, actions));
            ui.menu_button("Help", |ui| item(ui, "Keys", Action::ToggleHelp, actions));
            ui.separator();
            for (icon, name, is_on, action) in [
                (Icon::Folder, "Open", false, Action::Ask(Request::Dialog(Purpose::Open))),
                (Icon::Export, "Export", false, Action::Ask(Request::Export)),
                (Icon::Frame, "Frame", false, Action::FrameSelection),
                (Icon::Isolate, "Isolate", session.is_isolating(), Action::ToggleIsolation),
                (Icon::XRay, "X-ray", session.style.x_ray, Action::Toggle(Overlay::XRay)),
                (Icon::Section, "Section", session.style.section.is_some(), Action::ToggleSection),
                (Icon::Ruler, "Measure", session.ruler.is_some(), Action::ToggleRuler),
            ] {
                if is_narrow && matches!(action, Action::Ask(_)) {
                    continue;
                }
                tool(icons::button(ui, icon, if is_wide { name } else { "" }, is_on), name, action, actions);
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                tool(icons::button(ui, Icon::Panel, "", false), "Show or hide the panel", Action::TogglePanel, actions);
            });
        });
    });
}

fn tool(response: egui::Response, name: &str, action: Action, actions: &mut Vec<Action>) {
    if response.on_hover_ui(|ui| _ = ui.label(format!("{name} ({})", shortcut(&action)))).clicked() {
        actions.push(action);
    }
}

fn item(ui: &mut Ui, text: &str, action: Action, actions: &mut Vec<Action>) {
    if ui.add(Button::new(text).shortcut_text(shortcut(&action))).clicked() {
        actions.push(action);
    }
}

fn file(ui: &mut Ui, recent: &[PathBuf], actions: &mut Vec<Action>) {
    item(ui, "Open…", Action::Ask(Request::Dialog(Purpose::Open)), actions);
    recent_files(ui, "Open recent", recent, actions);
    ui.menu_button("Open an example", |ui| examples(ui, actions));
    ui.separator();
    item(ui, "Save", Action::Ask(Request::Save), actions);
    item(ui, "Save as…", Action::Ask(Request::Dialog(Purpose::SaveAs)), actions);
    item(ui, "Export a mesh…", Action::Ask(Request::Export), actions);
    item(ui, "Save a screenshot", Action::Ask(Request::Screenshot), actions);
    if platform::CAN_QUIT {
        ui.separator();
        item(ui, "Quit", Action::Ask(Request::Quit), actions);
    }
}

fn recent_files(ui: &mut Ui, title: &str, recent: &[PathBuf], actions: &mut Vec<Action>) {
    if recent.is_empty() {
        return;
    }
    ui.menu_button(title, |ui| {
        for path in recent {
            if ui.button(name_of(path)).on_hover_text(path.display().to_string()).clicked() {
                actions.push(Action::Ask(Request::Open(vec![path.clone()])));
            }
        }
    });
}

fn examples(ui: &mut Ui, actions: &mut Vec<Action>) {
    for &(name, about, _) in EXAMPLES.iter().filter(|(_, about, _)| !about.is_empty()) {
        item(ui, about, Action::Ask(Request::OpenExample(name)), actions);
    }
}

fn edit(ui: &mut Ui, actions: &mut Vec<Action>) {
    item(ui, "Undo", Action::Undo, actions);
    item(ui, "Redo", Action::Redo, actions);
    ui.separator();
    item(ui, "Select all", Action::SelectAll, actions);
    item(ui, "Select nothing", Action::SelectPart { node: None, adds: false }, actions);
    ui.separator();
    item(ui, "Sharper", Action::StepSharpness(0.5), actions);
    item(ui, "Softer", Action::StepSharpness(-0.5), actions);
}

fn view(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    item(ui, "Frame the model", Action::FrameModel, actions);
    item(ui, "Frame the selection", Action::FrameSelection, actions);
    for (name, azimuth, elevation) in [("Front", 0.0, 0.0), ("Right", 90.0, 0.0), ("Top", 0.0, 90.0)] {
        item(ui, name, Action::LookFrom { azimuth, elevation }, actions);
    }
    item(
        ui,
        if session.camera.orthographic { "Perspective" } else { "Orthographic" },
        Action::ToggleOrthographic,
        actions,
    );
    ui.separator();
    item(
        ui,
        if session.is_isolating() { "End the isolation" } else { "Isolate the selection" },
        Action::ToggleIsolation,
        actions,
    );
    item(ui, "Hide the selection", Action::HideSelection, actions);
    item(ui, "Show all", Action::ShowAll, actions);
    ui.separator();
    item(ui, if session.shows_plain_cages { "Smooth surface" } else { "Plain cage" }, Action::TogglePlain, actions);
    item(ui, if session.shows_panel { "Hide the panel" } else { "Show the panel" }, Action::TogglePanel, actions);
}

/// Fills a viewport that has no model to show.
pub(super) fn welcome(context: &egui::Context, viewport: egui::Rect, recent: &[PathBuf], actions: &mut Vec<Action>) {
    let area = egui::Area::new(egui::Id::unique("welcome")).pivot(egui::Align2::CENTER_CENTER);
    area.fixed_pos(viewport.center()).fade_in(false).show(context, |ui| {
        ui.set_width(300.0);
        ui.heading("No model is open");
        ui.label("lissom opens STEP, OBJ, USD, STL, PLY and glTF files.");
        ui.horizontal(|ui| {
            if ui.button("Open…").clicked() {
                actions.push(Action::Ask(Request::Dialog(Purpose::Open)));
            }
            ui.menu_button("An example", |ui| examples(ui, actions));
            recent_files(ui, "Recent", recent, actions);
        });
    });
}
