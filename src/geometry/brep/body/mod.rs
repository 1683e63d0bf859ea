//! A body as a CAD file describes it: unbounded surfaces, and the edges and vertices that bound faces on them.
//!
//! Each face becomes an exact rational spline with trims, like any other, and each trim names its edge.
//!
//! 1. Each edge becomes a `path` in space, once.
//! 2. A face's paths are projected into its surface's `chart`, as `track`s.
//! 3. `closing` adds the seams and poles that make loops of those, and `straightening` cleans them.
//! 4. The chart gives a spline that just covers the loops. `dividing` gives it more knots, and `fitting` its trims.

mod chart;
mod closing;
mod dividing;
mod face;
mod fitting;
mod net;
mod path;
mod revolved;
mod straightening;
mod track;

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use self::path::Path;
use crate::geometry::Bounds;
use crate::geometry::free_form::{Spline, SurfaceKind};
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

impl BodySurface {
    fn kind(&self) -> SurfaceKind {
        match self {
            Self::Plane { .. } => SurfaceKind::Plane,
            Self::Cone { slope: 0.0, .. } => SurfaceKind::Cylinder,
            Self::Cone { .. } => SurfaceKind::Cone,
            Self::Torus { major: 0.0, .. } => SurfaceKind::Sphere,
            Self::Torus { .. } => SurfaceKind::Torus,
            Self::Revolution { .. } => SurfaceKind::Revolution,
            Self::Extrusion { .. } => SurfaceKind::Extrusion,
            Self::Spline(_) => SurfaceKind::Spline,
        }
    }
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
    pub splines: Vec<Arc<Spline>>,
    /// Each face that is not among them, with the reason.
    pub failures: Vec<(usize, Error)>,
}

impl Body {
    /// Makes a trimmed spline of each face, on every core. `proceed` is asked before each face, and its error ends the work.
    pub fn build(&self, proceed: &(dyn Fn() -> Result<()> + Sync)) -> Result<Built> {
        let tolerances = Tolerances::for_body(self.size());
        let paths: Vec<_> = self.edges.par_iter().map(|edge| Path::of_edge(edge, tolerances.fit)).collect();
        let build = |face| proceed().map(|()| face::spline(face, &paths, tolerances));
        let (mut list, mut failures) = (Vec::new(), Vec::new());
        for (index, spline) in self.faces.par_iter().map(build).collect::<Result<Vec<_>>>()?.into_iter().enumerate() {
            match spline {
                Ok(spline) => list.push(spline),
                Err(error) => failures.push((index, error)),
            }
        }
        Ok(Built { splines: list, failures })
    }

    /// Roughly. A round body may have its few vertices close together.
    fn size(&self) -> f64 {
        let of_closed = self.edges.iter().filter(|edge| edge.is_closed).map(|edge| match &edge.curve {
            BodyCurve::Ellipse { radii, .. } => 2.0 * radii[0].max(radii[1]),
            BodyCurve::Spline(spline) => Bounds::around(spline.hull.iter().copied()).diagonal(),
            _ => 0.0,
        });
        of_closed.fold(Bounds::around(self.edges.iter().flat_map(|edge| edge.ends)).diagonal(), f64::max)
    }
}

#[derive(Clone, Copy)]
struct Tolerances {
    /// How closely a trim follows its edge.
    fit: f64,
    /// How near to a pole, or to the other end of a seam, is there.
    pole: f64,
    /// How far a piece with slanted cells may be from flat. With the whole body in view, it then has two or three strips.
    sag: f64,
}

impl Tolerances {
    /// A trim is then within a pixel of its edge until the body is some 200 screens wide. Files' own edges are often
    /// farther than that from their surfaces.
    fn for_body(size: f64) -> Self {
        Self { fit: 4e-6 * size, pole: 1e-4 * size, sag: 2.5e-3 * size }
    }

    /// A small face needs finer ones.
    fn for_face(self, size: f64) -> Self {
        let finer = |of_body: f64, share: f64| of_body.min(share * size).max(1e-12);
        Self { fit: finer(self.fit, 2e-4), pole: finer(self.pole, 1e-3), sag: finer(self.sag, 8e-2) }
    }
}
