//! What a file holds: shapes, each in its own frame, and the nodes that place them.
//!
//! A [`Scene`] is what the engine works on. A [`Model`] is its flattened view, with every instance copied into the
//! world's frame.

mod animation;
mod census;
mod graph;
mod looks;
mod material;
mod model;
mod node;
mod shape;
mod sources;
#[cfg(test)]
mod tests;
mod texels;

pub(crate) use animation::{Animation, Samples};
pub use census::Census;
pub use graph::Scene;
pub(crate) use looks::{Looks, Subset};
pub(crate) use material::{
    Channel, Map, Maps, Material, Placement, Source, Texture, Wrap, linear_from_srgb, roughness_of_exponent,
    srgb_from_linear,
};
pub use model::Model;
pub use node::{Instance, Node};
pub use shape::Shape;
pub(crate) use texels::{Shrinker, packed};
