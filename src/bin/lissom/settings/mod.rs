//! The options that the commands and the viewer share, and what each does.

mod camera;
mod detail;
mod examples;
mod hard_edges;
mod look;
mod model;
pub(crate) mod parse;
mod parts;
mod words;

use std::path::PathBuf;

pub(crate) use camera::CameraOptions;
use clap::Args;
pub(crate) use detail::DetailOptions;
#[cfg(feature = "viewer")]
pub(crate) use examples::{BUILT_IN_NAME, EXAMPLES};
pub(crate) use look::{LookOptions, Overlay, across_ground, has_cad_faces};
pub(crate) use model::{LOOSE_FACES, ModelOptions, Opened};
pub(crate) use parts::PartOptions;
pub(crate) use words::{tell, with_commas};

#[derive(Args, Default)]
pub(crate) struct ViewCommand {
    /// Models to open; with none, a built-in one
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub detail: DetailOptions,
    #[command(flatten)]
    pub model: ModelOptions,
    #[command(flatten)]
    pub parts: PartOptions,
    #[command(flatten)]
    pub camera: CameraOptions,
    #[command(flatten)]
    pub look: LookOptions,
}
