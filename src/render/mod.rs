//! Draws a tessellation, with its overlays.

mod calls;
mod canvas;
mod caps;
mod coats;
mod comb;
#[cfg(test)]
mod edge_tests;
mod ground;
mod ink;
#[cfg(test)]
mod inspection_tests;
mod legend;
mod lettering;
mod lister;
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
mod section;
#[cfg(test)]
mod section_tests;
mod style;
mod subject;
#[cfg(test)]
mod tests;
mod texture;

pub use canvas::Canvas;
pub use picking::{Element, Pick, Picker, Probe};
pub use picture::Picture;
pub use pipelines::Target;
pub use renderer::Renderer;
pub use section::Section;
pub use style::{Shading, Style};
