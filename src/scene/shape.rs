//! Geometry in a frame of its own.

use glam::DVec3;

use crate::geometry::{Bounds, Cage, Revision, Splines};

/// Geometry in its own frame, which any number of [`Node`](crate::Node)s may place. Cloning one is cheap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A subdivision cage, or with [`Scheme::None`](crate::Scheme::None) a plain mesh.
    Cage(Cage),
    /// Spline surfaces and curves.
    Splines(Splines),
}

impl Shape {
    /// The cage, if it is one.
    pub fn cage(&self) -> Option<&Cage> {
        if let Self::Cage(cage) = self { Some(cage) } else { None }
    }

    /// The cage to edit, if it is one.
    pub fn cage_mut(&mut self) -> Option<&mut Cage> {
        if let Self::Cage(cage) = self { Some(cage) } else { None }
    }

    /// The splines, if it is made of them.
    pub fn splines(&self) -> Option<&Splines> {
        if let Self::Splines(splines) = self { Some(splines) } else { None }
    }

    /// The splines to edit, if it is made of them.
    pub fn splines_mut(&mut self) -> Option<&mut Splines> {
        if let Self::Splines(splines) = self { Some(splines) } else { None }
    }

    /// The control points that shape something, and samples of its splines.
    pub(crate) fn outline(&self) -> impl Iterator<Item = DVec3> {
        self.cage().into_iter().flat_map(Cage::outline).chain(self.splines().into_iter().flat_map(Splines::outline))
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::around(self.outline())
    }

    /// Changes with a cage's faces or scheme. Splines have none, since any edit may change how they meet.
    pub(crate) fn topology_revision(&self) -> Option<Revision> {
        self.cage().map(|cage| cage.revisions().topology)
    }

    pub(crate) fn points_revision(&self) -> Revision {
        match self {
            Self::Cage(cage) => cage.revisions().points,
            Self::Splines(splines) => splines.revision(),
        }
    }

    /// Whether it is an unchanged copy of `other`.
    pub(crate) fn has_revisions_of(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Cage(a), Self::Cage(b)) => a.revisions() == b.revisions(),
            _ => self.points_revision() == other.points_revision(),
        }
    }

    /// Whether it has anything that becomes triangles.
    pub(crate) fn has_area(&self) -> bool {
        self.splines().is_none_or(|splines| splines.surface_count() > 0)
    }
}

impl From<Cage> for Shape {
    fn from(cage: Cage) -> Self {
        Self::Cage(cage)
    }
}

impl From<Splines> for Shape {
    fn from(splines: Splines) -> Self {
        Self::Splines(splines)
    }
}
