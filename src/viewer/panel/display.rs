//! The panel's switches for what is drawn.

use egui::Ui;
use glam::DVec3;

use super::{choice, switch};
use crate::Shading;
use crate::cli::Overlay;
use crate::viewer::action::Action;
use crate::viewer::session::Session;

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let style = &session.style;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 6.0;
        switch(ui, "Cage", style.cage, Action::Toggle(Overlay::Cage), actions);
        switch(ui, "Creases", style.creases, Action::Toggle(Overlay::Creases), actions);
        switch(ui, "Wire", style.wire, Action::Toggle(Overlay::Wire), actions);
        switch(ui, "Grid", style.grid.is_some(), Action::Toggle(Overlay::Grid), actions);
    });
    ui.collapsing("Inspect", |ui| {
        actions.extend(choice(ui, "Shading", style.shading, Shading::ALL, Shading::name).map(Action::SetShading));
    });
    ui.collapsing("Camera", |ui| {
        let name = |axis: DVec3| {
            [["+x", "-x"], ["+y", "-y"], ["+z", "-z"]][axis.abs().max_position()][usize::from(axis.element_sum() < 0.0)]
        };
        actions.extend(choice(ui, "Up", session.camera.up, &DVec3::AXES, name).map(Action::SetUp));
        switch(ui, "Orthographic", session.camera.orthographic, Action::ToggleOrthographic, actions);
    });
}
