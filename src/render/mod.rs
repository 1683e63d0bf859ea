//! Draws a tessellation, with its overlays.

mod canvas;
mod ground;
mod legend;
mod materials;
mod overlay;
mod picture;
mod pipelines;
mod probe;
mod renderer;
#[cfg(test)]
mod scene_tests;
mod style;
mod subject;
#[cfg(test)]
mod tests;

pub(crate) use canvas::{Canvas, texture};
pub(crate) use legend::legend;
pub(crate) use overlay::{CAGE, JOIN_COLOURS, MARKER_COLOURS, most_steps, sharpness_colour};
pub(crate) use picture::take_picture;
pub use pipelines::Target;
pub(crate) use probe::Probe;
pub use renderer::Renderer;
pub use style::{Shading, Style};
