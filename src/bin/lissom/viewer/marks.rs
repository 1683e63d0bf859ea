//! Draws the selection and the de Boor construction over the scene's picture, so that pointing redraws no surface.

use egui::{Color32, Pos2, Stroke};
use glam::DVec3;

use super::session::Session;
use crate::picking::{Item, Picker};
use crate::render::CAGE;

pub(super) const SELECTED: Color32 = Color32::from_rgb(255, 255, 255);
const HOVERED: Color32 = Color32::from_rgb(130, 255, 255);
const OUTLINE: Color32 = Color32::from_black_alpha(170);
/// A larger selection is drawn in part.
const MOST_MARKS: usize = 40_000;
/// The edges round the pointer are cut into about this many parts, each of which is drawn unless it is hidden.
const HIDING_TESTS: usize = 600;

/// A colour for each basis function, or each stage of a construction.
pub(super) fn hue(index: usize) -> Color32 {
    egui::ecolor::Hsva::new((0.33 + 0.382 * index as f32).fract(), 0.8, 1.0, 1.0).into()
}

pub(super) fn draw(painter: &egui::Painter, session: &Session, picker: &Picker, hovered: Option<Item>) {
    let (project, origin, scale) = (picker.view.projector(), painter.clip_rect().min, session.style.scale);
    let on_screen = |point: DVec3| project(point).map(|at| origin + egui::vec2(at.x as f32, at.y as f32) / scale);
    let places = |item: Item| -> Option<Vec<Pos2>> {
        item.handles(picker.model).into_iter().map(|handle| on_screen(handle.position(picker.model))).collect()
    };
    let dot = |at: Pos2, colour: Color32| _ = painter.circle(at, 4.5, colour, Stroke::new(1.0, OUTLINE));

    // With the cage hidden, the edges round the pointer say what the highlight is part of.
    let [red, green, blue, _] = CAGE.colour;
    let around =
        hovered.filter(|_| !session.style.cage).map(|item| item.edges_around(picker.model)).unwrap_or_default();
    let steps = (HIDING_TESTS / around.len().max(1)).clamp(1, 48) as u32;
    for edge in around {
        let [from, to] = [0, 1].map(|end| edge.handles(picker.model)[end].position(picker.model));
        let at = |step: f64| from.lerp(to, step / f64::from(steps));
        for step in (0..steps).map(f64::from).filter(|step| picker.shows(edge, at(step + 0.5))) {
            if let [Some(a), Some(b)] = [step, step + 1.0].map(|step| on_screen(at(step))) {
                painter.line_segment([a, b], (CAGE.width, Color32::from_rgb(red, green, blue)));
            }
        }
    }

    let selected = session.selection.iter().take(MOST_MARKS).map(|&item| (item, SELECTED));
    for (item, colour) in selected.chain(hovered.map(|item| (item, HOVERED))) {
        let Some(points) = places(item) else { continue };
        let is_seen = matches!(item, Item::Face(..)) || Some(item) == hovered || picker.is_visible(item);
        match points[..] {
            [at] => dot(at, colour.gamma_multiply(if is_seen { 1.0 } else { 0.35 })),
            [a, b] if is_seen => {
                [(4.5, OUTLINE), (2.5, colour)].into_iter().for_each(|stroke| _ = painter.line_segment([a, b], stroke))
            }
            [a, b] => _ = painter.line_segment([a, b], (1.2, colour.gamma_multiply(0.3))),
            _ if colour == HOVERED => {
                _ = painter.add(egui::Shape::closed_line(points, (1.0, colour.gamma_multiply(0.5))))
            }
            _ => _ = painter.add(egui::Shape::convex_polygon(points, colour.gamma_multiply(0.18), (2.0, colour))),
        }
    }

    for (stage, points) in session.construction().into_iter().enumerate() {
        let Some(points) = points.into_iter().map(on_screen).collect::<Option<Vec<Pos2>>>() else { continue };
        painter.line(points.clone(), (2.0, hue(stage)));
        points.iter().for_each(|&at| {
            if points.len() == 1 { dot(at, Color32::RED) } else { _ = painter.circle_filled(at, 3.0, hue(stage)) }
        });
    }
}
