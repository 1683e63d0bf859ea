//! Stamps that say whether something has changed, without a look at it.

use std::sync::atomic::{AtomicU64, Ordering};

/// Each change takes a stamp that nothing else in the process has had. Two things with one stamp are therefore copies
/// of each other, even after an undo or across models. Equal things may still have different stamps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Revision(u64);

impl Revision {
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Default for Revision {
    fn default() -> Self {
        Self::new()
    }
}
