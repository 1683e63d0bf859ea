//! What is drawn, and how.

use glam::Vec3;

use crate::geometry::{INFINITELY_SHARP, Splines};
use crate::scene::{Scene, Shape};
use crate::shaders::render::shading::Variant;

macro_rules! shadings {
    ($(#[$doc:meta] $variant:ident = $name:literal;)*) => {
        /// How the surface is coloured.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Shading {
            $(#[$doc] $variant,)*
        }

        impl Shading {
            /// Every kind of shading.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name that `--shading` uses.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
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
    Phong = "phong";
    /// Studio lights on each triangle's plane.
    Flat = "flat";
    /// The normal as a colour.
    Normals = "normals";
    /// The reflection of stripes, which shows flaws and the continuity of joins.
    Zebra = "zebra";
    /// From blue where it is hollow, through white, to red.
    MeanCurvature = "mean-curvature";
    /// From blue on a saddle, through white, to red on a dome.
    GaussianCurvature = "gaussian-curvature";
    /// Each face by its level.
    Levels = "levels";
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
    /// Draws creases and corners, from yellow when soft to red when infinitely sharp.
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
    /// Draws a grid under the model, across this up direction.
    pub grid: Option<glam::DVec3>,
    /// Pixels to a point, the unit of line widths.
    pub scale: f32,
}

/// What the overlays look like, for a key to them. Colours are sRGB and alpha.
impl Style {
    /// The colour of the [`cage`](Self::cage).
    pub const CAGE_COLOUR: [u8; 4] = [72, 160, 255, 215];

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
        }
    }
}
