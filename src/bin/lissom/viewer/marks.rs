//! Draws the selection, the ruler and de Boor's construction over the viewport's picture, so that pointing redraws no surface.

use std::collections::BTreeSet;

use egui::{Color32, Pos2, Stroke};
use lissom::glam::{DAffine3, DVec3};
use lissom::{Element, Pick, Picker, Probe, Scene, Style, View};

use super::session::{Session, edge_element, sides_of};

pub(super) const SELECTED: Color32 = {
    let [red, green, blue, _] = Style::SELECTION_COLOUR;
    Color32::from_rgb(red, green, blue)
};
/// What a click would select.
const HOVERED: Color32 = Color32::from_rgba_premultiplied(190, 190, 190, 190);
const RULER: Color32 = Color32::from_rgb(255, 214, 90);
const OUTLINE: Color32 = Color32::from_black_alpha(170);
/// A larger selection is drawn in part.
const MOST_MARKS: usize = 40_000;
/// The edges round the pointer are cut into about this many parts, each of which is drawn unless it is hidden.
const HIDING_TESTS: usize = 600;

/// A colour for each basis function, or each stage of a construction.
pub(super) fn hue(index: usize) -> Color32 {
    egui::ecolor::Hsva::new((0.33 + 0.382 * index as f32).fract(), 0.8, 1.0, 1.0).into()
}

pub(super) struct Marks<'a> {
    pub painter: &'a egui::Painter,
    /// Where the picture is, and the view that it was drawn for, which may be behind the camera's.
    pub place: egui::Rect,
    pub view: View,
    pub session: &'a Session,
    /// The session's scene, or the picture's if that is in another pose.
    pub scene: &'a Scene,
    /// Says what is hidden. While the camera moves, it is that of the last view at rest.
    pub picker: Option<&'a Picker>,
}

