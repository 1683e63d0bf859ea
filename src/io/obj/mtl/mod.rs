//! MTL files, which hold an OBJ file's materials.

mod description;
mod options;
mod read;
mod statements;
mod write;

pub(super) use read::read;
pub(super) use statements::warn_of_losses;
pub(super) use write::write_beside;
