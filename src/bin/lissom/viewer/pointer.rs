//! Turns the pointer's gestures over the viewport into actions.

use egui::PointerButton::{Middle, Primary, Secondary};
use egui::{Key, Pos2, Response};
use lissom::glam::{DVec2, DVec3};
use lissom::{Element, Pick, Picker, Probe};

use super::action::{Action, Query, Request};
use super::marks::SELECTED;
use super::session::Session;
use super::viewport::Viewport;

const DEGREES_PER_POINT: f64 = 0.4;
/// How near the pointer must come to pick something, in points.
const REACH: f64 = 8.0;

#[derive(Default)]
pub(super) struct Pointer {
    /// The point that the last zoom went towards. There is no picker while the view moves, so it is kept.
    anchor: Option<DVec3>,
    gesture: Gesture,
    pub hovered: Option<Pick>,
    /// While clicks measure: the point that one would take, and the surface there.
    pub aimed: Option<(DVec3, Option<Probe>)>,
}

/// What a drag with the left button does, which is settled when it starts.
#[derive(Clone, Copy, Default)]
enum Gesture {
    #[default]
    Orbit,
    Pan,
    /// A second finger has come down, and the first alone does nothing more.
    Pinch,
    Box(Pos2),
    /// The pixel that it started at, and the point that it took hold of.
    Move(DVec2, DVec3),
}

/// What one frame's gestures are read against.
struct Input<'a> {
    response: &'a Response,
    session: &'a Session,
    /// The last that was made, if it has the camera's view.
    picker: Option<&'a Picker>,
    /// Pixels to a point.
    scale: f64,
}

impl Input<'_> {
    fn pixel_of(&self, position: Pos2) -> DVec2 {
        vector(position - self.response.rect.min) * self.scale
    }

    fn drag(&self) -> DVec2 {
        vector(self.response.drag_delta())
    }

    fn pick(&self, pixel: DVec2) -> Option<Pick> {
        self.session.element_at(self.picker?, pixel, REACH * self.scale)
    }
}

fn vector(v: egui::Vec2) -> DVec2 {
    DVec2::new(v.x.into(), v.y.into())
}

fn ask(query: Query) -> Action {
    Action::Ask(Request::Pick(query))
}

impl Pointer {
    pub fn handle(&mut self, response: &Response, session: &Session, viewport: &Viewport, actions: &mut Vec<Action>) {
        let picker = viewport.picker_of(session.document.version()).filter(|(_, view)| *view == session.view());
        let scale = f64::from(response.ctx.pixels_per_point());
        let input = Input { response, session, picker: picker.map(|(picker, _)| picker), scale };
        let (held, pressed_at, wheel) =
            response.ctx.input(|input| (input.modifiers, input.pointer.press_origin(), wheel_zoom(input)));
        let now = response.interact_pointer_pos().or(response.hover_pos());
        let is_pointing = wheel == 1.0 && !response.dragged() && !response.drag_stopped();
        let (pixel, is_measuring) = (now.filter(|_| is_pointing).map(|it| input.pixel_of(it)), session.ruler.is_some());
        self.hovered = pixel.filter(|_| !is_measuring).and_then(|pixel| input.pick(pixel));
        let aim = |(pixel, picker): (DVec2, &Picker)| Some((picker.snap(pixel, REACH * scale)?, picker.probe(pixel)));
        self.aimed = pixel.filter(|_| is_measuring).zip(input.picker).and_then(aim);
        if is_measuring && response.hovered() {
            response.ctx.set_cursor_icon(egui::CursorIcon::Crosshair);
        }
        if let Some(touch) = response.ctx.multi_touch().filter(|touch| response.rect.contains(touch.start_pos)) {
            self.gesture = Gesture::Pinch;
            actions.push(Action::Pan(vector(touch.translation_delta) * scale));
            return actions.push(self.zoom(&input, touch.zoom_delta.into(), input.pixel_of(touch.center_pos)));
        }
        let Some(now) = now.filter(|_| !session.is_drag_cancelled) else { return };

        if let Some(start) = pressed_at.filter(|_| response.drag_started_by(Primary)) {
            self.gesture = match held {
                _ if held.command => Gesture::Box(start),
                _ if held.shift => Gesture::Pan,
                _ if is_measuring => Gesture::Orbit,
                _ => take_hold(&input, input.pixel_of(start), actions).unwrap_or(Gesture::Orbit),
            };
        }
        if response.dragged_by(Primary) || response.drag_stopped_by(Primary) {
            actions.extend(self.follow_gesture(&input, now, held.shift));
        } else if response.clicked_by(Primary) {
            let takes_loop = response.double_clicked() || response.triple_clicked();
            let (pixel, reach) = (input.pixel_of(now), REACH * scale);
            let click = Query::Click { pixel, reach, takes_loop, adds: held.shift };
            actions.push(ask(if is_measuring { Query::Measure { pixel, reach } } else { click }));
        } else if response.dragged_by(Middle) {
            actions.push(Action::Pan(input.drag() * scale));
        } else if let Some(start) = pressed_at.filter(|_| response.dragged_by(Secondary)) {
            actions.push(self.zoom(&input, (-0.008 * input.drag().y).exp(), input.pixel_of(start)));
        } else if wheel != 1.0 {
            actions.push(self.zoom(&input, wheel, input.pixel_of(now)));
        } else if response.clicked_by(Middle) {
            actions.push(ask(Query::OrbitAround(input.pixel_of(now))));
        }
    }

