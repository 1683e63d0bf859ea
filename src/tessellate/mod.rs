//! Turns a scene into triangles with compute passes.
//!
//! Each module uses only those before it. [`patches`] are the units of work. [`evaluate`] cuts each kind of geometry
//! into patches and computes their points. [`meshing`] gives each patch a place, writes its triangles and stitches it
//! to its neighbours. [`lod`] chooses detail. A [`Tessellation`] keeps the result on the GPU, and a [`Stream`] reads it
//! back.

mod evaluate;
mod lod;
mod meshing;
mod patches;
mod resident;
mod stream;
#[cfg(test)]
mod tests;

pub(crate) use evaluate::evaluator::Attribute;
pub use lod::Detail;
pub(crate) use patches::marks::{Mark, Marking};
pub use resident::{Draw, DrawItem, Statistics, Tessellation};
pub(crate) use stream::Stream;
