//! The times that a surface is drawn. `shaders/render/coats.wesl` says why a translucent one takes several.

use crate::shaders::render::coats::{DEPTH, SOLID, TOP, UNDER};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coat {
    Solid,
    UnderBacks,
    UnderFronts,
    Depth,
    Top,
}

impl Coat {
    /// In order. They follow all that is solid.
    pub const TRANSLUCENT: [Self; 4] = [Self::UnderBacks, Self::UnderFronts, Self::Depth, Self::Top];

    pub fn in_shader(self) -> u32 {
        match self {
            Self::Solid => SOLID,
            Self::UnderBacks | Self::UnderFronts => UNDER,
            Self::Depth => DEPTH,
            Self::Top => TOP,
        }
    }
}
