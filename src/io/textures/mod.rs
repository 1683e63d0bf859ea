//! The pictures that materials use: where they are found, how they are decoded, and how an output names them.

mod decode;
mod link;
mod search;

pub(super) use decode::{decode, encode, of_file};
pub(super) use link::link;
pub(super) use search::{Cache, find, places};
