//! Takes many points between the world and the screen, with a view's matrices worked out once.

use glam::{DMat4, DVec2, DVec3};

use super::projection::View;

pub(crate) struct Projector {
    /// To homogeneous pixels from the top left, with depth.
    screen_from_model: DMat4,
    /// The way back has two steps, since the inverse of their product would lose digits far from the origin.
    view_from_screen: DMat4,
    model_from_view: DMat4,
    has_reversed_depth: bool,
}

impl Projector {
    pub fn new(view: &View) -> Self {
        let screen_from_view = view.screen_from_clip() * view.clip_from_view;
        Self {
            screen_from_model: screen_from_view * view.view_from_model,
            view_from_screen: screen_from_view.inverse(),
            model_from_view: view.view_from_model.inverse(),
            has_reversed_depth: view.has_reversed_depth(),
        }
    }

    pub fn project(&self, point: DVec3) -> Option<DVec3> {
        let at = self.screen_from_model * point.extend(1.0);
        let on_screen = at.truncate() / at.w;
        (at.w > 0.0 && self.farness(on_screen.z) >= 0.0).then_some(on_screen)
    }

    pub fn unproject(&self, pixel_and_depth: DVec3) -> DVec3 {
        self.model_from_view.transform_point3(self.view_from_screen.project_point3(pixel_and_depth))
    }

    /// A depth as it would be from 0 near to 1 far, whichever way it runs.
    pub fn farness(&self, depth: f64) -> f64 {
        if self.has_reversed_depth { 1.0 - depth } else { depth }
    }

    /// What perspective divides a point's coordinates by.
    pub fn w(&self, point: DVec3) -> f64 {
        self.screen_from_model.row(3).dot(point.extend(1.0))
    }
}

impl View {
    /// A point's pixel, from the top left, and its depth. None unless it lies beyond the near plane.
    pub fn project(&self, point: DVec3) -> Option<DVec3> {
        Projector::new(self).project(point)
    }

    /// The point that [projects](Self::project) to a pixel and a depth.
    pub fn unproject(&self, pixel_and_depth: DVec3) -> DVec3 {
        Projector::new(self).unproject(pixel_and_depth)
    }

    /// The point at `pixel` that is as deep as `point`.
    pub fn beside(&self, point: DVec3, pixel: DVec2) -> DVec3 {
        self.project(point).map_or(point, |screen| self.unproject(pixel.extend(screen.z)))
    }
}
