//! How deep prims may nest.

use crate::error::{Result, bail};

/// The deepest that prims may nest. Each has its whole path spelled out, so memory grows with the square of this.
pub(super) const MAX_DEPTH: usize = 1024;

pub(super) fn check_depth(depth: usize) -> Result<()> {
    if depth > MAX_DEPTH {
        bail!(Limit: "prims are nested deeper than the limit of {MAX_DEPTH}");
    }
    Ok(())
}
