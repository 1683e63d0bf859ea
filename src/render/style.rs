//! What is drawn, and how.

use glam::{DVec3, Vec3};

use super::section::Section;
use crate::geometry::{INFINITELY_SHARP, Normalisation, Splines};
use crate::scene::{Scene, Shape};
use crate::shaders::render::lights::CURVATURE_SPAN;
use crate::shaders::render::selection::{SELECTION_BLUE, SELECTION_GREEN, SELECTION_RED};
use crate::shaders::render::shading::Variant;

macro_rules! shadings {
    ($($(#[$doc:meta])+ $variant:ident = $name:literal, $label:literal;)*) => {
        /// How the surface is coloured.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Shading {
            $($(#[$doc])+ $variant,)*
        }

        impl Shading {
            /// Every kind of shading.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that `--shading` uses.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Its name in plain words, for a menu or a title.
            pub fn label(self) -> &'static str {
                match self { $(Self::$variant => $label,)* }
            }

            /// Its file in `shaders/render/shading/`.
            pub(super) fn variant(self) -> Variant {
                match self { $(Self::$variant => Variant::$variant,)* }
            }
        }
    };
}

shadings! {
    /// Studio lights on the exact normals.
    Phong = "phong", "Phong";
    /// Studio lights on each triangle's plane.
    Flat = "flat", "Flat";
    /// The normal as a colour.
    Normals = "normals", "Normals";
    /// The reflection of stripes, which shows flaws and the continuity of joins.
    Zebra = "zebra", "Zebra";
    /// From blue where it is hollow, through white, to red.
    MeanCurvature = "mean-curvature", "Mean curvature";
    /// From blue on a saddle, through white, to red on a dome.
    GaussianCurvature = "gaussian-curvature", "Gaussian curvature";
    /// Each face by its level.
    Levels = "levels", "Levels";
    /// Dull clay in place of every material.
    Clay = "clay", "Clay";
    /// Polished steel in place of every material.
    Metal = "metal", "Metal";
    /// How walls lean from the [pull](Style::pull) of a mould: green by the [draft angle](Style::draft_angle) or more,
    /// and yellow by less. An undercut is red within that angle, and blue beyond it.
    Draft = "draft", "Draft angle";
}

impl Shading {
    /// The others show the shape alone, so nothing is seen through it.
    pub(super) fn shows_materials(self) -> bool {
        matches!(self, Self::Phong | Self::Flat)
    }

    pub(super) fn is_curvature(self) -> bool {
        matches!(self, Self::MeanCurvature | Self::GaussianCurvature)
    }
}

/// The shading and the overlays. The default is Phong shading alone.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// How the surface is coloured.
    pub shading: Shading,
    /// Draws the control geometry.
    pub cage: bool,
    /// Draws creases and corners, from yellow when soft to red when infinitely sharp. They lie on the surface, or with
    /// [`cage`](Self::cage) on the cage.
    pub creases: bool,
    /// Draws on the surface the edges of cages, with creases in their colours, and the boundaries of spline faces.
    pub edges: bool,
    /// Marks extraordinary vertices in magenta, borders in green, and non-manifold places in red.
    pub markers: bool,
    /// Draws where spline surfaces meet: red for C0, yellow for G1, green for C1, cyan for G2 and blue for C2.
    pub joins: bool,
    /// Draws the control mesh as it is after this many steps of subdivision, or as many as are not too heavy.
    pub steps: Option<u8>,
    /// Draws the edges of the triangles.
    pub wire: bool,
    /// Draws a grid under the model, across this up direction. A level view along an axis has it behind the model.
    pub grid: Option<DVec3>,
    /// Pixels to a point, the unit of line widths.
    pub scale: f32,
    /// The direction that a mould is pulled in, for [`Shading::Draft`].
    pub pull: DVec3,
    /// The least that a wall should lean from that direction, in degrees.
    pub draft_angle: f32,
    /// How many dark stripes [`Shading::Zebra`] has to a radian of the reflected ray. The default is 5.
    pub stripes: f32,
    /// How far those stripes are turned anticlockwise from level, in degrees.
    pub stripe_angle: f32,
    /// The curvature at the ends of the scale, in 1/unit; Gaussian curvature ends at its square. Without it, that of a
    /// radius a fiftieth of the scene's.
    pub curvature_range: Option<f64>,
    /// Cuts away all that lies on one side of a plane.
    pub section: Option<Section>,
    /// Makes every surface translucent, so that the parts, lines and dots behind it show.
    pub x_ray: bool,
    /// Lays a soft shadow on the [`grid`](Self::grid), and in a [`Canvas`](crate::Canvas) darkens hollows. It is slow,
    /// and applies only to Phong, clay and metal with no X-ray.
    pub shadows: bool,
    /// The length of the curvature combs on spline curves. 0 draws none, and 1 suits most curves.
    pub comb: f32,
}

impl Style {
    pub(super) fn has_shadows(&self) -> bool {
        self.shadows && !self.x_ray && matches!(self.shading, Shading::Phong | Shading::Clay | Shading::Metal)
    }

    /// The curvature at the ends of the scale, for a scene of this radius.
    pub(super) fn curvature_at_ends(&self, radius: f64) -> f64 {
        let chosen = self.curvature_range.filter(|range| *range > 0.0 && range.is_finite());
        chosen.unwrap_or(f64::from(CURVATURE_SPAN) / radius)
    }
}

/// What the overlays look like, for a key to them. Colours are sRGB and alpha.
impl Style {
    /// The colour of the [`cage`](Self::cage).
    pub const CAGE_COLOUR: [u8; 4] = [72, 160, 255, 215];

    /// The colour of what is [selected](crate::Canvas::select).
    pub const SELECTION_COLOUR: [u8; 4] = [SELECTION_RED as u8, SELECTION_GREEN as u8, SELECTION_BLUE as u8, 255];

    /// What each colour of the [`markers`](Self::markers) stands for.
    pub const MARKER_COLOURS: [(&str, [u8; 4]); 3] =
        [("extraordinary", [240, 90, 240, 255]), ("border", [70, 225, 110, 255]), ("non-manifold", [255, 70, 60, 255])];

    /// What each colour of the [`joins`](Self::joins) stands for.
    pub const JOIN_COLOURS: [(&str, [u8; 4]); 5] = [
        ("C0", [255, 70, 60, 255]),
        ("G1", [250, 210, 50, 255]),
        ("C1", [60, 210, 100, 255]),
        ("G2", [60, 225, 235, 255]),
        ("C2", [70, 130, 255, 255]),
    ];

    /// From yellow at 0, through orange, to red when infinitely sharp. Most of the change is in the low values.
    pub fn crease_colour(sharpness: f32) -> [u8; 4] {
        let share = (sharpness / INFINITELY_SHARP).sqrt();
        let colour = Vec3::new(255.0, 235.0, 40.0).lerp(Vec3::new(255.0, 30.0, 30.0), share);
        colour.extend(255.0).to_array().map(|x| x as u8)
    }

    /// The distance between the lines of a scene's [`grid`](Self::grid): 1, 2 or 5 times a power of ten. Every fifth
    /// line is bolder. It measures the scene, at the start of any animation, so keep the result between frames.
    pub fn grid_spacing(scene: &Scene) -> f64 {
        let first_pose = scene.time_range().and_then(|[start, _]| {
            let mut pose = scene.clone();
            pose.set_time(start).is_ok().then_some(pose)
        });
        let most = Normalisation::around(first_pose.as_ref().unwrap_or(scene).bounds()).radius / 4.0;
        let power = 10f64.powf(most.log10().floor());
        [5.0 * power, 2.0 * power].into_iter().find(|&step| step <= most).unwrap_or(power)
    }

    /// The most [`steps`](Self::steps) that are taken of a scene, which keeps their lines quick to make and to draw.
    pub fn most_steps(scene: &Scene) -> u8 {
        let edges: usize = scene.cages().map(|cage| 2 * cage.topology.halfedge_count()).sum();
        let splines = scene.shapes().iter().filter_map(Shape::splines).flat_map(Splines::iter);
        let points: usize = splines.map(|spline| spline.control_points().len()).sum();
        (1..=6).take_while(|steps| (edges << (2 * steps - 2)) + (points << steps) <= 400_000).count() as u8
    }
}

impl Default for Style {
    fn default() -> Self {
        Self {
            shading: Shading::Phong,
            cage: false,
            creases: false,
            edges: false,
            markers: false,
            joins: false,
            steps: None,
            wire: false,
            grid: None,
            scale: 1.0,
            pull: DVec3::Z,
            draft_angle: 3.0,
            stripes: 5.0,
            stripe_angle: 0.0,
            curvature_range: None,
            section: None,
            x_ray: false,
            shadows: false,
            comb: 0.0,
        }
    }
}
