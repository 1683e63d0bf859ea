//! What every kind of geometry shares: grids, their places in pages, triangles and stitching.

pub(super) mod chunk;
pub(super) mod grids;
pub(super) mod layout;
pub(super) mod page;
pub(super) mod sharers;
