//! The panel's choice of scheme, and the step view.

use egui::Ui;
use lissom::{BorderMode, Scheme, Smoothing};

use super::{button, choice, slider, switch};
use crate::viewer::action::Action;
use crate::viewer::edit::Edit;
use crate::viewer::session::Session;

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let summary = session.summary();
    if let Some(scheme) = summary.scheme {
        let name = |scheme| match scheme {
            Scheme::CatmullClark => "Catmull-Clark",
            Scheme::Loop => "Loop",
            Scheme::Bilinear => "Bilinear",
            Scheme::DooSabin => "Doo-Sabin",
            Scheme::Butterfly => "Butterfly",
            _ => "None: plain polygons",
        };
        actions.extend(choice(ui, "Scheme", scheme, Scheme::ALL, name).map(Edit::Scheme).map(Action::Edit));
    }
    if let Some(smoothing) = summary.smoothing {
        let name = |smoothing| match smoothing {
            Smoothing::Linear => "Straight",
            Smoothing::Chaikin => "Chaikin",
            Smoothing::Cubic => "Cubic B-spline",
            Smoothing::Cardinal { .. } => "Cardinal spline",
            _ => "Natural spline",
        };
        let mut chosen = choice(ui, "Lines", smoothing, Smoothing::ALL, name);
        if let Smoothing::Cardinal { tension } = smoothing {
            ui.label("Tension");
            chosen = chosen
                .or(slider(ui, tension, -1.0..=1.0, |slider| slider).map(|tension| Smoothing::Cardinal { tension }));
        }
        actions.extend(chosen.map(Edit::Smoothing).map(Action::Edit));
    }
    let has_cages = summary.has_cages() && !summary.is_plain();
    if has_cages || matches!(summary.smoothing, Some(Smoothing::Chaikin | Smoothing::Cubic)) {
        let (steps, most) = (session.style.steps, summary.most_steps);
        let show = |steps| {
            let mut style = session.style;
            style.steps = steps;
            Action::Restyle(style.into())
        };
        switch(ui, "Show the steps of subdivision", steps.is_some(), show(steps.xor(Some(1))), actions);
        if let Some(steps) = steps {
            actions.extend(slider(ui, steps.min(most), 0..=most, |slider| slider.prefix("step ")).map(Some).map(show));
        }
    }
}

pub(super) fn explain_plain_mesh(ui: &mut Ui) {
    ui.strong("Plain mesh");
    ui.label(
        "Its polygons are drawn as they are. Choose a scheme to make a cage of it, which can be smoothed and creased.",
    );
}

pub(super) fn offer_hard_edges(ui: &mut Ui, actions: &mut Vec<Action>) {
    let frame = egui::Frame::new().fill(egui::Color32::from_rgb(74, 60, 24)).corner_radius(4).inner_margin(8);
    frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.colored_label(egui::Color32::WHITE, "The file marks hard edges, and smoothing has rounded them off.");
        ui.horizontal(|ui| {
            button(ui, "Keep them sharp", "Makes creases of them", Action::KeepHardEdges, actions);
            let plain = Action::Edit(Edit::Scheme(Scheme::None));
            button(ui, "Plain mesh", "Shows the polygons as they are", plain, actions);
        });
    });
}

pub(super) fn creases_and_borders(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let Some(border_mode) = session.summary().border_mode else { return };
    ui.label("Crease angle");
    ui.spacing_mut().slider_width -= ui.spacing().indent;
    let moved = slider(ui, session.crease_angle, 0.0..=180.0, |slider| slider.integer().suffix("°"));
    actions.extend(moved.map(Action::SetCreaseAngle));
    let by_angle = format!("Crease bends over {:.0}°", session.crease_angle);
    button(ui, &by_angle, "Adds to the creases that there are", Action::AddCreases { from_hard_edges: false }, actions);
    let hint = "Where the file's normals or smoothing groups part";
    button(ui, "Crease the file's hard edges", hint, Action::AddCreases { from_hard_edges: true }, actions);
    let name = |mode| match mode {
        BorderMode::None => "Left out",
        BorderMode::EdgeAndCorner => "Sharp, with corners",
        _ => "Sharp, round corners",
    };
    let modes = [BorderMode::EdgeOnly, BorderMode::EdgeAndCorner, BorderMode::None];
    actions.extend(choice(ui, "Border", border_mode, &modes, name).map(Edit::Border).map(Action::Edit));
}
