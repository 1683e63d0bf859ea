//! Draws a tessellation, with its overlays.

mod canvas;
mod coats;
#[cfg(test)]
mod edge_tests;
mod ground;
mod ink;
mod legend;
#[cfg(test)]
mod material_tests;
mod materials;
mod mipmaps;
mod overlay;
mod picking;
mod picture;
mod pipelines;
mod renderer;
#[cfg(test)]
mod scene_tests;
mod style;
mod subject;
#[cfg(test)]
mod tests;
mod texture;

pub use canvas::Canvas;
pub use picking::{Element, Pick, Picker};
pub use picture::Picture;
pub use pipelines::Target;
pub use renderer::Renderer;
pub use style::{Shading, Style};
