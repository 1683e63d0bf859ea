//! The panel's controls for what is selected. Those that do not apply to it are greyed.

use egui::Ui;

use super::{remark, slider, switch};
use crate::settings::with_commas;
use crate::viewer::action::Action;
use crate::viewer::keys::spelled;
use crate::viewer::session::Session;

/// The heading of a slider. `equalise` gives all the values their mean.
pub(super) fn title(ui: &mut Ui, name: &str, is_mixed: bool, equalise: Action, actions: &mut Vec<Action>) {
    ui.horizontal(|ui| {
        ui.strong(name);
        if is_mixed {
            ui.label("mixed").on_hover_text("The slider shows their mean, and changes them in proportion");
            if ui.small_button("Make equal").clicked() {
                actions.push(equalise);
            }
        }
    });
}

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let (summary, first) = (session.summary(), session.selection.first().copied());
    ui.strong(session.selection_text().unwrap_or_else(|| "Nothing is selected".into()));
    remark(
        ui,
        match first.and_then(|first| summary.instances.get(first.shape())) {
            Some(&count @ 2..) => format!("An edit shows in all {} instances.", with_commas(count as u64)),
            Some(_) => "Arrows move it, and boxes scale it.".into(),
            None if summary.has_cages() && !summary.is_plain() => "Point at the model, and click an edge.".into(),
            None if session.style.cage => spelled("Click a point, or Ctrl+drag a box."),
            None => "C shows the points, to select them.".into(),
        },
    );

    let before = session.centre().unwrap_or_default();
    let (mut position, speed) = (before, session.camera.pixel_size(session.size));
    ui.add_enabled_ui(first.is_some(), |ui| {
        ui.horizontal(|ui| {
            for (axis, name) in ["x ", "y ", "z "].into_iter().enumerate() {
                let field = egui::DragValue::new(&mut position[axis]).prefix(name).speed(speed);
                ui.add(field.update_while_editing(false));
            }
        })
    });
    if position != before {
        actions.push(Action::MoveTo(position));
    }

    if summary.has_cages() {
        let are_holes = session.are_selected_faces_holes();
        ui.add_enabled_ui(are_holes.is_some(), |ui| {
            let are_holes = are_holes.unwrap_or(false);
            switch(ui, "Make the faces holes", are_holes, Action::SetHoles(!are_holes), actions);
        });
    }
    if !summary.splines.is_empty() {
        let (weights, mean) = (session.weights(), session.weights().mean());
        title(ui, "Weight", weights.is_mixed(), Action::SetWeight(mean.unwrap_or(1.0)), actions);
        ui.add_enabled_ui(mean.is_some(), |ui| {
            let moved = slider(ui, mean.unwrap_or(1.0), 0.02..=50.0, |slider| {
                slider.logarithmic(true).clamping(egui::SliderClamping::Never)
            });
            actions.extend(moved.map(Action::SlideWeight));
        });
    }
}
