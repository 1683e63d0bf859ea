//! The commands and their options.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::settings::{CameraOptions, DetailOptions, LookOptions, ModelOptions, PartOptions, ViewCommand, parse};

const EXAMPLES: &str = "\
Examples:
  lissom cage.obj                               open the viewer
  lissom cage.obj --crease-angle 40             crease the edges that bend, then look
  lissom render cage.obj -o cage.png --show cage,creases
  lissom export cage.obj -o smooth.obj --level 4
  lissom export part.usdz -o part.stl --tolerance 0.01
  lissom info assembly.step --only bolt
  lissom info cage.obj --json";

/// Shows the true smooth surface of a subdivision cage or NURBS model, tessellated on the GPU.
#[derive(Parser)]
#[command(name = "lissom", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub view: ViewCommand,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Draws what the viewer would, with no window or display
    #[command(
        after_help = "Example:\n  lissom render cage.obj -o cage.png --orbit 40,15 --shading zebra --show cage,grid"
    )]
    Render(RenderCommand),
    /// Writes the surface as triangles, or with --cage its control geometry
    #[command(after_help = "Examples:\n  lissom export cage.obj -o part.stl --tolerance 0.01\n  \
                      lissom export cage.obj -o cage.usda --cage --crease-angle 40")]
    Export(ExportCommand),
    /// Counts what a file holds; needs no GPU
    Info(InfoCommand),
    /// Times the engine on this adapter
    Bench(BenchCommand),
    /// Checks that this adapter gives right results, and prints what a report of a fault needs
    Doctor,
    /// Prints the completions for a shell
    #[command(after_help = "Example:\n  lissom completions bash > ~/.local/share/bash-completion/completions/lissom")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub(super) struct RenderCommand {
    /// The model; with none, a built-in one
    pub file: Option<PathBuf>,
    /// The picture to write
    #[arg(short, long, value_name = "OUT.png")]
    pub output: PathBuf,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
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

#[derive(Args)]
pub(super) struct ExportCommand {
    /// The model
    pub file: PathBuf,
    /// The file to write: .obj, .ply, .stl or .glb; with --cage, .obj or .usda
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// Write the control geometry, with its creases, in place of triangles
    #[arg(long, conflicts_with_all = ["level", "tolerance", "pixels"])]
    pub cage: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub detail: DetailOptions,
    #[command(flatten)]
    pub model: ModelOptions,
    #[command(flatten)]
    pub parts: PartOptions,
    #[command(flatten)]
    pub camera: CameraOptions,
}

#[derive(Args)]
pub(super) struct InfoCommand {
    /// The model
    pub file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub model: ModelOptions,
    #[command(flatten)]
    pub parts: PartOptions,
}

#[derive(Args)]
pub(super) struct BenchCommand {
    /// The model
    pub file: PathBuf,
    /// The uniform level, 0 to 10
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = parse::level())]
    pub level: u8,
    /// In place of a level, time frames of a view that is within P pixels of the surface
    #[arg(long, value_name = "P", value_parser = parse::positive, allow_negative_numbers = true, conflicts_with = "level")]
    pub pixels: Option<f64>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub camera: CameraOptions,
    #[command(flatten)]
    pub model: ModelOptions,
    #[command(flatten)]
    pub parts: PartOptions,
}
