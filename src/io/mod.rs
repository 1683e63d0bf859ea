//! Reads scenes from files, and writes control geometry and triangles to them.
//!
//! [`formats`] has the table of formats. A reader takes bytes and a [`resolver`] for the files that they refer to. A
//! writer fills an [`output`], which replaces files whole or not at all, and never one that the scene was read from.

mod disk;
mod distinct;
mod encoding;
mod file_system;
mod formats;
mod glb;
mod gltf;
mod mesh_builder;
mod mesh_writer;
mod numbers;
mod obj;
mod opening;
mod output;
mod patches;
mod paths;
mod ply;
mod polylines;
mod precision;
mod progress;
mod resolver;
mod saving;
mod scene_file;
mod signature;
mod spool;
mod staging;
mod statements;
mod step;
mod stl;
#[cfg(test)]
mod tests;
mod textures;
mod usd;

pub use file_system::FileSystem;
pub use formats::FileAction;
pub(crate) use formats::{exporter, exporter_with};
pub(crate) use mesh_writer::{Contents, Frame, MeshFormat, MeshJob};
pub(crate) use output::Output;
pub(crate) use precision::Precision;
pub use scene_file::SceneFile;
pub use staging::abandon_writes_and_exit;
