//! Exact subdivision surfaces and NURBS, tessellated on the GPU with wgpu.
//!
//! A [`Model`] holds control geometry. [`Mesh::tessellate`] turns it into triangles in memory. A [`Tessellation`] keeps
//! them on the GPU and follows edits, and a [`Renderer`] draws that in your own render pass. The [`spline`] module
//! has curves and surfaces in `f64`. With default features off, there is no window and no command line.

mod error;
mod export;
mod geometry;
mod gpu;
mod io;
pub mod limits;
mod render;
mod scene;
mod shaders;
mod tessellate;
#[cfg(test)]
mod tests;
mod view;

pub use error::*;
pub use export::*;
pub use geometry::{BorderMode, Bounds, Cage, INFINITELY_SHARP, Mesh, Scheme, spline};
pub use geometry::{ControlPoint, Smoothing, Spline, Splines, Trim};
pub use gpu::*;
pub use io::*;
pub use render::{Canvas, Element, Pick, Picker, Picture, Renderer, Shading, Style, Target};
pub use scene::{Census, Instance, Model, Node, Scene, Shape};
pub use tessellate::*;
pub use view::{Camera, View};
/// The versions of these crates that lissom's API is written in.
pub use {glam, wgpu};

/// Runs the manual's examples as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;
