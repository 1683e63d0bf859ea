//! The panel's choice of scheme, and the step view.

use egui::Ui;

use super::{button, choice, crease_angle, slider, switch};
use crate::geometry::free_form::Smoothing;
use crate::render::most_steps;
use crate::viewer::action::Action;
use crate::viewer::edit::Edit;
use crate::viewer::session::Session;
use crate::{BorderMode, Scheme};

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let model = session.document.model();
    if let Some(cage) = model.cages.first() {
        actions
            .extend(choice(ui, "Scheme", cage.scheme(), Scheme::ALL, Scheme::name).map(Edit::Scheme).map(Action::Edit));
    }
    if let Some(smoothing) = model.splines.smoothing() {
        let mut chosen = choice(ui, "Lines", smoothing, Smoothing::ALL, Smoothing::name);
        if let Smoothing::Cardinal { tension } = smoothing {
            ui.label("Tension");
            chosen = chosen
                .or(slider(ui, tension, -1.0..=1.0, |slider| slider).map(|tension| Smoothing::Cardinal { tension }));
        }
        actions.extend(chosen.map(Edit::Smoothing).map(Action::Edit));
    }
    if !model.cages.is_empty() || matches!(model.splines.smoothing(), Some(Smoothing::Chaikin | Smoothing::Cubic)) {
        let steps = session.style.steps;
        switch(ui, "Show the mesh after k steps", steps.is_some(), Action::ShowSteps(steps.xor(Some(1))), actions);
        if let Some(steps) = steps {
            let most = most_steps(&model.into());
            actions.extend(
                slider(ui, steps.min(most), 0..=most, |slider| slider.prefix("k = ")).map(Some).map(Action::ShowSteps),
            );
        }
    }
}

pub(super) fn creases_and_borders(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let Some(cage) = session.document.model().cages.first() else { return };
    if !session.sharpness_follows_angle() {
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
        BorderMode::EdgeOnly => "edge only",
    };
    let modes = [BorderMode::EdgeOnly, BorderMode::EdgeAndCorner, BorderMode::None];
    actions.extend(choice(ui, "Border", cage.border_mode(), &modes, name).map(Edit::Border).map(Action::Edit));
}
