//! What every kind of geometry shares: allocation, triangles and stitching.

pub(super) mod layout;
pub(super) mod numbering;
pub(super) mod page;
