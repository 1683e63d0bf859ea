//! The panel's choice of scheme, and the step view.

use egui::Ui;
use lissom::{BorderMode, Scheme, Smoothing};

use super::{button, choice, crease_angle, slider, switch};
use crate::viewer::action::Action;
use crate::viewer::edit::Edit;
use crate::viewer::session::Session;

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let summary = session.summary();
    if let Some(scheme) = summary.scheme {
        let name = |scheme| if scheme == Scheme::None { "none (plain polygons)" } else { Scheme::name(scheme) };
        actions.extend(choice(ui, "Scheme", scheme, Scheme::ALL, name).map(Edit::Scheme).map(Action::Edit));
    }
    if let Some(smoothing) = summary.smoothing {
        let mut chosen = choice(ui, "Lines", smoothing, Smoothing::ALL, Smoothing::name);
        if let Smoothing::Cardinal { tension } = smoothing {
            ui.label("Tension");
            chosen = chosen
                .or(slider(ui, tension, -1.0..=1.0, |slider| slider).map(|tension| Smoothing::Cardinal { tension }));
        }
        actions.extend(chosen.map(Edit::Smoothing).map(Action::Edit));
    }
    if summary.has_cages() || matches!(summary.smoothing, Some(Smoothing::Chaikin | Smoothing::Cubic)) {
        let steps = session.style.steps;
        switch(ui, "Show the mesh after k steps", steps.is_some(), Action::ShowSteps(steps.xor(Some(1))), actions);
        if let Some(steps) = steps {
            let most = summary.most_steps;
            actions.extend(
                slider(ui, steps.min(most), 0..=most, |slider| slider.prefix("k = ")).map(Some).map(Action::ShowSteps),
            );
        }
    }
}

pub(super) fn creases_and_borders(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let Some(border_mode) = session.summary().border_mode else { return };
    if !session.sharpness().follows_angle {
        ui.scope(|ui| {
            ui.spacing_mut().slider_width -= ui.spacing().indent;
            crease_angle(ui, session, actions);
        });
    }
    let by_angle = format!("Crease bends over {:.0}°", session.crease_angle);
    button(ui, &by_angle, "Adds to the creases that there are", Action::AddCreases { from_hard_edges: false }, actions);
    let hint = "Where the file's normals or smoothing groups part";
    button(ui, "Crease the file's hard edges", hint, Action::AddCreases { from_hard_edges: true }, actions);
    let name = |mode| match mode {
        BorderMode::None => "none",
        BorderMode::EdgeAndCorner => "edge and corner",
        _ => "edge only",
    };
    let modes = [BorderMode::EdgeOnly, BorderMode::EdgeAndCorner, BorderMode::None];
    actions.extend(choice(ui, "Border", border_mode, &modes, name).map(Edit::Border).map(Action::Edit));
}
