//! The subdivision schemes, and what each asks of a cage.

/// A rule for subdividing a cage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// Catmull and Clark's generalisation of bicubic B-splines, with OpenSubdiv's creases.
    CatmullClark,
    /// Loop's generalisation of quartic box splines, for triangles, with the same creases.
    Loop,
    /// Midpoints and centroids, which smooth nothing.
    Bilinear,
    /// Doo and Sabin's generalisation of biquadratic B-splines.
    DooSabin,
    /// The modified Butterfly scheme, for triangles, which passes through the cage's vertices.
    Butterfly,
    /// No subdivision: the plain polygons, with the file's own normals, at any detail.
    None,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] =
        &[Self::CatmullClark, Self::Loop, Self::Bilinear, Self::DooSabin, Self::Butterfly, Self::None];

    /// The name that `--scheme` and the `t scheme` tag use.
    pub fn name(self) -> &'static str {
        match self {
            Self::CatmullClark => "catmull-clark",
            Self::Loop => "loop",
            Self::Bilinear => "bilinear",
            Self::DooSabin => "doo-sabin",
            Self::Butterfly => "butterfly",
            Self::None => "none",
        }
    }

    pub(crate) fn needs_triangles(self) -> bool {
        matches!(self, Self::Loop | Self::Butterfly)
    }

    /// Whether it honours creases and corners.
    pub fn has_creases(self) -> bool {
        matches!(self, Self::CatmullClark | Self::Loop)
    }

    /// The scheme that has this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|scheme| scheme.name() == name)
    }
}
