//! What a file holds: shapes, each in its own frame, and the nodes that place them.
//!
//! A [`Scene`] is what the engine works on. A [`Model`] is its flattened view, with every instance copied into the
//! world's frame.

mod animation;
mod census;
mod deformation;
mod graph;
mod groups;
mod looks;
mod material;
mod measures;
mod model;
mod node;
mod samples;
mod shape;
mod size;
mod skin;
mod sources;
#[cfg(test)]
mod tests;
mod texels;
mod unit;

pub(crate) use animation::Animation;
pub use census::Census;
pub(crate) use deformation::{BlendShape, BlendStage, Deformation};
pub use graph::Scene;
pub(crate) use looks::{Looks, Subset};
pub(crate) use material::{
    Channel, Map, Maps, Material, Placement, Source, Texture, Wrap, linear_from_srgb, roughness_of_exponent,
    srgb_from_linear,
};
pub use measures::Measures;
pub use model::Model;
pub use node::{Instance, Node};
pub(crate) use samples::{Blend, Samples};
pub use shape::Shape;
pub(crate) use skin::{Joint, Motion, Skeleton, Skin};
pub(crate) use texels::{Shrinker, packed};
pub use unit::Unit;
