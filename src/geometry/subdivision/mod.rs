//! Subdivision cages: their topology, their tags, and the meshes that derive from them.

mod cage;
mod cage_builder;
mod connectivity;
mod corners;
mod creasing;
mod elements;
mod face_data;
mod face_varying;
mod handles;
mod polygon_mesh;
mod rebuild;
mod rules;
mod scheme;
mod steps;
mod topology;
mod uv_pins;
mod winding;

pub use cage::{BorderMode, Cage, INFINITELY_SHARP};
pub(crate) use cage_builder::{CageBuilder, CornerData};
pub(crate) use connectivity::{EdgeKind, VertexKind};
use face_data::FaceData;
pub(crate) use face_data::UvRule;
pub(crate) use face_varying::FaceVarying;
pub(crate) use handles::{Edge, Face, Halfedge, Vertex};
pub use scheme::Scheme;
pub(crate) use topology::Topology;
