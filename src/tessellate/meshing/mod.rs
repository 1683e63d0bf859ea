//! What every kind of geometry shares: allocation, triangles and stitching.

pub(super) mod layout;
pub(super) mod page;
