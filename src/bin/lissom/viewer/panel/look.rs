//! The panel's page for how the model is drawn and inspected.

use egui::Ui;
use lissom::glam::DVec3;
use lissom::{Shading, Style};

use super::{NARROW_SLIDER, choice, remark, slider, switch};
use crate::settings::Overlay;
use crate::viewer::action::Action;
use crate::viewer::session::{Session, rounded_to};

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let (mut style, summary) = (session.style, session.summary());
    if summary.has_area() {
        style.shading = choice(ui, "Shading", style.shading, Shading::ALL, Shading::label).unwrap_or(style.shading);
        ui.scope(|ui| shading(ui, session, &mut style));
        ui.separator();
    }
    let has_creases = summary.has_cages() && !summary.is_plain();
    for (name, overlay, applies) in [
        (if summary.has_cages() { "Cage" } else { "Control points" }, Overlay::Cage, true),
        ("Creases", Overlay::Creases, has_creases),
        ("Edges on the surface", Overlay::Edges, summary.has_area()),
        ("Triangles", Overlay::Wire, summary.has_area()),
        ("Grid", Overlay::Grid, true),
        ("Shadows", Overlay::Shadows, summary.has_area()),
        ("X-ray", Overlay::XRay, summary.has_area()),
        ("Irregular places", Overlay::Markers, summary.has_cages()),
        ("Continuity of joins", Overlay::Joins, summary.surfaces > 0),
        ("Curvature comb", Overlay::Comb, summary.curves() > 0),
    ] {
        if applies {
            switch(ui, name, session.shows(overlay), Action::Toggle(overlay), actions);
        }
        match overlay {
            _ if !applies || !session.shows(overlay) => {}
            Overlay::Markers => key(ui, &Style::MARKER_COLOURS),
            Overlay::Joins => key(ui, &Style::JOIN_COLOURS),
            Overlay::Comb => {
                style.comb = slider(ui, style.comb, 0.05..=20.0, |it| it.logarithmic(true)).unwrap_or(style.comb)
            }
            _ => {}
        }
    }
    ui.separator();
    camera(ui, session, actions);
    if style != session.style {
        actions.push(Action::Restyle(style.into()));
    }
}

/// The settings of the shading that is chosen.
fn shading(ui: &mut Ui, session: &Session, style: &mut Style) {
    let number = |ui: &mut Ui, name: &str, value: &mut f32, range, suffix: &str| {
        remark(ui, name);
        *value = slider(ui, *value, range, |slider| slider.max_decimals(1).suffix(suffix)).unwrap_or(*value);
    };
    match style.shading {
        Shading::Zebra => {
            number(ui, "Stripes", &mut style.stripes, 2.0..=100.0, "");
            number(ui, "Their direction", &mut style.stripe_angle, 0.0..=180.0, "°");
        }
        Shading::Draft => {
            style.pull = direction(ui, "Pull", style.pull).unwrap_or(style.pull);
            number(ui, "Least draft", &mut style.draft_angle, 0.0..=15.0, "°");
        }
        Shading::MeanCurvature | Shading::GaussianCurvature => {
            let size = session.bounds().diagonal().max(1e-30);
            remark(ui, "The radius at the ends of the scale");
            let radius = style.curvature_range.map_or(size / 100.0, f64::recip);
            ui.spacing_mut().slider_width = NARROW_SLIDER;
            let moved = slider(ui, radius, size / 1e4..=size * 10.0, |it| {
                it.logarithmic(true).custom_formatter(|radius, _| rounded_to(radius, 3)).suffix(session.unit())
            });
            style.curvature_range = moved.map(f64::recip).or(style.curvature_range);
        }
        _ => {}
    }
}

fn direction(ui: &mut Ui, label: &str, current: DVec3) -> Option<DVec3> {
    let name = |axis: DVec3| {
        [["+x", "-x"], ["+y", "-y"], ["+z", "-z"]][axis.abs().max_position()][usize::from(axis.element_sum() < 0.0)]
    };
    choice(ui, label, current, DVec3::AXES.map(|axis| [axis, -axis]).as_flattened(), name)
}

/// The names of some colours, each in its colour.
fn key(ui: &mut Ui, entries: &[(&str, [u8; 4])]) {
    ui.horizontal_wrapped(|ui| {
        entries.iter().for_each(|&(name, [red, green, blue, _])| {
            _ = ui.colored_label(egui::Color32::from_rgb(red, green, blue), name)
        });
    });
}

fn camera(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    actions.extend(direction(ui, "Up", session.camera.up).map(Action::SetUp));
    switch(ui, "Orthographic", session.camera.orthographic, Action::ToggleOrthographic, actions);
}
