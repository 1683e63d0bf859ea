//! The depth of the surface at each pixel of a frame: read from the GPU, and asked about on the CPU.

use glam::{DVec2, DVec3, UVec2};

use crate::error::{Result, bail};
use crate::gpu::{Commands, Gpu, Scratch};
use crate::render::canvas::Frame;
use crate::render::section::Section;
use crate::shaders::render::resolve_depth::{self, ROWS};
use crate::view::{Projector, View};

/// Where WebGPU puts the first of a pixel's four samples, from its top left corner.
const FIRST_SAMPLE: DVec2 = DVec2::new(0.375, 0.125);

/// In a valley all four samples round a point may be nearer than it is, by about this many times the width of a pixel.
pub(super) const SLACK_IN_PIXELS: f64 = 2.0;

/// At a silhouette, or on a steep slope, a point of the surface may be this many pixels' widths before every sample
/// that is within [`NEARBY`] pixels of it.
const LEAD_IN_PIXELS: f64 = 8.0;
const NEARBY: i32 = 2;

/// A cap is flat, so its depths are off only by the rasteriser's rounding, which is far less than this.
const CAP_IN_PIXELS: f64 = 0.25;

/// How far off a depth may be, as a share of itself: a few roundings in `f32`.
const ROUNDING: f64 = 4.0 * f32::EPSILON as f64;

/// What the depth of one pixel says of the triangle there, in the world.
pub(super) struct Sample {
    pub point: DVec3,
    /// To either side. None if the pixels beside it show nothing.
    pub normal: Option<DVec3>,
    pub to_eye: DVec3,
    /// The width of a pixel there.
    pub pixel_length: f64,
    /// How far the point may be off along the line of sight.
    pub rounding: f64,
    /// Whether it is in the plane of a section, and so most likely on a cap.
    pub is_on_cap: bool,
}

pub(super) struct DepthMap {
    view: View,
    pub projector: Projector,
    /// Pixels to a point.
    pub scale: f64,
    section: Option<Section>,
    /// At the first sample of each pixel, from the top row down.
    depths: Vec<f32>,
}

impl DepthMap {
    /// Waits for the GPU.
    pub async fn read(gpu: &Gpu, frame: &Frame) -> Result<Self> {
        let (attachment, view, scale, section) = (&frame.attachments.depth, &frame.view, frame.scale, frame.section);
        let [width, height] = view.size;
        let pixels = width as usize * height as usize;
        if (pixels * size_of::<f32>()) as u64 > gpu.tuning.max_binding {
            bail!(Limit: "a picture of {width}x{height} is too large to pick in");
        }
        let work = async {
            let resources = resolve_depth::Resources {
                attachment: attachment.create_view(&Default::default()),
                depths: gpu.array::<f32>("depths", pixels),
            };
            let mut scratch = Scratch::default();
            let mut commands = Commands::new(gpu, &mut scratch, None);
            commands.dispatch(resolve_depth::resolve_depth(&resources), (width * height.div_ceil(ROWS)) as usize);
            commands.submit();
            gpu.read(&resources.depths, pixels).await
        };
        let depths = gpu.guard_async(work).await?;
        Ok(Self { view: *view, projector: Projector::new(view), scale: scale.into(), section, depths })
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

    /// The very point at which a pixel's depth was taken.
    fn sampled_point(&self, pixel: DVec2) -> Option<DVec3> {
        self.point_at(pixel.floor() + FIRST_SAMPLE)
    }

    pub fn sample_at(&self, pixel: DVec2) -> Option<Sample> {
        let on_screen = (pixel.floor() + FIRST_SAMPLE).extend(self.depth_at(pixel)?);
        let point = self.projector.unproject(on_screen);
        // Of two neighbours, the nearer is the likelier to be on the same surface.
        let [across, down] = DVec2::AXES.map(|axis| {
            let steps = [axis, -axis].into_iter().filter_map(|step| Some(self.sampled_point(pixel + step)? - point));
            steps.min_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))
        });
        let pixel_length = self.pixel_length(on_screen);
        let rounding = self.projector.unproject(on_screen.with_z(on_screen.z * (1.0 - ROUNDING))).distance(point);
        Some(Sample {
            point,
            normal: across.zip(down).and_then(|(across, down)| across.cross(down).try_normalize()),
            to_eye: self.to_eye(on_screen),
            pixel_length,
            rounding,
            is_on_cap: self.section.is_some_and(|it| it.passes_by(point, CAP_IN_PIXELS * pixel_length + rounding)),
        })
    }

    /// The direction back along the line of sight through a pixel and a depth.
    pub fn to_eye(&self, on_screen: DVec3) -> DVec3 {
        let near = on_screen.with_z(1.0 - f64::from(self.view.far_depth()));
        (self.projector.unproject(near) - self.projector.unproject(on_screen)).normalize_or_zero()
    }

    /// The width of a pixel at a depth.
    pub fn pixel_length(&self, on_screen: DVec3) -> f64 {
        self.projector.unproject(on_screen + DVec3::X).distance(self.projector.unproject(on_screen))
    }

    /// Whether a point of the world is on the surface that is shown: neither hidden, nor on a part that is cut away.
    pub fn has_on_surface(&self, point: DVec3) -> bool {
        let Some(own) = self.projector.project(point) else { return false };
        let (to_eye, lead) = (self.to_eye(own), LEAD_IN_PIXELS * self.pixel_length(own));
        let offsets = (-NEARBY..=NEARBY).flat_map(|y| (-NEARBY..=NEARBY).map(move |x| DVec2::new(x.into(), y.into())));
        let mut nearby = offsets.filter_map(|offset| self.sampled_point(own.truncate() + offset));
        self.shows(point, || 0.0) && nearby.any(|surface| (point - surface).dot(to_eye) <= lead)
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
        self.projector.unproject(surface).distance(point) <= SLACK_IN_PIXELS * self.pixel_length(own) + slack()
    }
}
