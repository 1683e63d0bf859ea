//! The panel's switches for what is drawn.

use egui::Ui;
use glam::DVec3;

use super::{choice, switch};
use crate::Shading;
use crate::cli::Overlay;
use crate::rendering::{JOIN_COLOURS, MARKER_COLOURS};
use crate::viewer::action::Action;
use crate::viewer::session::Session;

pub(super) fn overlays(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let style = &session.style;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 6.0;
        switch(ui, "Cage", style.cage, Action::Toggle(Overlay::Cage), actions);
        switch(ui, "Creases", style.creases, Action::Toggle(Overlay::Creases), actions);
        switch(ui, "Wire", style.wire, Action::Toggle(Overlay::Wire), actions);
        switch(ui, "Grid", style.grid.is_some(), Action::Toggle(Overlay::Grid), actions);
    });
}

/// The names of some colours, each in its colour.
fn key(ui: &mut Ui, entries: &[(&str, [u8; 4])]) {
    ui.horizontal_wrapped(|ui| {
        entries.iter().for_each(|&(name, [red, green, blue, _])| {
            _ = ui.colored_label(egui::Color32::from_rgb(red, green, blue), name)
        });
    });
}

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let (style, model) = (&session.style, session.document.model());
    ui.collapsing("Inspect", |ui| {
        actions.extend(choice(ui, "Shading", style.shading, Shading::ALL, Shading::name).map(Action::SetShading));
        if !model.cages.is_empty() {
            switch(ui, "Markers", style.markers, Action::Toggle(Overlay::Markers), actions);
            key(ui, if style.markers { &MARKER_COLOURS } else { &[] });
        }
        if model.splines.iter().any(|spline| spline.form().is_surface()) {
            switch(ui, "Continuity of joins", style.joins, Action::Toggle(Overlay::Joins), actions);
            key(ui, if style.joins { &JOIN_COLOURS } else { &[] });
        }
    });
    ui.collapsing("Camera", |ui| {
        let name = |axis: DVec3| {
            [["+x", "-x"], ["+y", "-y"], ["+z", "-z"]][axis.abs().max_position()][usize::from(axis.element_sum() < 0.0)]
        };
        actions.extend(choice(ui, "Up", session.camera.up, &DVec3::AXES, name).map(Action::SetUp));
        switch(ui, "Orthographic", session.camera.orthographic, Action::ToggleOrthographic, actions);
    });
}
