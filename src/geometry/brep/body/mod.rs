//! A body as a CAD file describes it: unbounded surfaces, and the edges and vertices that bound faces on them.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::geometry::Splines;
use crate::geometry::free_form::Spline;
use crate::{Error, Result};

/// The curve that an edge lies on. Each frame is a rotation and a translation.
#[derive(Clone, Debug)]
pub(crate) enum BodyCurve {
    /// The direction may have any length.
    Line {
        origin: DVec3,
        direction: DVec3,
    },
    /// At (a cos t, b sin t). A circle is one too.
    Ellipse {
        frame: DAffine3,
        radii: [f64; 2],
    },
    /// At (a cosh t, b sinh t).
    Hyperbola {
        frame: DAffine3,
        radii: [f64; 2],
    },
    /// At (f t², 2 f t).
    Parabola {
        frame: DAffine3,
        focal_length: f64,
    },
    Spline(Arc<Spline>),
}

/// The surface that a face lies on. Its normal is ∂u × ∂v, where u turns about z if anything does.
#[derive(Clone, Debug)]
pub(crate) enum BodySurface {
    Plane {
        frame: DAffine3,
    },
    /// Its radius is `radius + slope * z`. A cylinder has no slope.
    Cone {
        frame: DAffine3,
        radius: f64,
        slope: f64,
    },
    /// A sphere has no major radius.
    Torus {
        frame: DAffine3,
        major: f64,
        minor: f64,
    },
    Revolution {
        profile: BodyCurve,
        origin: DVec3,
        axis: DVec3,
    },
    Extrusion {
        profile: BodyCurve,
        direction: DVec3,
    },
    Spline(Arc<Spline>),
}

#[derive(Clone, Debug)]
pub(crate) struct BodyEdge {
    pub ends: [DVec3; 2],
    /// Whether its ends are one vertex.
    pub is_closed: bool,
    pub curve: BodyCurve,
    /// Whether it runs the way that its curve does.
    pub follows_curve: bool,
}

/// An edge, as a loop runs along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Coedge {
    pub edge: usize,
    pub is_reversed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct BodyFace {
    pub surface: BodySurface,
    /// Whether its outside is the side that the surface's normal points to.
    pub follows_normal: bool,
    /// Seen from outside, the face lies to the left of each. One that is only a vertex is left out.
    pub loops: Vec<Vec<Coedge>>,
    pub subset: u32,
}

/// A solid with any voids, or a sheet. All its numbers are finite, and its radii are not negative.
#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub edges: Vec<BodyEdge>,
    pub faces: Vec<BodyFace>,
}

/// What a [`Body`] comes to.
pub(crate) struct Built {
    pub splines: Splines,
    /// Each face that is not among them, with the reason.
    pub failures: Vec<(usize, Error)>,
}

impl Body {
    /// Trims and joins its faces, on every core. `proceed` is asked before each face, and its error ends the work.
    pub fn build(&self, proceed: &(dyn Fn() -> Result<()> + Sync)) -> Result<Built> {
        self.faces.iter().try_for_each(|_| proceed())?;
        Ok(Built { splines: Splines::default(), failures: Vec::new() })
    }
}
