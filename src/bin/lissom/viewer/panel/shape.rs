//! The panel's first page: detail, sharpness and the selection.

use egui::Ui;
use lissom::limits::MAX_LEVEL;
use lissom::{INFINITELY_SHARP, Style};

use super::{remark, selection, slider, spline, subdivision, switch};
use crate::settings::DetailOptions;
use crate::viewer::action::Action;
use crate::viewer::session::Session;
use crate::viewer::viewport::Counts;

pub(super) fn show(ui: &mut Ui, session: &Session, counts: Option<&Counts>, actions: &mut Vec<Action>) {
    let summary = session.summary();
    let has_creases = summary.has_cages() && !summary.is_plain();
    if session.loses_hard_edges() {
        subdivision::offer_hard_edges(ui, actions);
    }
    if summary.is_plain() {
        subdivision::explain_plain_mesh(ui);
    } else {
        level(ui, session, counts, actions);
    }
    if has_creases {
        sharpness(ui, session, actions);
    }
    ui.separator();
    selection::show(ui, session, actions);
    ui.separator();
    subdivision::show(ui, session, actions);
    if has_creases {
        ui.collapsing("Creases and borders", |ui| subdivision::creases_and_borders(ui, session, actions));
    }
    spline::show(ui, session, actions);
}

fn level(ui: &mut Ui, session: &Session, counts: Option<&Counts>, actions: &mut Vec<Action>) {
    let (level, is_adaptive) = (session.detail.level.unwrap_or(session.shown_level), session.is_adaptive());
    ui.horizontal(|ui| {
        ui.strong("Level");
        switch(ui, "Adaptive", is_adaptive, if is_adaptive { Action::SetLevel(level) } else { Action::Adapt }, actions);
        if is_adaptive {
            switch(ui, "Freeze", session.frozen.is_some(), Action::ToggleFreeze, actions);
        }
    });
    actions.extend(slider(ui, level, 0..=MAX_LEVEL, |slider| slider).map(Action::SetLevel));
    let levels = counts.map_or("…".into(), Counts::levels_text);
    if is_adaptive {
        ui.horizontal(|ui| {
            ui.weak(format!("{levels}, to within"));
            let mut pixels = session.detail.pixels.unwrap_or(DetailOptions::DEFAULT_PIXELS);
            let field = egui::DragValue::new(&mut pixels)
                .range(0.1..=20.0)
                .clamp_existing_to_range(false)
                .speed(0.02)
                .suffix(" px");
            if ui.add(field.update_while_editing(false)).changed() {
                actions.push(Action::SetPixels(pixels));
            }
        });
    } else if let Some(tolerance) = session.detail.tolerance {
        remark(ui, format!("{levels}, to within {tolerance}"));
    } else {
        remark(ui, "the same for every face");
    }
    if counts.is_some_and(|counts| counts.is_coarsened) {
        ui.colored_label(
            ui.visuals().warn_fg_color,
            "The triangle budget is used up, so the surface is coarser than that.",
        );
    }
}

fn sharpness(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let sharpness = session.sharpness();
    selection::title(ui, "Sharpness", sharpness.is_mixed, Action::SetSharpness(sharpness.value), actions);
    ui.scope(|ui| {
        let [red, green, blue, _] = Style::crease_colour(sharpness.value);
        ui.visuals_mut().selection.bg_fill = egui::Color32::from_rgb(red, green, blue);
        let moved = slider(ui, sharpness.value, 0.0..=INFINITELY_SHARP, |slider| slider.max_decimals(2));
        actions.extend(moved.map(Action::SlideSharpness));
    });
    remark(ui, format!("of {}", sharpness.subject));
}
