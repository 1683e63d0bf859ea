//! Subdivision cages: their topology, their tags, and the meshes that derive from them.

mod cage;
mod cage_builder;
mod creasing;
mod elements;
mod face_varying;
mod handles;
mod rebuild;
mod scheme;
mod steps;
mod topology;

pub use cage::{BorderMode, Cage, INFINITELY_SHARP};
pub(crate) use cage::{Revisions, UvRule};
pub(crate) use cage_builder::{CageBuilder, CornerData};
pub(crate) use face_varying::FaceVarying;
pub(crate) use handles::{Edge, Face, Halfedge, Vertex};
pub use scheme::Scheme;
pub(crate) use topology::{EdgeKind, Topology, VertexKind};
