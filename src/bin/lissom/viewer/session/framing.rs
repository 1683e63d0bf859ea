//! Aims the camera at all that an animation does, so that it need not move while that plays.

use std::borrow::Cow;

use lissom::glam::{DMat4, DQuat, DVec3};
use lissom::{Result, Scene};

use super::Session;
use super::parts::only;

/// How many poses stand for a motion. A prime number of steps lies between them, so that they seldom keep time with a
/// cycle.
const POSES: usize = 24;
/// A large scene gets fewer, so that they hold about this many points and nodes in all.
const MOST_POINTS: usize = 500_000;
/// A motion more than this many times as large as the model would leave that a speck, so it is not framed.
const FARTHEST_MOTION: f64 = 12.0;
/// From this far, a sphere fills most of the picture.
const DISTANCE_IN_RADII: f64 = 5.0;

impl Session {
    /// Frames the pose, or while that changes, the whole motion.
    pub(super) fn frame_model(&mut self) {
        let scene = self.document.scene();
        if scene.instances().is_empty() && !self.hidden().is_empty() {
            return;
        }
        if self.player.is_playing() || scene.instances().is_empty() {
            self.camera.frame_scene(&whole_motion(scene), self.size);
        } else {
            self.camera.frame_scene(scene, self.size);
        }
        self.fit_depth_range();
    }

    /// With nothing selected, frames the model.
    pub(super) fn frame_selection(&mut self) {
        let parts = only(self.document.scene(), &self.parts);
        if let Some(centre) = self.centre() {
            let reach = self.selected_points().map(|point| point.distance(centre)).fold(0.0, f64::max);
            self.camera.target = centre;
            self.camera.distance = DISTANCE_IN_RADII * reach.max(self.bounds().diagonal() / 50.0);
        } else if parts.instances().is_empty() {
            self.frame_model();
        } else {
            self.camera.frame_scene(&parts, self.size);
            self.fit_depth_range();
        }
    }

    /// Turns the camera to the side of its target that `direction` points to.
    pub(super) fn look_along(&mut self, direction: DVec3) {
        let own = DQuat::from_rotation_arc(DVec3::Y, self.camera.up).inverse() * direction;
        let is_vertical = own.y.abs() > 0.999;
        self.camera.azimuth = if is_vertical { 0.0 } else { own.x.atan2(own.z).to_degrees().round() };
        self.camera.elevation = own.y.clamp(-1.0, 1.0).asin().to_degrees().round();
    }

    pub(super) fn fit_depth_range(&mut self) {
        let scene = self.document.scene();
        self.camera.follow(Poses::of(scene).as_ref().map_or(scene, |poses| &poses.together));
    }
}

/// A scene to frame in place of one that may move.
pub(super) fn whole_motion(scene: &Scene) -> Cow<'_, Scene> {
    match Poses::of(scene) {
        Some(poses) if poses.together.bounds().diagonal() <= FARTHEST_MOTION * poses.size => Cow::Owned(poses.together),
        _ => Cow::Borrowed(scene),
    }
}

#[derive(Default)]
struct Poses {
    /// A scene that shows them all at once.
    together: Scene,
    /// The diagonal of the largest.
    size: f64,
}

impl Poses {
    /// The present pose, and others at even steps through the animation. One that cannot be made is left out.
    fn of(scene: &Scene) -> Option<Self> {
        let [start, end] = scene.time_range()?;
        let points = scene.cages().map(|cage| cage.points().len()).sum::<usize>() + 8 * scene.nodes().len();
        let count = (MOST_POINTS / points.max(1)).clamp(2, POSES);
        let (mut poses, mut posed) = (Self::default(), scene.clone());
        poses.together.up = scene.up;
        poses.add(scene).ok()?;
        for step in 0..count {
            let time = start + (end - start) * step as f64 / (count - 1) as f64;
            _ = posed.set_time(time).and_then(|()| poses.add(&posed));
        }
        Some(poses)
    }

    fn add(&mut self, pose: &Scene) -> Result<()> {
        self.size = self.size.max(pose.bounds().diagonal());
        let first = self.together.shapes().len();
        for shape in pose.shapes() {
            self.together.add_shape(shape.clone());
        }
        for instance in pose.instances() {
            let node = self.together.add_node("", None, Some(first + instance.shape))?;
            self.together.set_transform(node, DMat4::from(instance.world_from_shape).to_cols_array_2d())?;
        }
        Ok(())
    }
}
