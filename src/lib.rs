//! Exact subdivision surfaces and NURBS, tessellated on the GPU with wgpu.
//!
//! A [`Scene`] holds control geometry, and a [`Model`] is a scene flattened. [`Mesh::of_scene`] turns it into triangles
//! in memory. A [`Tessellation`] keeps them on the GPU and follows edits, and a [`Renderer`] draws that in your own render
//! pass. The [`spline`] module has curves and surfaces in `f64`. With default features off, there is no window and no
//! command line.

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

pub use error::{Error, ErrorKind, Result, Warning, printable};
pub use export::Exported;
pub use geometry::{
    BorderMode, Bounds, Cage, ControlPoint, INFINITELY_SHARP, Mesh, Scheme, Smoothing, Spline, Splines, Trim, spline,
};
pub use gpu::Gpu;
pub use io::{FileAction, FileSystem, SceneFile, abandon_writes_and_exit};
pub use render::{Canvas, Element, Pick, Picker, Picture, Probe, Renderer, Section, Shading, Style, Target};
pub use scene::{Census, Instance, Measures, Model, Node, Scene, Shape, Unit};
pub use tessellate::{Detail, Draw, DrawItem, Statistics, Tessellation};
pub use view::{Camera, View};
/// The versions of these crates that lissom's API is written in.
pub use {glam, wgpu};

/// Runs the manual's examples as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;
