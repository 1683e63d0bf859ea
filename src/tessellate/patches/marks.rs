//! Marks: the sides of patches that mean something to a modeller, and so can be drawn as lines on the surface.

use crate::geometry::spline::Continuity;

/// What a side of a patch is a part of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    /// An edge of a cage, or the boundary of a spline face.
    Edge,
    /// An edge of a cage that has this sharpness.
    Crease(f32),
    Join(Continuity),
}

/// Which marks are wanted. A join takes the place of its edge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Marking {
    pub edges: bool,
    /// Only those of a cage's edges that are creases.
    pub creases: bool,
    pub joins: bool,
}

/// Of the patches along one stretch of an edge, only one has it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MarkedSide {
    /// Numbered as in the scene.
    pub patch: usize,
    pub side: usize,
    pub mark: Mark,
}
