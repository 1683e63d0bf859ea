//! How spline surfaces are trimmed, and where they meet.

mod borders;
mod joins;
mod overlaps;
pub(crate) mod trimming;

pub(crate) use borders::{BorderUse, Borders};
pub(crate) use joins::{Join, joins};
pub(crate) use overlaps::{Overlap, Track, overlaps};
