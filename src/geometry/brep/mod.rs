//! Boundary representation: spline surfaces, trimmed, cut into cells and joined along explicit edges.
//!
//! A [`Shell`] is made in three steps.
//!
//! 1. `trimming` cuts each surface into cells, on its own. The cells' open sides are the face's boundary.
//! 2. Something says which stretches of those boundaries are one edge. The trims of a `body` name their edges, and
//!    `zipping` follows those. For any others, `sewing` finds it out from their shapes.
//! 3. [`Shell::new`] gives each edge the split points that any of its faces needs, and splits the cells beside it there.
//!
//! Step 1, and the splitting in step 3, are functions of one face.

mod bands;
pub(crate) mod body;
mod cell;
mod cell_foot;
mod cells;
mod edge;
mod extent;
mod figure;
mod integration;
mod joins;
mod p_curve;
mod pairing;
mod point_grid;
mod rims;
mod sewing;
mod shell;
mod splitting;
#[cfg(test)]
mod tests;
mod trimmed_surface;
mod trimming;
#[cfg(test)]
mod validation;
mod warp;
mod wire;
mod work;
mod zipping;

pub(crate) use cell::Across;
pub(crate) use cell_foot::CellPlace;
pub(crate) use extent::Extent;
pub(crate) use figure::Figure;
pub(crate) use joins::Join;
pub(crate) use rims::Rim;
pub(crate) use sewing::{Sewing, Tolerances};
pub(crate) use shell::Shell;
pub(crate) use warp::Warp;
