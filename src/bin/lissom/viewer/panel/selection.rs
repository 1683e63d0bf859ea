//! The panel's controls for what is selected. They are there only when they apply.

use egui::Ui;

use super::{button, slider, switch};
use crate::picking::Item;
use crate::settings::Overlay;
use crate::viewer::action::Action;
use crate::viewer::edit::Edit;
use crate::viewer::session::Session;

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let model = session.document.model();
    let Some(&first) = session.selection.first() else {
        if !model.cages.is_empty() {
            ui.weak("Click an edge or a vertex to crease it.");
        } else if session.style.cage {
            ui.weak("Drag a control point, or click one for its weight and knots.");
        } else {
            button(ui, "Show the control points", "C", Action::Toggle(Overlay::Cage), actions);
        }
        return;
    };
    let faces: Vec<_> = session
        .selection
        .iter()
        .filter_map(|&item| if let Item::Face(cage, face) = item { Some((cage, face)) } else { None })
        .collect();
    if !faces.is_empty() {
        let are_holes = faces.iter().all(|&(cage, face)| model.cages[cage].is_hole(face));
        switch(
            ui,
            "Hole: shapes its neighbours, unseen",
            are_holes,
            Action::Edit(Edit::Holes(faces, !are_holes)),
            actions,
        );
    }
    if let Item::Point(spline, index) = first
        && let form = model.splines.all()[spline].form()
        && form.axes.iter().all(|axis| axis.basis.takes_weights())
    {
        ui.strong("Weight");
        let weight = slider(ui, form.points[index].weight, 0.02..=50.0, |slider| {
            slider.logarithmic(true).clamping(egui::SliderClamping::Never)
        });
        actions.extend(weight.map(|weight| Action::Edit(Edit::Weigh(session.handles(), weight))));
    }
    if let (Item::Vertex(..) | Item::Point(..), 1) = (first, session.selection.len()) {
        let mut position = first.position(model);
        ui.horizontal(|ui| {
            let speed = session.camera.pixel_size(session.size);
            for (axis, name) in ["x ", "y ", "z "].into_iter().enumerate() {
                ui.add(egui::DragValue::new(&mut position[axis]).prefix(name).speed(speed).update_while_editing(false));
            }
        });
        if position != first.position(model) {
            actions.push(Action::Edit(Edit::Move(
                session.handles().into_iter().map(|handle| (handle, position)).collect(),
            )));
        }
    }
    if matches!(first, Item::Vertex(..) | Item::Point(..)) {
        ui.weak("Drag it to move it. Hold X, Y or Z to keep to that axis.");
    }
}