    fn follow_gesture(&self, input: &Input, now: Pos2, adds: bool) -> Option<Action> {
        let Input { response, session, .. } = *input;
        match self.gesture {
            Gesture::Orbit => Some(Action::Orbit(input.drag() * DEGREES_PER_POINT)),
            Gesture::Pan => Some(Action::Pan(input.drag() * input.scale)),
            Gesture::Pinch => None,
            Gesture::Move(start, point) => {
                let is_down = |key| response.ctx.input(|input| input.key_down(key));
                let held_axis = [Key::X, Key::Y, Key::Z].into_iter().position(is_down).map(|axis| DVec3::AXES[axis]);
                let free = session.view().beside(point, input.pixel_of(now)) - session.view().beside(point, start);
                Some(Action::Drag(held_axis.map_or(free, |axis| along(axis, free, session.camera.axes().z_axis))))
            }
            Gesture::Box(start) if response.dragged() => {
                let painter = response.ctx.layer_painter(egui::LayerId::new(egui::Order::Foreground, response.id));
                let (rect, fill) = (egui::Rect::from_two_pos(start, now), SELECTED.gamma_multiply(0.06));
                painter.rect(rect, 0, fill, (1.0, SELECTED), egui::StrokeKind::Inside);
                None
            }
            Gesture::Box(start) => {
                let takes_vertices = matches!(session.selection.first(), Some(Element::Vertex(..)));
                Some(ask(Query::Box { corners: [start, now].map(|at| input.pixel_of(at)), takes_vertices, adds }))
            }
        }
    }

    /// Goes towards the surface at a pixel where that is known, and else to the depth that the last zoom went to.
    fn zoom(&mut self, input: &Input, factor: f64, pixel: DVec2) -> Action {
        let (view, target) = (input.session.view(), input.session.camera.target);
        let towards = match input.picker {
            Some(picker) => picker.point_at(pixel).unwrap_or(target),
            None => self.anchor.filter(|&anchor| view.project(anchor).is_some()).unwrap_or(target),
        };
        Action::Zoom { factor, towards: *self.anchor.insert(view.beside(towards, pixel)) }
    }
}

/// A drag moves only what was selected before it, or a spline's point that is on show. Any other orbits, so that
/// turning the model never changes it.
fn take_hold(input: &Input, pixel: DVec2, actions: &mut Vec<Action>) -> Option<Gesture> {
    let (session, view) = (input.session, input.session.view());
    let picked = input.pick(pixel).filter(|pick| session.shows_cage() && matches!(pick.element, Element::Point(..)));
    // A point that has just been moved is not yet where the picker has it.
    let is_handle = |element: &&Element| matches!(element, Element::Vertex(..) | Element::Point(..));
    let mut selected = session.selection.iter().filter(is_handle).filter_map(|&handle| session.position(handle));
    let is_near =
        |&point: &DVec3| view.project(point).is_some_and(|at| at.truncate().distance(pixel) <= REACH * input.scale);
    let point = match (selected.find(is_near), picked) {
        (Some(point), _) => point,
        (None, Some(pick)) => {
            let point = pick.element.position(session.document.scene())?;
            if !session.selection.contains(&pick.element) || session.pick_of(pick.element) != Some(pick) {
                actions.push(Action::Select { picks: vec![pick], adds: false });
            }
            pick.instance.world_from_shape.transform_point3(point)
        }
        (None, None) => return None,
    };
    actions.push(Action::Grab);
    Some(Gesture::Move(pixel, point))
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
