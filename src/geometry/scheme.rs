//! The subdivision schemes, and what each asks of a cage.

/// A rule for subdividing a cage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// Catmull and Clark's generalisation of bicubic B-splines, with OpenSubdiv's creases.
    CatmullClark,
}

impl Scheme {
    /// Every scheme.
    pub const ALL: &[Self] = &[Self::CatmullClark];

    /// The name that `--scheme` and the `t scheme` tag use.
    pub fn name(self) -> &'static str {
        match self {
            Self::CatmullClark => "catmull-clark",
        }
    }

    /// The scheme that has this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|scheme| scheme.name() == name)
    }
}
