//! Control geometry in `f64`. Nothing here knows of files, scenes or the GPU.

mod bounds;
pub(crate) mod brep;
mod concave;
mod foot;
pub(crate) mod free_form;
mod mesh;
mod plain;
mod point;
mod polygons;
mod quadrature;
mod quadric;
mod revision;
pub mod spline;
mod spline_edits;
mod splines;
mod subdivision;

pub use bounds::Bounds;
pub(crate) use bounds::Normalisation;
pub(crate) use foot::Foot;
pub use free_form::{ControlPoint, Smoothing, Spline, Trim};
pub use mesh::Mesh;
pub(crate) use mesh::{MeshChunk, MeshVertex, Numbers};
pub(crate) use plain::{PlainNormals, PlainPiece};
pub(crate) use point::{AXIS_NAMES, MAX_COORDINATE, cofactors, is_usable, position_hash, position_key, scrambled};
pub(crate) use polygons::Polygons;
pub(crate) use quadrature::Quadrature;
pub(crate) use revision::Revision;
pub use splines::Splines;
pub use subdivision::{BorderMode, Cage, INFINITELY_SHARP, Scheme};
pub(crate) use subdivision::{
    CageBuilder, CornerData, Edge, EdgeKind, Face, FaceVarying, Halfedge, Topology, UvRule, Vertex, VertexKind,
};

/// The most that a transform stretches any axis.
pub(crate) fn largest_scale(transform: glam::DAffine3) -> f64 {
    glam::DVec3::AXES.map(|axis| transform.transform_vector3(axis).length()).into_iter().fold(0.0, f64::max)
}
