//! B-spline, Bézier and NURBS curves and surfaces, in `f64`.
//!
//! There is one type of each, since a Bézier is a B-spline with one span, and a polynomial is a rational with equal
//! weights. Every change of basis is a list of blossoms (Ramshaw, "Blossoms are polar forms", 1989). A [`Curve`] or
//! [`Surface`] that exists is valid, and its denominator is never zero.
//!
//! ```
//! use lissom::glam::DVec3;
//! use lissom::spline::Curve;
//!
//! let circle = Curve::circle(DVec3::ZERO, DVec3::Z, 2.0)?;
//! assert!((circle.insert_knot(0.3)?.point(0.7).length() - 2.0).abs() < 1e-12);
//! # Ok::<(), lissom::Error>(())
//! ```

mod bezier;
mod conics;
mod continuity;
mod curve;
mod interpolation;
mod knots;
mod net;
mod refinement;
mod surface;
#[cfg(test)]
mod tests;

pub(crate) use bezier::{Bezier, binomial};
pub use continuity::{Continuity, Side};
pub use curve::Curve;
pub use knots::Knots;
pub(crate) use knots::check_degree;
pub use net::Direction;
pub(crate) use net::{Blend, blend_net};
pub(crate) use refinement::Refinement;
pub use surface::{Derivatives, Surface};
