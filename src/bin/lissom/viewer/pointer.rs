//! Turns the pointer's gestures over the scene into actions.

use egui::Key;
use egui::PointerButton::{Middle, Primary, Secondary};
use glam::{DVec2, DVec3};

use super::action::Action;
use super::marks::SELECTED;
use super::selection::PickingCache;
use super::session::Session;
use crate::picking::{Item, edge_loop};

const DEGREES_PER_POINT: f64 = 0.4;
/// How near the pointer must come to pick something, in points.
const REACH: f64 = 8.0;

#[derive(Default)]
pub(super) struct Pointer {
    /// The point that the last zoom went towards. Finding it costs a draw, so it is kept.
    anchor: Option<DVec3>,
    gesture: Gesture,
    pub hovered: Option<Item>,
    pub picking: PickingCache,
}

/// What a drag with the left button does, which is settled when it starts.
#[derive(Clone, Copy, Default)]
enum Gesture {
    #[default]
    Orbit,
    Pan,
    Box(egui::Pos2),
    /// The pixel that it started at, and the point that it took hold of.
    Move(DVec2, DVec3),
}

impl Pointer {
    /// `probe` finds the point of the surface at a pixel.
    pub fn handle(
        &mut self,
        response: &egui::Response,
        session: &Session,
        probe: &mut dyn FnMut(DVec2) -> Option<DVec3>,
        actions: &mut Vec<Action>,
    ) {
        let scale = f64::from(response.ctx.pixels_per_point());
        let vector = |v: egui::Vec2| DVec2::new(v.x.into(), v.y.into());
        let pixel_of = |position: egui::Pos2| vector(position - response.rect.min) * scale;
        let (held, pressed_at, wheel) =
            response.ctx.input(|input| (input.modifiers, input.pointer.press_origin(), wheel_zoom(input)));
        let (drag, view, reach) = (vector(response.drag_delta()), session.camera.view(session.size), REACH * scale);
        let is_pointing = wheel == 1.0 && !response.dragged() && !response.drag_stopped();
        let pointed_at = response.interact_pointer_pos().or(response.hover_pos()).filter(|_| is_pointing);
        self.hovered = pointed_at.and_then(|position| self.picking.picker(session).at(pixel_of(position), reach));

        if let Some(start) = pressed_at.filter(|_| response.drag_started_by(Primary)) {
            self.gesture = match held {
                _ if held.command => Gesture::Box(start),
                _ if held.shift => Gesture::Pan,
                _ => self.take_hold(pixel_of(start), reach, session, actions),
            };
        }
        if let Some(now) = response
            .interact_pointer_pos()
            .filter(|_| response.dragged_by(Primary) || response.drag_stopped_by(Primary))
        {
            match self.gesture {
                Gesture::Orbit => actions.push(Action::Orbit(drag * DEGREES_PER_POINT)),
                Gesture::Pan => actions.push(Action::Pan(drag * scale)),
                Gesture::Move(start, point) => {
                    let held_axis = [Key::X, Key::Y, Key::Z]
                        .into_iter()
                        .position(|key| response.ctx.input(|input| input.key_down(key)));
                    let free = view.beside(point, pixel_of(now)) - view.beside(point, start);
                    actions.push(Action::Drag(
                        held_axis.map_or(free, |axis| along(DVec3::AXES[axis], free, session.camera.axes().z_axis)),
                    ));
                }
                Gesture::Box(start) if response.dragged() => {
                    let painter = response.ctx.layer_painter(egui::LayerId::new(egui::Order::Foreground, response.id));
                    painter.rect(
                        egui::Rect::from_two_pos(start, now),
                        0,
                        SELECTED.gamma_multiply(0.06),
                        (1.0, SELECTED),
                        egui::StrokeKind::Inside,
                    );
                }
                Gesture::Box(start) => {
                    let takes_vertices = matches!(session.selection.first(), Some(Item::Vertex(..)));
                    let items = self.picking.picker(session).inside([start, now].map(pixel_of), takes_vertices);
                    actions.push(Action::Select { items, adds: held.shift });
                }
            }
        } else if response.clicked_by(Primary) {
            let items = match self.hovered {
                Some(Item::Edge(cage, edge)) if response.double_clicked() || response.triple_clicked() => {
                    edge_loop(session.document.model(), cage, edge)
                }
                item => item.into_iter().collect(),
            };
            actions.push(Action::Select { items, adds: held.shift });
        } else if response.dragged_by(Middle) {
            actions.push(Action::Pan(drag * scale));
        } else if let Some(start) = pressed_at.filter(|_| response.dragged_by(Secondary)) {
            actions.push(self.zoom((-0.008 * drag.y).exp(), pixel_of(start), session, probe));
        } else if let Some(pixel) = response.hover_pos().map(pixel_of) {
            if wheel != 1.0 {
                actions.push(self.zoom(wheel, pixel, session, probe));
            } else if response.clicked_by(Middle) {
                actions.extend(probe(pixel).map(Action::OrbitAround));
            }
        }
    }

    /// A drag moves only what was selected before it, or a spline's point that is on show. Any other orbits, so that
    /// turning the model never changes it.
    fn take_hold(&mut self, pixel: DVec2, reach: f64, session: &Session, actions: &mut Vec<Action>) -> Gesture {
        let is_movable = |item: &Item| match item {
            Item::Point(..) => session.style.cage,
            Item::Vertex(..) => session.selection.contains(item),
            Item::Edge(..) | Item::Face(..) => false,
        };
        let Some(item) = self.picking.picker(session).at(pixel, reach).filter(is_movable) else {
            return Gesture::Orbit;
        };
        if !session.selection.contains(&item) {
            actions.push(Action::Select { items: [item].into(), adds: false });
        }
        actions.push(Action::Grab);
        Gesture::Move(pixel, item.position(session.document.model()))
    }

    fn zoom(
        &mut self,
        factor: f64,
        pixel: DVec2,
        session: &Session,
        probe: &mut dyn FnMut(DVec2) -> Option<DVec3>,
    ) -> Action {
        let view = session.camera.view(session.size);
        let is_still_there = |&point: &DVec3| view.project(point).is_some_and(|at| at.truncate().distance(pixel) < 2.0);
        let anchor = self
            .anchor
            .filter(is_still_there)
            .unwrap_or_else(|| probe(pixel).unwrap_or_else(|| view.beside(session.camera.target, pixel)));
        self.anchor = Some(anchor);
        Action::Zoom { factor, towards: anchor }
    }
}

/// The move along `axis` that looks most like `free` from the direction `back`.
fn along(axis: DVec3, free: DVec3, back: DVec3) -> DVec3 {
    let seen = axis.reject_from_normalized(back);
    axis * free.dot(seen) / seen.length_squared().max(0.02)
}

/// The wheel's own steps, without egui's smoothing, which would draw many frames for each.
fn wheel_zoom(input: &egui::InputState) -> f64 {
    let steps = input.events.iter().map(|event| match event {
        egui::Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } => delta.y / 50.0,
        egui::Event::MouseWheel { delta, .. } => delta.y,
        egui::Event::Zoom(factor) => factor.ln() / 0.2,
        _ => 0.0,
    });
    (0.2 * f64::from(steps.sum::<f32>())).exp()
}
