//! How deep prims may nest.

use crate::error::{Result, bail};
use crate::limits::IS_IN_BROWSER;

/// The deepest that prims may nest. Each has its whole path spelled out, so memory grows with the square of this. A
/// browser gives calls about a megabyte of stack, which a page cannot raise.
pub(super) const MAX_DEPTH: usize = if IS_IN_BROWSER { 128 } else { 1024 };

pub(super) fn check_depth(depth: usize) -> Result<()> {
    if depth > MAX_DEPTH {
        bail!(Limit: "prims are nested deeper than the limit of {MAX_DEPTH}");
    }
    Ok(())
}
