//! MTL files, which hold an OBJ file's materials.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write_beside;
