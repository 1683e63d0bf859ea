//! The side panel: level and sharpness on top, and the rest folded.

mod display;
mod export;
mod selection;
mod spline;
mod subdivision;

use egui::{RichText, Slider, Ui};
use lissom::limits::MAX_LEVEL;
use lissom::{INFINITELY_SHARP, Style};

use super::action::{Action, Purpose, Request};
use super::session::Session;
use super::viewport::Counts;
use crate::settings::{DetailOptions, with_commas};

pub(super) const WIDTH: f32 = 250.0;

pub(super) fn set_style(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.global_style_mut(|style| {
        style.spacing.slider_width = 160.0;
        style.spacing.item_spacing.y = 6.0;
        style.spacing.button_padding = egui::vec2(7.0, 3.0);
        style.interaction.selectable_labels = false;
        style.visuals.slider_trailing_fill = true;
        style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(190);
        style.visuals.text_cursor.blink = false;
        style.animation_time = 0.0;
    });
}

pub(super) fn show(ui: &mut Ui, session: &Session, counts: Option<&Counts>, actions: &mut Vec<Action>) {
    egui::Panel::bottom("totals").frame(egui::Frame::NONE).show(ui, |ui| totals(ui, session, counts));
    let summary = session.summary();
    egui::ScrollArea::vertical().show(ui, |ui| {
        ui.add(egui::Label::new(RichText::new(session.document.marked_name()).heading().strong()).truncate());
        ui.horizontal(|ui| {
            button(ui, "Open…", "Ctrl+O", Action::Ask(Request::Dialog(Purpose::Open)), actions);
            button(ui, "Save", "Ctrl+S", Action::Ask(Request::Save), actions);
            button(ui, "Undo", "Ctrl+Z", Action::Undo, actions);
            button(ui, "Keys", "H", Action::ToggleHelp, actions);
        });
        ui.separator();
        if session.loses_hard_edges() {
            subdivision::offer_hard_edges(ui, actions);
        }
        if summary.is_plain() {
            subdivision::explain_plain_mesh(ui);
        } else {
            level(ui, session, counts, actions);
            if summary.has_cages() {
                sharpness(ui, session, actions);
            }
        }
        selection::show(ui, session, actions);
        ui.separator();
        subdivision::show(ui, session, actions);
        display::overlays(ui, session, actions);
        spline::show(ui, session, actions);
        let folds: [(&str, bool, Section); 4] = [
            ("Creases and borders", summary.has_cages() && !summary.is_plain(), subdivision::creases_and_borders),
            ("Inspect", summary.has_area(), display::inspect),
            ("Camera", true, display::camera),
            ("Export", true, export::show),
        ];
        for (title, _, section) in folds.into_iter().filter(|&(_, applies, _)| applies) {
            ui.collapsing(title, |ui| section(ui, session, actions));
        }
    });
}

type Section = fn(&mut Ui, &Session, &mut Vec<Action>);

fn button(ui: &mut Ui, text: &str, hint: &str, action: Action, actions: &mut Vec<Action>) {
    if ui.button(text).on_hover_text(hint).clicked() {
        actions.push(action);
    }
}

fn switch(ui: &mut Ui, text: &str, mut is_on: bool, action: Action, actions: &mut Vec<Action>) {
    if ui.checkbox(&mut is_on, text).clicked() {
        actions.push(action);
    }
}

/// A drop-down list with a label before it. Returns a new choice.
fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    current: T,
    all: &[T],
    name: impl Fn(T) -> &'static str,
) -> Option<T> {
    let mut chosen = current;
    ui.horizontal(|ui| {
        let width = ui.label(label).rect.width();
        ui.add_space((50.0 - width).max(0.0));
        egui::ComboBox::from_id_salt(label).width(145.0).height(400.0).selected_text(name(current)).show_ui(ui, |ui| {
            all.iter().for_each(|&value| _ = ui.selectable_value(&mut chosen, value, name(value)));
        });
    });
    (chosen != current).then_some(chosen)
}

/// A slider that leaves its value alone until the user moves it. Returns a new value.
fn slider<T: egui::emath::Numeric>(
    ui: &mut Ui,
    mut value: T,
    range: std::ops::RangeInclusive<T>,
    adjust: impl FnOnce(Slider) -> Slider,
) -> Option<T> {
    let slider = Slider::new(&mut value, range).clamping(egui::SliderClamping::Edits).update_while_editing(false);
    ui.add(adjust(slider)).changed().then_some(value)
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
    let Some(counts) = counts else { return };
    if is_adaptive {
        ui.horizontal(|ui| {
            ui.weak(format!("{}, to within", counts.levels_text()));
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
        ui.weak(format!("{}, to within {tolerance}", counts.levels_text()));
    }
    if counts.is_coarsened {
        ui.colored_label(
            ui.visuals().warn_fg_color,
            "The triangle budget is used up, so the surface is coarser than that.",
        );
    }
}

fn sharpness(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let sharpness = session.sharpness();
    ui.strong("Sharpness");
    ui.scope(|ui| {
        let [red, green, blue, _] = Style::crease_colour(sharpness.value);
        ui.visuals_mut().selection.bg_fill = egui::Color32::from_rgb(red, green, blue);
        actions.extend(
            slider(ui, sharpness.value, 0.0..=INFINITELY_SHARP, |slider| slider.max_decimals(2))
                .map(Action::SetSharpness),
        );
    });
    ui.weak(format!("of {}", sharpness.subject));
    if sharpness.follows_angle {
        crease_angle(ui, session, actions);
    }
}

fn crease_angle(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    ui.label("Crease angle");
    actions.extend(
        slider(ui, session.crease_angle, 0.0..=180.0, |slider| slider.integer().suffix("°"))
            .map(Action::SetCreaseAngle),
    );
}

fn totals(ui: &mut Ui, session: &Session, counts: Option<&Counts>) {
    let (summary, instances) = (session.summary(), session.document.scene().instances().len());
    ui.add_space(6.0);
    egui::Grid::new("totals").spacing([16.0, 0.0]).show(ui, |ui| {
        let mut row = |name: &str, value: String| {
            ui.weak(name);
            ui.label(value);
            ui.end_row();
        };
        for (name, count, is_worth_saying) in [
            ("Shapes", summary.shapes, instances > 2),
            ("Instances", instances, instances > summary.shapes),
            (if summary.is_plain() { "Faces" } else { "Cage faces" }, summary.faces, summary.has_cages()),
            ("Surfaces", summary.surfaces, summary.surfaces > 0),
            ("Curves", summary.curves(), summary.curves() > 0),
        ] {
            if is_worth_saying {
                row(name, with_commas(count as u64));
            }
        }
        if summary.has_area() {
            row("Triangles", counts.map_or("…".into(), |counts| with_commas(counts.triangles)));
        }
        row("Tessellated in", counts.map_or("…".into(), |counts| format!("{:.1} ms", counts.milliseconds)));
    });
}
