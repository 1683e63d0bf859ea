//! The panel's controls for what is selected. They are there only when they apply.

use egui::Ui;
use lissom::Element;

use super::{button, slider, switch};
use crate::settings::{Overlay, with_commas};
use crate::viewer::action::Action;
use crate::viewer::session::Session;

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let Some(&first) = session.selection.first() else {
        if session.summary().is_plain() {
            return;
        }
        if session.summary().has_cages() {
            ui.weak("Click an edge or a vertex to crease it.");
        } else if session.style.cage {
            ui.weak("Drag a control point, or click one for its weight and knots.");
        } else if !session.summary().splines.is_empty() {
            button(ui, "Show the control points", "C", Action::Toggle(Overlay::Cage), actions);
        }
        return;
    };
    if let Some(&instances @ 2..) = session.summary().instances.get(first.shape()) {
        ui.weak(format!("An edit shows in all {} instances of this shape.", with_commas(instances as u64)));
    }
    if let Some(are_holes) = session.are_selected_faces_holes() {
        switch(ui, "Hole: shapes its neighbours, unseen", are_holes, Action::SetHoles(!are_holes), actions);
    }
    if let Element::Point(shape, spline, index) = first
        && let Some(spline) = session.spline((shape, spline)).filter(|spline| spline.takes_weights())
        && let Some(point) = spline.control_points().get(index)
    {
        ui.strong("Weight");
        let weight = slider(ui, point.weight, 0.02..=50.0, |slider| {
            slider.logarithmic(true).clamping(egui::SliderClamping::Never)
        });
        actions.extend(weight.map(Action::SetWeight));
    }
    if matches!(first, Element::Vertex(..) | Element::Point(..)) {
        if let Some(before) = session.position(first).filter(|_| session.selection.len() == 1) {
            let (mut position, speed) = (before, session.camera.pixel_size(session.size));
            ui.horizontal(|ui| {
                for (axis, name) in ["x ", "y ", "z "].into_iter().enumerate() {
                    let field = egui::DragValue::new(&mut position[axis]).prefix(name).speed(speed);
                    ui.add(field.update_while_editing(false));
                }
            });
            if position != before {
                actions.push(Action::MoveTo(position));
            }
        }
        ui.weak("Drag it to move it. Hold X, Y or Z to keep to that axis.");
    }
}
