//! Turns a model into triangles with compute passes.
//!
//! The front half differs for each kind of geometry: an [`Evaluator`](evaluator::Evaluator) cuts it into patches, and
//! computes their points. The back half is shared: it gives each patch a level and a place, writes its triangles, and
//! stitches it to its neighbours. A [`Tessellation`] keeps the result on the GPU, and a [`Stream`] reads it back.

mod cage;
mod evaluator;
mod gpu_model;
mod jobs;
mod layout;
mod levels;
mod mesh;
mod numbering;
mod patch;
mod resident;
mod spline;
mod stages;
mod store;
mod stream;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use evaluator::Layer;
pub use levels::Detail;
pub use mesh::Mesh;
pub(crate) use numbering::Piece;
pub use resident::Tessellation;
pub(crate) use resident::{Draw, distinct_vertices};
pub(crate) use stream::Stream;
pub use view::View;
