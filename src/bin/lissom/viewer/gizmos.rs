//! The handles that lie over the picture: the axes in its corner, those of the selection, and that of the section.

use egui::{Align2, Color32, FontId, Id, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2, vec2};
use lissom::glam::DVec3;
use lissom::{Section, View};

use super::action::Action;
use super::marks::SELECTED;
use super::session::Session;

const AXIS_COLOURS: [Color32; 3] =
    [Color32::from_rgb(235, 85, 85), Color32::from_rgb(120, 195, 70), Color32::from_rgb(80, 145, 245)];
/// In points.
const COMPASS_ARM: f32 = 32.0;
const ARM: f32 = 72.0;
const GRIP: f32 = 16.0;
/// An axis that is shorter on screen than this share of its length points too nearly at the eye to be dragged.
const FORESHORTENED: f32 = 0.2;

pub(super) struct Gizmos<'a> {
    pub ui: &'a Ui,
    pub viewport: Rect,
    pub session: &'a Session,
}

impl Gizmos<'_> {
    pub fn show(&self, actions: &mut Vec<Action>) {
        let view = self.session.view();
        self.compass(actions);
        if let Some(section) = self.session.style.section {
            self.section(&view, section, actions);
        }
        if let Some(centre) = self.session.centre().filter(|_| self.session.ruler.is_none()) {
            self.selection(&view, centre, actions);
        }
    }

    fn painter(&self) -> egui::Painter {
        self.ui.painter_at(self.viewport)
    }

    fn on_screen(&self, view: &View, point: DVec3) -> Option<Pos2> {
        let pixel = view.project(point)?;
        Some(self.viewport.min + vec2(pixel.x as f32, pixel.y as f32) / self.ui.pixels_per_point())
    }

    /// Where a direction leads on screen, for each point of its length. Also the length that a point spans there.
    fn heading(&self, view: &View, from: DVec3, direction: DVec3) -> Option<(Vec2, f64)> {
        let beside = view.project(from)?.truncate() + lissom::glam::DVec2::X * f64::from(self.ui.pixels_per_point());
        let length = view.beside(from, beside).distance(from);
        let step = self.on_screen(view, from + direction * length * f64::from(ARM))? - self.on_screen(view, from)?;
        Some((step / ARM, length))
    }

    fn grip(&self, at: Pos2, id: impl std::hash::Hash + std::fmt::Debug, hint: &str, sense: Sense) -> Response {
        let rect = Rect::from_center_size(at, Vec2::splat(GRIP)).intersect(self.viewport);
        self.ui.interact(rect, Id::unique(id), sense).on_hover_text(hint)
    }

    /// What was known when a drag started, and how far the pointer has come since.
    fn drag<T: Clone + Send + Sync + 'static>(&self, response: &Response, start: T) -> Option<(T, Vec2)> {
        if response.drag_started() {
            self.ui.data_mut(|data| data.insert_temp(response.id, start));
        }
        let origin = self.ui.input(|input| input.pointer.press_origin()).filter(|_| response.dragged())?;
        Some((self.ui.data(|data| data.get_temp(response.id))?, response.interact_pointer_pos()? - origin))
    }

    fn compass(&self, actions: &mut Vec<Action>) {
        let (centre, painter) = (self.viewport.right_top() + vec2(-1.0, 1.0) * (COMPASS_ARM + GRIP), self.painter());
        let view_from_world = self.session.camera.axes().transpose();
        let mut ends: Vec<(usize, f64)> = (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]).collect();
        let seen = |&(axis, sign): &(usize, f64)| view_from_world.col(axis) * sign;
        ends.sort_by(|a, b| seen(a).z.total_cmp(&seen(b).z));
        for end @ (axis, sign) in ends {
            let (at, colour) =
                (centre + vec2(seen(&end).x as f32, -seen(&end).y as f32) * COMPASS_ARM, AXIS_COLOURS[axis]);
            let name = ["X", "Y", "Z"][axis];
            let hint = format!("Look from {}{name}", if sign > 0.0 { "+" } else { "-" });
            let response = self.grip(at, ("compass", axis, sign > 0.0), &hint, Sense::CLICK);
            let rim = Stroke::new(1.2, if response.hovered() { SELECTED } else { colour });
            if sign > 0.0 {
                painter.line_segment([centre, at], (2.0, colour));
                painter.circle(at, GRIP / 2.0, colour, rim);
                painter.text(at, Align2::CENTER_CENTER, name, FontId::proportional(11.0), Color32::BLACK);
            } else {
                painter.circle(at, GRIP / 2.0 - 2.0, colour.gamma_multiply(0.3), rim);
            }
            if response.clicked() {
                // The end that faces the eye leads round to the other side.
                let turn = if seen(&end).z > 0.9999 { -1.0 } else { 1.0 };
                actions.push(Action::LookAlong(DVec3::AXES[axis] * sign * turn));
            }
        }
    }

    /// An arrow moves along its axis, a box scales along it, and the white box scales along all three.
    fn selection(&self, view: &View, centre: DVec3, actions: &mut Vec<Action>) {
        let Some(origin) = self.on_screen(view, centre) else { return };
        let (painter, can_scale) = (self.painter(), self.session.selected_points().any(|point| point != centre));
        let mut scaler = |at: Pos2, axes: DVec3, colour: Color32| {
            let response = self.grip(at, ("scale", axes.to_array().map(f64::to_bits)), "Scale", Sense::DRAG);
            painter.rect_filled(Rect::from_center_size(at, Vec2::splat(8.0)), 1, lit(colour, &response));
            actions.extend(response.drag_started().then_some(Action::Grab));
            if let Some((arm, moved)) = self.drag(&response, at - origin) {
                let growth = f64::from(moved.dot(arm) / arm.length_sq()).max(-1.0);
                actions.push(Action::Scale(DVec3::ONE + axes * growth));
            }
        };
        let headings =
            DVec3::AXES.map(|axis| self.heading(view, centre, axis).filter(|it| it.0.length() > FORESHORTENED));
        for (axis, (heading, _)) in headings.iter().enumerate().filter_map(|(axis, it)| Some((axis, (*it)?))) {
            painter.line_segment([origin + heading * 10.0, origin + heading * ARM], (2.0, AXIS_COLOURS[axis]));
            if can_scale {
                scaler(
                    origin + heading * ARM - heading.normalized() * (GRIP + 6.0),
                    DVec3::AXES[axis],
                    AXIS_COLOURS[axis],
                );
            }
        }
        if can_scale {
            scaler(origin + vec2(-0.6, -0.6) * ARM, DVec3::ONE, Color32::LIGHT_GRAY);
        }
        for (axis, start) in headings.iter().enumerate().filter_map(|(axis, it)| Some((axis, (*it)?))) {
            let response = self.arrow(origin + start.0 * ARM, start.0, ("move", axis), "Move", AXIS_COLOURS[axis]);
            actions.extend(response.drag_started().then_some(Action::Grab));
            if let Some((start, moved)) = self.drag(&response, start) {
                actions.push(Action::Drag(DVec3::AXES[axis] * distance_along(start, moved)));
            }
        }
    }

    fn arrow(&self, at: Pos2, heading: Vec2, id: (&str, usize), hint: &str, colour: Color32) -> Response {
        let (response, along) = (self.grip(at, id, hint, Sense::DRAG), heading.normalized());
        let points =
            vec![at + along * 9.0, at - along * 5.0 - along.rot90() * 6.0, at - along * 5.0 + along.rot90() * 6.0];
        self.painter().add(egui::Shape::convex_polygon(points, lit(colour, &response), (1.0, Color32::BLACK)));
        response
    }

    /// The plane's outline, with an arrow at its middle.
    fn section(&self, view: &View, section: Section, actions: &mut Vec<Action>) {
        let (bounds, normal, axis) = (self.session.bounds(), section.normal, section.normal.abs().max_position());
        let (centre, half) = (bounds.min.midpoint(bounds.max), 0.55 * (bounds.max - bounds.min));
        let middle = centre + normal * (section.distance - normal.dot(centre));
        let [u, v] = [1, 2].map(|step| DVec3::AXES[(axis + step) % 3] * half);
        let corners = [u + v, u - v, -u - v, v - u].map(|offset| self.on_screen(view, middle + offset));
        if let Some(corners) = corners.into_iter().collect::<Option<Vec<Pos2>>>() {
            self.painter().add(egui::Shape::closed_line(corners, (1.2, AXIS_COLOURS[axis].gamma_multiply(0.8))));
        }
        let Some((at, mut start)) = self.on_screen(view, middle).zip(self.heading(view, middle, normal)) else {
            return;
        };
        if start.0.length() < FORESHORTENED {
            start.0 = vec2(0.0, 1.0);
        }
        let tip = at + start.0.normalized() * 0.7 * ARM;
        self.painter().line_segment([at, tip], (4.5, Color32::from_black_alpha(150)));
        self.painter().line_segment([at, tip], (2.5, Color32::LIGHT_GRAY));
        let response = self.arrow(tip, start.0, ("section", 0), "Drag to move the section", Color32::LIGHT_GRAY);
        if let Some(((start, distance), moved)) = self.drag(&response, (start, section.distance)) {
            actions.push(Action::SetSection(Section::new(normal, distance + distance_along(start, moved))));
        }
    }
}

fn lit(colour: Color32, response: &Response) -> Color32 {
    if response.hovered() || response.dragged() { SELECTED } else { colour }
}

/// The move along a [heading](Gizmos::heading) that looks most like the pointer's.
fn distance_along((heading, length): (Vec2, f64), moved: Vec2) -> f64 {
    f64::from(moved.dot(heading) / heading.length_sq()) * length
}
