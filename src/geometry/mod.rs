//! Control geometry in `f64`. Nothing here knows of files or of the GPU.

mod borders;
mod bounds;
mod cage;
mod cage_builder;
mod concave;
mod creasing;
pub(crate) mod free_form;
mod handles;
mod joins;
mod material;
mod model;
mod overlaps;
mod polygons;
mod scheme;
pub mod spline;
mod steps;
mod topology;
pub(crate) mod trimming;
mod variant;
mod weld;

use glam::DVec3;

pub(crate) use borders::{BorderUse, Borders};
pub(crate) use bounds::{Bounds, Frame};
pub use cage::{BorderMode, Cage, INFINITELY_SHARP};
pub(crate) use cage_builder::{CageBuilder, CornerData};
pub(crate) use concave::cut_if_concave;
pub(crate) use handles::{Corner, Edge, Face, Vertex};
pub(crate) use material::{Material, Texture, linear_from_srgb, srgb_from_linear};
pub use model::Model;
pub(crate) use model::Part;
pub(crate) use overlaps::{Overlap, Track, overlaps};
pub(crate) use polygons::Polygons;
pub use scheme::Scheme;
pub(crate) use topology::{EdgeKind, Topology, VertexKind};
pub(crate) use variant::Variant;

/// The largest coordinate: products of several must still be finite.
pub(crate) const MAX_COORDINATE: f64 = 1e60;

/// In the order of [`DVec3::AXES`].
pub(crate) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

fn is_usable(point: DVec3) -> bool {
    point.abs().cmple(DVec3::splat(MAX_COORDINATE)).all()
}

/// A key that is equal for exactly equal positions.
pub(crate) fn position_key(point: DVec3) -> [u64; 3] {
    (point + 0.0).to_array().map(f64::to_bits)
}
