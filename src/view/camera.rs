//! A camera that orbits a point, and the view that it gives.

use glam::dcamera::rh::proj::directx as projection;
use glam::{DMat3, DMat4, DQuat, DVec2, DVec3};

use crate::geometry::Normalisation;
use crate::scene::{Model, Scene};
use crate::view::View;

/// The tangent of half the vertical field of view, which is 30 degrees.
const HALF_HEIGHT: f64 = 0.267_949_192_431_122_7;

/// A camera that orbits a point, in the world's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// The point in the middle of the picture.
    pub target: DVec3,
    /// From the eye to the target.
    pub distance: f64,
    /// Degrees round the up direction, from the front towards the right.
    pub azimuth: f64,
    /// Degrees above the horizon.
    pub elevation: f64,
    /// The unit direction that is up. The front is +z when this is +y, and -y when this is +z.
    pub up: DVec3,
    /// How many times narrower than 30 degrees the view is, as with a zoom lens.
    pub magnification: f64,
    /// Whether there is no perspective.
    pub orthographic: bool,
    /// The sphere that holds the scene, which sets the depth range.
    extent: Normalisation,
}

impl Camera {
    /// Looks at the whole scene from the front, a little to the right and above, or straight at a drawing in the
    /// xy plane. `size` is the picture's, in pixels.
    pub fn framing_scene(scene: &Scene, size: [u32; 2]) -> Self {
        let mut camera = Self {
            target: DVec3::ZERO,
            distance: 1.0,
            azimuth: 30.0,
            elevation: 20.0,
            up: scene.up.unwrap_or(DVec3::Y),
            magnification: 1.0,
            orthographic: false,
            extent: Normalisation::IDENTITY,
        };
        let bounds = scene.bounds();
        if bounds.min.z == bounds.max.z {
            (camera.azimuth, camera.elevation) = (0.0, 90.0 * camera.up.z);
        }
        camera.frame_scene(scene, size);
        camera
    }

    /// The same for a model.
    pub fn framing(model: &Model, size: [u32; 2]) -> Self {
        Self::framing_scene(&model.into(), size)
    }

    /// Moves, without turning, to where the whole scene fits the picture.
    pub fn frame_scene(&mut self, scene: &Scene, size: [u32; 2]) {
        self.follow(scene);
        (self.target, self.magnification) = (self.extent.centre, 1.0);
        let reach = 0.88 * HALF_HEIGHT * DVec2::new(aspect(size), 1.0);
        let view_from_model = self.axes().transpose();
        let needed = |point: DVec3| {
            let point = view_from_model * (point - self.target);
            (point.truncate().abs() / reach).max_element() + if self.orthographic { 0.0 } else { point.z }
        };
        self.distance = scene.outline().map(needed).fold(1.2 * self.extent.radius, f64::max);
    }

    /// The same for a model.
    pub fn frame(&mut self, model: &Model, size: [u32; 2]) {
        self.frame_scene(&model.into(), size);
    }

    /// Keeps the view, and fits the depth range to a scene that has changed.
    pub fn follow(&mut self, scene: &Scene) {
        self.extent = Normalisation::around(scene.bounds());
    }

    /// What the camera sees, in a picture of `size` pixels. Depth runs from 0 near to 1 far.
    pub fn view(&self, size: [u32; 2]) -> View {
        let axes = self.axes();
        let view_from_model = DMat4::from_mat3(axes.transpose()) * DMat4::from_translation(-self.eye());
        // The ground, and points that an edit has moved, lie outside the scene's sphere.
        let (depth, margin) = (axes.z_axis.dot(self.eye() - self.extent.centre), 3.5 * self.extent.radius);
        let clip_from_view = if self.orthographic {
            let half = self.distance * HALF_HEIGHT / self.magnification * DVec2::new(aspect(size), 1.0);
            projection::orthographic(-half.x, half.x, -half.y, half.y, depth - margin, depth + margin)
        } else {
            let near = (depth - margin).max(0.03 * self.distance);
            projection::perspective(
                2.0 * (HALF_HEIGHT / self.magnification).atan(),
                aspect(size),
                near,
                (depth + margin).max(2.0 * near),
            )
        };
        View::new(view_from_model, clip_from_view, size)
    }

    /// The directions of right, up and back on screen, as columns.
    pub fn axes(&self) -> DMat3 {
        let turn =
            DQuat::from_rotation_y(self.azimuth.to_radians()) * DQuat::from_rotation_x(-self.elevation.to_radians());
        DMat3::from_quat(DQuat::from_rotation_arc(DVec3::Y, self.up) * turn)
    }

    /// Where the camera is.
    pub fn eye(&self) -> DVec3 {
        self.target + self.axes().z_axis * self.distance
    }

    /// The length that a pixel spans at the target.
    pub fn pixel_size(&self, size: [u32; 2]) -> f64 {
        2.0 * self.distance * HALF_HEIGHT / self.magnification / f64::from(size[1].max(1))
    }

    /// Slides sideways until `point` is in the middle, and orbits it from then on.
    pub fn centre_on(&mut self, point: DVec3) {
        if !self.orthographic {
            self.distance = self.axes().z_axis.dot(self.eye() - point);
        }
        self.target = point;
    }

    /// Magnifies by `factor`, keeping `fixed` where it is on screen, and stopping before f32 runs out of digits.
    pub fn zoom(&mut self, factor: f64, fixed: DVec3) {
        let distance = (self.distance / factor).clamp(2e-4 * self.extent.radius, 1e3 * self.extent.radius);
        self.target = fixed + (self.target - fixed) * distance / self.distance;
        self.distance = distance;
    }
}

fn aspect(size: [u32; 2]) -> f64 {
    f64::from(size[0].max(1)) / f64::from(size[1].max(1))
}
