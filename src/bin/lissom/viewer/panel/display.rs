//! The panel's switches for what is drawn.

use egui::Ui;
use glam::DVec3;

use super::{choice, switch};
use crate::Shading;
use crate::render::{JOIN_COLOURS, MARKER_COLOURS};
use crate::settings::Overlay;
use crate::viewer::action::Action;
use crate::viewer::session::Session;

pub(super) fn overlays(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let (style, model) = (&session.style, session.document.model());
    let switches = [
        ("Cage", style.cage, Overlay::Cage, true),
        ("Creases", style.creases, Overlay::Creases, !model.cages.is_empty()),
        ("Wire", style.wire, Overlay::Wire, model.has_area()),
        ("Grid", style.grid.is_some(), Overlay::Grid, true),
    ];
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 6.0;
        for (name, is_on, overlay, _) in switches.into_iter().filter(|&(.., applies)| applies) {
            switch(ui, name, is_on, Action::Toggle(overlay), actions);
        }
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

pub(super) fn inspect(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let (style, model) = (&session.style, session.document.model());
    actions.extend(choice(ui, "Shading", style.shading, Shading::ALL, Shading::name).map(Action::SetShading));
    if !model.cages.is_empty() {
        switch(ui, "Markers", style.markers, Action::Toggle(Overlay::Markers), actions);
        style.markers.then(|| key(ui, &MARKER_COLOURS));
    }
    if model.splines.surface_count() > 0 {
        switch(ui, "Continuity of joins", style.joins, Action::Toggle(Overlay::Joins), actions);
        style.joins.then(|| key(ui, &JOIN_COLOURS));
    }
}

pub(super) fn camera(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let name = |axis: DVec3| {
        [["+x", "-x"], ["+y", "-y"], ["+z", "-z"]][axis.abs().max_position()][usize::from(axis.element_sum() < 0.0)]
    };
    let axes = DVec3::AXES.map(|axis| [axis, -axis]);
    actions.extend(choice(ui, "Up", session.camera.up, axes.as_flattened(), name).map(Action::SetUp));
    switch(ui, "Orthographic", session.camera.orthographic, Action::ToggleOrthographic, actions);
}
