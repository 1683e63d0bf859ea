//! The panel's switches for what is drawn.

use egui::Ui;
use lissom::glam::DVec3;
use lissom::{Shading, Style};

use super::{choice, switch};
use crate::settings::Overlay;
use crate::viewer::action::Action;
use crate::viewer::session::Session;

pub(super) fn overlays(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let (style, summary) = (&session.style, session.summary());
    let switches = [
        ("Cage", style.cage, Overlay::Cage, true),
        ("Creases", style.creases, Overlay::Creases, summary.has_cages() && !summary.is_plain()),
        ("Edges", style.edges, Overlay::Edges, summary.has_area()),
        ("Wire", style.wire, Overlay::Wire, summary.has_area()),
        ("Grid", style.grid.is_some(), Overlay::Grid, true),
    ];
    ui.horizontal_wrapped(|ui| {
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
    let (style, summary) = (&session.style, session.summary());
    actions.extend(choice(ui, "Shading", style.shading, Shading::ALL, Shading::name).map(Action::SetShading));
    if summary.has_cages() {
        switch(ui, "Markers", style.markers, Action::Toggle(Overlay::Markers), actions);
        style.markers.then(|| key(ui, &Style::MARKER_COLOURS));
    }
    if summary.surfaces > 0 {
        switch(ui, "Continuity of joins", style.joins, Action::Toggle(Overlay::Joins), actions);
        style.joins.then(|| key(ui, &Style::JOIN_COLOURS));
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
