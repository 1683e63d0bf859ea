//! What is drawn, and how.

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
    /// Marks extraordinary vertices in magenta, borders in green, and non-manifold places in red.
    pub markers: bool,
    /// Draws where spline surfaces meet: red for C0, yellow for G1, green for C1 and blue for C2.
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

impl Default for Style {
    fn default() -> Self {
        Self {
            shading: Shading::Phong,
            cage: false,
            creases: false,
            markers: false,
            joins: false,
            steps: None,
            wire: false,
            grid: None,
            scale: 1.0,
        }
    }
}
