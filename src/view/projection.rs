//! Where a model is seen from.

use glam::{DMat4, DVec2, DVec3, Mat4, UVec2};

use crate::geometry::Normalisation;

/// A projection of a model into a picture. [`Camera::view`](crate::Camera::view) gives one, or bring your own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub(crate) view_from_model: DMat4,
    pub(crate) clip_from_view: DMat4,
    pub(crate) size: [u32; 2],
}

impl View {
    /// `view_from_model` only turns and moves, to a right-handed space in which the eye looks down -z.
    /// `clip_from_view` gives depths from 0 near to 1 far, or the reverse. `size` is the viewport's, in pixels.
    pub fn new(view_from_model: DMat4, clip_from_view: DMat4, size: [u32; 2]) -> Self {
        Self { view_from_model, clip_from_view, size }
    }

    /// The viewport's size, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    fn pixels(&self) -> DVec2 {
        UVec2::from(self.size).as_dvec2()
    }

    pub(super) fn screen_from_clip(&self) -> DMat4 {
        let half = self.pixels() / 2.0;
        DMat4::from_translation(half.extend(0.0)) * DMat4::from_scale(DVec3::new(half.x, -half.y, 1.0))
    }

    /// The part of this view that has its top left at `corner`.
    pub(crate) fn cropped(&self, corner: DVec2, size: [u32; 2]) -> Self {
        let part = Self { size, ..*self };
        let part_from_screen = part.screen_from_clip().inverse() * DMat4::from_translation(-corner.extend(0.0));
        Self { clip_from_view: part_from_screen * self.screen_from_clip() * self.clip_from_view, ..part }
    }

    /// `view_from_unit` and `clip_from_view`, with view space scaled as unit space is, so that both fit `f32`.
    pub(crate) fn in_normalisation(&self, normalisation: &Normalisation) -> [Mat4; 2] {
        let mut view_from_unit = self.view_from_model;
        view_from_unit.w_axis =
            (self.view_from_model.transform_point3(normalisation.centre) / normalisation.radius).extend(1.0);
        let clip_from_view = self.clip_from_view * DMat4::from_scale(DVec3::splat(normalisation.radius));
        let clip_from_view = clip_from_view / clip_from_view.row(3).length();
        [view_from_unit.as_mat4(), clip_from_view.as_mat4()]
    }
}
