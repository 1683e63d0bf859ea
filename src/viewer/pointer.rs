//! Turns the pointer's gestures over the scene into actions.

use egui::PointerButton::{Middle, Primary, Secondary};
use glam::{DVec2, DVec3};

use super::action::Action;
use super::session::Session;

const DEGREES_PER_POINT: f64 = 0.4;

#[derive(Default)]
pub(super) struct Pointer {
    /// The point that the last zoom went towards. Finding it costs a draw, so it is kept.
    anchor: Option<DVec3>,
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
        let (shift, pressed_at, wheel) =
            response.ctx.input(|input| (input.modifiers.shift, input.pointer.press_origin(), wheel_zoom(input)));
        let drag = vector(response.drag_delta());

        if response.dragged_by(Middle) || (response.dragged_by(Primary) && shift) {
            actions.push(Action::Pan(drag * scale));
        } else if response.dragged_by(Primary) {
            actions.push(Action::Orbit(drag * DEGREES_PER_POINT));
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
