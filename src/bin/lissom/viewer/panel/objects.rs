//! The panel's page for taking a scene apart: the section, and the tree of objects.

use egui::{Button, Sense, Ui, vec2};
use lissom::Section;

use super::{NARROW_SLIDER, button, slider, switch};
use crate::viewer::action::Action;
use crate::viewer::objects::{Row, name_of};
use crate::viewer::session::{Session, rounded};

const ROW_HEIGHT: f32 = 20.0;
const INDENT: f32 = 10.0;
/// Deeper rows are indented no more, so that their names still show.
const DEEPEST: usize = 10;

pub(super) fn show(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    section(ui, session, actions);
    ui.separator();
    ui.horizontal(|ui| {
        ui.add_enabled_ui(session.is_isolating() || !session.parts.is_empty(), |ui| {
            if ui.add(Button::new("Isolate").selected(session.is_isolating())).on_hover_text("/").clicked() {
                actions.push(Action::ToggleIsolation);
            }
        });
        ui.add_enabled_ui(!session.parts.is_empty(), |ui| button(ui, "Hide", "V", Action::HideSelection, actions));
        ui.add_enabled_ui(!session.hidden().is_empty(), |ui| button(ui, "Show all", "U", Action::ShowAll, actions));
    });
    let mut search = session.objects.search.clone();
    if ui.add(egui::TextEdit::singleline(&mut search).hint_text("Search").desired_width(f32::INFINITY)).changed() {
        actions.push(Action::Search(search));
    }
    tree(ui, session, actions);
}

fn section(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let section = session.style.section;
    let normal = section.map_or(lissom::glam::DVec3::X, |section| section.normal);
    let (distance, sign) = (section.map_or(0.0, |section| section.distance), normal.element_sum());
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        switch(ui, "Section", section.is_some(), Action::ToggleSection, actions);
        for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
            if ui.add(Button::new(name).selected(section.is_some() && normal[axis] != 0.0)).clicked() {
                actions.push(Action::SetSection(session.section_across(axis)));
            }
        }
        let flipped = Action::SetSection(Section::new(-normal, -distance));
        ui.add_enabled_ui(section.is_some(), |ui| button(ui, "Flip", "Keep the other side", flipped, actions));
    });
    ui.add_enabled_ui(section.is_some(), |ui| {
        ui.spacing_mut().slider_width = NARROW_SLIDER;
        let [least, most] = session.section_range(normal.abs());
        let moved = slider(ui, sign * distance, least..=most, |it| it.custom_formatter(|value, _| rounded(value)));
        actions.extend(moved.map(|place| Action::SetSection(Section::new(normal, sign * place))));
    });
}

fn tree(ui: &mut Ui, session: &Session, actions: &mut Vec<Action>) {
    let objects = &session.objects;
    if objects.rows.is_empty() {
        ui.weak("No object has that name.");
        return;
    }
    ui.spacing_mut().item_spacing = vec2(2.0, 0.0);
    ui.spacing_mut().button_padding = vec2(3.0, 0.0);
    let mut area = egui::ScrollArea::vertical().auto_shrink(false);
    // A part that has just been picked is scrolled to, unless it was picked here.
    let id = egui::Id::unique("found");
    let is_new =
        ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), objects.found)) != objects.found;
    if let Some(row) = objects.found.filter(|_| is_new).and_then(|(node, _)| objects.row_of(node))
        && !ui.rect_contains_pointer(ui.available_rect_before_wrap())
    {
        area = area.vertical_scroll_offset((row as f32 * ROW_HEIGHT - ui.available_height() / 2.0).max(0.0));
    }
    area.show_rows(ui, ROW_HEIGHT, objects.rows.len(), |ui, shown| {
        for &one in &objects.rows[shown] {
            let (size, layout) =
                (vec2(ui.available_width(), ROW_HEIGHT), egui::Layout::left_to_right(egui::Align::Center));
            ui.push_id(one.node, |ui| ui.allocate_ui_with_layout(size, layout, |ui| row(ui, session, one, actions)));
        }
    });
}

fn row(ui: &mut Ui, session: &Session, Row { node, depth }: Row, actions: &mut Vec<Action>) {
    let scene = session.document.scene();
    ui.set_min_height(ROW_HEIGHT);
    let is_hidden = session.is_hidden(node);
    if ui.add(egui::Checkbox::without_text(&mut !is_hidden)).on_hover_text("Show or hide").clicked() {
        actions.push(Action::ToggleHidden(node));
    }
    ui.add_space(INDENT * depth.min(DEEPEST) as f32);
    let (_, fold) = ui.allocate_exact_size(vec2(12.0, 12.0), Sense::CLICK);
    if let Some(is_unfolded) = session.objects.is_unfolded(node) {
        egui::collapsing_header::paint_default_icon(ui, is_unfolded.into(), &fold);
        actions.extend(fold.clicked().then_some(Action::ToggleBranch(node)));
    }
    let text = egui::RichText::new(name_of(scene, node));
    let name = Button::selectable(session.parts.contains(&node), if is_hidden { text.weak() } else { text });
    let response = ui.add(name.truncate());
    if response.clicked() {
        let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        actions.push(Action::SelectPart { node: Some(node), adds });
        actions.extend(response.double_clicked().then_some(Action::FrameSelection));
    }
}
