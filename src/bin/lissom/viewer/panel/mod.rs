//! The side panel, in four pages. What a page holds depends on the model, and never on the selection, so that controls
//! keep their places.

mod look;
mod measure;
mod objects;
mod selection;
mod shape;
mod spline;
mod subdivision;

use egui::{Slider, Ui};
use lissom::Measures;
use lissom::glam::DVec3;

use super::action::{Action, Tab};
use super::session::Session;
use super::viewport::Counts;

pub(super) const WIDTH: f32 = 250.0;
/// The width of a slider whose value is a length, which may take many digits.
const NARROW_SLIDER: f32 = 130.0;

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

pub(super) fn show(
    ui: &mut Ui,
    session: &Session,
    counts: Option<&Counts>,
    measures: Option<(DVec3, Measures)>,
    actions: &mut Vec<Action>,
) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        for (tab, name) in
            [(Tab::Shape, "Shape"), (Tab::Objects, "Objects"), (Tab::Look, "Look"), (Tab::Measure, "Measure")]
        {
            if ui.selectable_label(session.tab == tab, name).clicked() {
                actions.push(Action::ShowTab(tab));
            }
        }
    });
    ui.separator();
    if session.document.is_empty() {
        return;
    }
    let scrolled = egui::ScrollArea::vertical().id_salt(session.tab as u8).auto_shrink(false);
    match session.tab {
        Tab::Shape => _ = scrolled.show(ui, |ui| shape::show(ui, session, counts, actions)),
        Tab::Objects => objects::show(ui, session, actions),
        Tab::Look => _ = scrolled.show(ui, |ui| look::show(ui, session, actions)),
        Tab::Measure => _ = scrolled.show(ui, |ui| measure::show(ui, session, counts, measures, actions)),
    }
}

/// A line of small print that never takes a second.
fn remark(ui: &mut Ui, text: impl Into<String>) {
    ui.add(egui::Label::new(egui::RichText::new(text).weak()).truncate());
}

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