impl Marks<'_> {
    pub fn draw(&self, hovered: Option<Pick>, aimed: Option<(DVec3, Option<Probe>)>) {
        self.part_boxes();
        self.ruler(aimed);
        if let Some(pick) = hovered.filter(|_| !self.session.shows_cage()) {
            self.edges_around(pick);
        }
        for pick in self.session.selection.iter().take(MOST_MARKS).filter_map(|&it| self.pick_of(it)) {
            self.mark(pick, SELECTED);
        }
        if let Some(pick) = hovered {
            self.mark(pick, HOVERED);
        }
        if self.session.study.shows_construction {
            self.construction();
        }
    }

    /// The corners of the box round each selected part.
    fn part_boxes(&self) {
        for &(bounds, world_from_shape) in self.session.part_boxes() {
            for (corner, axis) in (0..8).flat_map(|corner| (0..3).map(move |axis| (corner, axis))) {
                let at = |corner: usize| {
                    DVec3::from([0, 1, 2].map(|axis| [bounds.min, bounds.max][corner >> axis & 1][axis]))
                };
                let ends = [0.0, 0.25].map(|share| at(corner).lerp(at(corner ^ 1 << axis), share));
                if let [Some(a), Some(b)] = ends.map(|end| self.on_screen(world_from_shape, end)) {
                    self.painter.line_segment([a, b], (3.0, OUTLINE));
                    self.painter.line_segment([a, b], (1.5, SELECTED));
                }
            }
        }
    }

    fn ruler(&self, aimed: Option<(DVec3, Option<Probe>)>) {
        let Some(ends) = &self.session.ruler else { return };
        let on_screen = |point| self.on_screen(DAffine3::IDENTITY, point);
        // Until its second end is set, the ruler follows the pointer.
        let ends: Vec<DVec3> = ends.iter().copied().chain(aimed.map(|(point, _)| point)).collect();
        if let [from, to, ..] = ends[..]
            && let [Some(a), Some(b)] = [from, to].map(on_screen)
        {
            self.painter.line_segment([a, b], (4.0, OUTLINE));
            self.painter.line_segment([a, b], (2.0, RULER));
            self.label(a.lerp(b, 0.5) + egui::vec2(8.0, -24.0), self.session.quantity(from.distance(to), ""), RULER);
        }
        ends.iter().filter_map(|&end| on_screen(end)).for_each(|at| self.dot(at, RULER));
        if let Some((point, Some(probe))) = aimed
            && let Some(at) = on_screen(point)
        {
            self.label(at + egui::vec2(16.0, 16.0), self.session.bend(probe.curvatures), Color32::WHITE);
        }
    }

    fn label(&self, at: Pos2, text: String, colour: Color32) {
        let galley = self.painter.layout_no_wrap(text, egui::FontId::proportional(14.0), colour);
        let at = at.min(self.place.max - galley.size() - egui::Vec2::splat(4.0));
        self.painter.rect_filled(
            egui::Rect::from_min_size(at, galley.size()).expand(3.0),
            3,
            Color32::from_black_alpha(220),
        );
        self.painter.galley(at, galley, colour);
    }

    /// An element on the instance that shows the selection, unless that is hidden in this pose.
    fn pick_of(&self, element: Element) -> Option<Pick> {
        let (node, instances) = (self.session.pick_of(element)?.instance.node, self.scene.instances());
        let index = instances.binary_search_by_key(&node, |instance| instance.node).ok()?;
        Some(Pick { element, instance: instances[index] })
    }

    fn on_screen(&self, world_from_shape: DAffine3, point: DVec3) -> Option<Pos2> {
        let pixel = self.view.project(world_from_shape.transform_point3(point))?;
        let points_per_pixel = self.place.height() / self.view.size()[1] as f32;
        Some(self.place.min + egui::vec2(pixel.x as f32, pixel.y as f32) * points_per_pixel)
    }

    fn shows(&self, pick: Pick, point: DVec3) -> bool {
        self.session.style.x_ray || self.picker.is_none_or(|picker| picker.shows(pick, point))
    }

    /// In its shape's frame.
    fn corners(&self, element: Element) -> Vec<DVec3> {
        element.handles(self.scene).into_iter().filter_map(|handle| handle.position(self.scene)).collect()
    }

    fn dot(&self, at: Pos2, colour: Color32) {
        self.painter.circle(at, 4.5, colour, Stroke::new(1.0, OUTLINE));
    }

    fn mark(&self, pick: Pick, colour: Color32) {
        let corners = self.corners(pick.element);
        let on_screen = corners.iter().map(|&corner| self.on_screen(pick.instance.world_from_shape, corner));
        let Some(points) = on_screen.collect::<Option<Vec<Pos2>>>() else { return };
        let is_seen = || colour == HOVERED || self.shows(pick, corners.iter().sum::<DVec3>() / corners.len() as f64);
        match points[..] {
            [] => {}
            [at] => self.dot(at, colour.gamma_multiply(if is_seen() { 1.0 } else { 0.35 })),
            [a, b] if is_seen() => {
                self.painter.line_segment([a, b], (4.5, OUTLINE));
                self.painter.line_segment([a, b], (2.5, colour));
            }
            [a, b] => _ = self.painter.line_segment([a, b], (1.2, colour.gamma_multiply(0.3))),
            _ if colour == HOVERED => {
                self.painter.add(egui::Shape::closed_line(points, (1.0, colour.gamma_multiply(0.5))));
            }
            _ => _ = self.painter.add(egui::Shape::convex_polygon(points, colour.gamma_multiply(0.18), (2.0, colour))),
        }
    }

    /// With the cage hidden, the edges of the faces that touch an element say what it is part of.
    fn edges_around(&self, pick: Pick) {
        let shape = pick.element.shape();
        let Some(cage) = self.session.cage(shape) else { return };
        let mut edges = BTreeSet::new();
        for handle in pick.element.handles(self.scene) {
            if let Element::Vertex(_, vertex) = handle {
                edges.extend(cage.faces_around(vertex).flat_map(|face| sides_of(shape, cage, face)).map(edge_element));
            }
        }
        let [red, green, blue, _] = Style::CAGE_COLOUR;
        let steps = (HIDING_TESTS / edges.len().max(1)).clamp(1, 48) as u32;
        for element in edges {
            let [from, to] = self.corners(element)[..] else { continue };
            let at = |step: f64| from.lerp(to, step / f64::from(steps));
            for step in (0..steps).map(f64::from).filter(|step| self.shows(Pick { element, ..pick }, at(step + 0.5))) {
                let ends = [step, step + 1.0].map(|step| self.on_screen(pick.instance.world_from_shape, at(step)));
                if let [Some(a), Some(b)] = ends {
                    self.painter.line_segment([a, b], (1.2, Color32::from_rgb(red, green, blue)));
                }
            }
        }
    }

    fn construction(&self) {
        let Some(subject) = self.session.subject() else { return };
        let world_from_shape = self.session.world_from_shape(subject.spline.0);
        for (stage, points) in subject.construction.iter().enumerate() {
            let points = points.iter().map(|&point| self.on_screen(world_from_shape, point));
            let Some(points) = points.collect::<Option<Vec<Pos2>>>() else { continue };
            self.painter.line(points.clone(), (2.0, hue(stage)));
            match points[..] {
                [last] => self.dot(last, Color32::RED),
                _ => points.into_iter().for_each(|at| _ = self.painter.circle_filled(at, 3.0, hue(stage))),
            }
        }
    }
}
