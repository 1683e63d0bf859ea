//! Every public item of the released library, used as a program outside the crate would use it.
//!
//! Each `let _: fn(..) = ..` pins a signature, and fails to compile if that changes.

#![allow(clippy::type_complexity, reason = "signatures are written out in full to pin them")]

mod cages;
mod drawing;
mod files;
mod splines;
mod tessellation;
mod traits;
