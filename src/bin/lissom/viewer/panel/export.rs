//! The panel's ways of writing a file.

use egui::Ui;
use lissom::Detail;

use super::{button, switch};
use crate::viewer::action::{Action, Purpose, Request};
use crate::viewer::session::Session;

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let dialog = |purpose| Action::Ask(Request::Dialog(purpose));
    ui.horizontal(|ui| {
        button(ui, "Mesh…", "The surface as triangles (Ctrl+E)", dialog(Purpose::Export), actions);
        match session.export_detail() {
            Detail::Level(level) => _ = ui.weak(format!("at level {level}")),
            Detail::Tolerance(tolerance) => {
                ui.weak("to within");
                ui.add_enabled_ui(session.is_adaptive(), |ui| tolerance_field(ui, tolerance, session.unit(), actions));
            }
            _ => {}
        }
    });
    if session.is_adaptive() {
        switch(ui, "Only as fine as this view", session.exports_view, Action::ToggleExportView, actions);
    }
    button(ui, "Model as…", "The control geometry (Ctrl+Shift+S)", dialog(Purpose::SaveAs), actions);
    button(ui, "Screenshot", "F12", Action::Ask(Request::Screenshot), actions);
}

fn tolerance_field(ui: &mut Ui, before: f64, unit: &str, actions: &mut Vec<Action>) {
    let mut tolerance = before;
    let field = egui::DragValue::new(&mut tolerance).speed(before / 100.0).suffix(unit).update_while_editing(false);
    // Two digits are plenty, whatever the model's size.
    let rounded = |value: f64| format!("{value:.1e}").parse().unwrap_or(value);
    let field = field.max_decimals(15).custom_formatter(|value, _| rounded(value).to_string());
    if ui.add(field).changed() && tolerance > 0.0 && tolerance.is_finite() {
        actions.push(Action::SetExportTolerance(tolerance));
    }
}
