//! Where a picture is taken from.

use clap::Args;
use glam::DVec3;
use lissom::{Camera, Scene};

use super::parse;

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Camera")]
pub(crate) struct CameraOptions {
    /// The picture's size in pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = parse::size)]
    pub size: Option<[u32; 2]>,
    /// The direction to look from, in degrees [default: 30,20]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", value_parser = parse::orbit, allow_hyphen_values = true)]
    pub orbit: Option<[f64; 2]>,
    /// Magnification; 1 frames the whole model
    #[arg(long, value_name = "F", value_parser = parse::between(0.001, 10_000.0), allow_negative_numbers = true)]
    pub zoom: Option<f64>,
    /// The axis that is up: x, y or z, with a sign if need be [default: the file's, else y]
    #[arg(long, value_name = "AXIS", value_parser = parse::axis, allow_hyphen_values = true)]
    pub up: Option<DVec3>,
}

impl CameraOptions {
    pub fn size(&self) -> [u32; 2] {
        self.size.unwrap_or([1280, 720])
    }

    pub fn camera(&self, scene: &Scene, size: [u32; 2]) -> Camera {
        let mut camera = Camera::framing_scene(scene, size);
        camera.up = self.up.unwrap_or(camera.up);
        [camera.azimuth, camera.elevation] = self.orbit.unwrap_or([camera.azimuth, camera.elevation]);
        camera.frame_scene(scene, size);
        camera.magnification = self.zoom.unwrap_or(1.0);
        camera
    }
}
