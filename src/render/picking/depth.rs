//! The depth of the surface at each pixel of a frame: read from the GPU, and asked about on the CPU.

use glam::{DVec2, DVec3, UVec2};

use crate::error::{Result, bail};
use crate::gpu::{Commands, Gpu, Scratch};
use crate::shaders::render::resolve_depth::{self, ROWS};
use crate::view::{Projector, View};

/// Where WebGPU puts the first of a pixel's four samples, from its top left corner.
const FIRST_SAMPLE: DVec2 = DVec2::new(0.375, 0.125);

/// In a valley all four samples round a point may be nearer than it is, by about this many times the width of a pixel.
const SLACK_IN_PIXELS: f64 = 2.0;

pub(super) struct DepthMap {
    view: View,
    pub projector: Projector,
    /// At the first sample of each pixel, from the top row down.
    depths: Vec<f32>,
}

impl DepthMap {
    /// Waits for the GPU. `attachment` is multisampled, and holds what `view` shows.
    pub fn read(gpu: &Gpu, attachment: &wgpu::Texture, view: &View) -> Result<Self> {
        let [width, height] = view.size;
        let pixels = width as usize * height as usize;
        if (pixels * size_of::<f32>()) as u64 > gpu.tuning.max_binding {
            bail!(Limit: "a picture of {width}x{height} is too large to pick in");
        }
        let depths = gpu.guard(|| {
            let resources = resolve_depth::Resources {
                attachment: attachment.create_view(&Default::default()),
                depths: gpu.array::<f32>("depths", pixels),
            };
            let mut scratch = Scratch::default();
            let mut commands = Commands::new(gpu, &mut scratch, None);
            commands.dispatch(resolve_depth::resolve_depth(&resources), (width * height.div_ceil(ROWS)) as usize);
            commands.submit();
            gpu.read(&resources.depths, pixels)
        })?;
        Ok(Self { view: *view, projector: Projector::new(view), depths })
    }

    /// The whole picture's size.
    pub fn size(&self) -> DVec2 {
        UVec2::from(self.view.size).as_dvec2()
    }

    /// None outside the picture, and where there is no surface.
    fn depth_at(&self, pixel: DVec2) -> Option<f64> {
        if !(pixel.cmpge(DVec2::ZERO).all() && pixel.cmplt(self.size()).all()) {
            return None;
        }
        let depth = self.depths[pixel.y as usize * self.view.size[0] as usize + pixel.x as usize];
        (depth != self.view.far_depth()).then_some(depth.into())
    }

    pub fn point_at(&self, pixel: DVec2) -> Option<DVec3> {
        Some(self.projector.unproject(pixel.extend(self.depth_at(pixel)?)))
    }

    /// Whether a point of the world is before the surface, or behind it by no more than the length that `slack` gives.
    pub fn shows(&self, point: DVec3, slack: impl FnOnce() -> f64) -> bool {
        let Some(own) = self.projector.project(point) else { return false };
        // A point on a slope is behind some of the four samples round it, but never behind them all.
        let mut farthest = f64::MIN;
        let mut surface = own;
        for offset in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]] {
            let Some(depth) = self.depth_at(own.truncate() - FIRST_SAMPLE + DVec2::from(offset)) else { return true };
            if self.projector.farness(depth) > farthest {
                farthest = self.projector.farness(depth);
                surface.z = depth;
            }
        }
        if farthest >= self.projector.farness(own.z) {
            return true;
        }
        let pixel_length = self.projector.unproject(own + DVec3::X).distance(point);
        self.projector.unproject(surface).distance(point) <= SLACK_IN_PIXELS * pixel_length + slack()
    }
}
