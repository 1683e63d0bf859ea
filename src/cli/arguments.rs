//! The commands and their options.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use glam::DVec3;

use crate::geometry::AXIS_NAMES;
use crate::geometry::free_form::Smoothing;
use crate::limits::{MAX_LEVEL, MAX_PICTURE_SIDE};
use crate::{Scheme, Shading};

const EXAMPLES: &str = "\
Examples:
  lissom cage.obj                               open the viewer
  lissom cage.obj --crease-angle 40             crease the edges that bend, then look
  lissom render cage.obj -o cage.png --show cage,creases
  lissom export cage.obj -o smooth.obj --level 4
  lissom export part.usdz -o part.stl --tolerance 0.01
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
    /// Prints the completions for a shell
    #[command(after_help = "Example:\n  lissom completions bash > ~/.local/share/bash-completion/completions/lissom")]
    Completions { shell: clap_complete::Shell },
}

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
    pub camera: CameraOptions,
    #[command(flatten)]
    pub look: LookOptions,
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
}

#[derive(Args)]
pub(super) struct BenchCommand {
    /// The model
    pub file: PathBuf,
    /// The uniform level, 0 to 10
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = level())]
    pub level: u8,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub model: ModelOptions,
}

#[derive(Args, Clone, Copy, Debug, Default, PartialEq)]
#[command(next_help_heading = "Detail")]
#[group(multiple = false)]
pub(crate) struct DetailOptions {
    /// One level for every face, 0 to 10: an edge becomes 2^N segments [export's default: 3]
    #[arg(long, value_name = "N", value_parser = level())]
    pub level: Option<u8>,
    /// A level for each face, so that no point of the surface is farther than T from the mesh, in model units
    #[arg(long, value_name = "T", value_parser = positive, allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
    /// The same bound on screen [default of the viewer and of render: 0.5]
    #[arg(long, value_name = "P", value_parser = positive, allow_negative_numbers = true)]
    pub pixels: Option<f64>,
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelOptions {
    /// The subdivision scheme [default: the file's own]
    #[arg(long, value_name = "S", value_parser = one_of(Scheme::ALL, Scheme::name))]
    pub scheme: Option<Scheme>,
    /// How OBJ polylines are smoothed [default: linear]
    #[arg(long, value_name = "C", value_parser = one_of(Smoothing::ALL, Smoothing::name))]
    pub curve: Option<Smoothing>,
    /// The tension of --curve cardinal: 0 is Catmull-Rom, and 1 is the polyline
    #[arg(long, value_name = "T", value_parser = between(-1.0, 1.0), allow_negative_numbers = true)]
    pub tension: Option<f64>,
    /// Set every crease to X, from 0 to 10; 10 is infinitely sharp
    #[arg(long, value_name = "X", value_parser = between(0.0, 10.0), allow_negative_numbers = true)]
    pub sharpness: Option<f64>,
    /// Crease the edges that bend by more than DEG
    #[arg(long, value_name = "DEG", value_parser = between(0.0, 180.0), allow_negative_numbers = true)]
    pub crease_angle: Option<f64>,
    /// Crease the edges where the file's normals or smoothing groups part
    #[arg(long)]
    pub hard_edges: bool,
    /// First merge vertices that lie at one position
    #[arg(long)]
    pub weld: bool,
}

#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Camera")]
pub(crate) struct CameraOptions {
    /// The picture's size in pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
    /// The direction to look from, in degrees [default: 30,20]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", value_parser = orbit, allow_hyphen_values = true)]
    pub orbit: Option<[f64; 2]>,
    /// Magnification; 1 frames the whole model
    #[arg(long, value_name = "F", value_parser = between(0.001, 10_000.0), allow_negative_numbers = true)]
    pub zoom: Option<f64>,
    /// The axis that is up: x, y or z, with a sign if need be [default: the file's, else y]
    #[arg(long, value_name = "AXIS", value_parser = axis, allow_hyphen_values = true)]
    pub up: Option<DVec3>,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Picture")]
pub(crate) struct LookOptions {
    /// How the surface is coloured [default: phong]
    #[arg(long, value_name = "S", value_parser = one_of(Shading::ALL, Shading::name))]
    pub shading: Option<Shading>,
    /// Overlays, separated by commas
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub show: Option<Vec<Overlay>>,
    /// Draw the control mesh after K steps of subdivision, over its limit
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(0..=6))]
    pub steps: Option<u8>,
    /// #rrggbb or transparent
    #[arg(long, value_name = "COLOUR", value_parser = colour)]
    pub background: Option<[u8; 4]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Overlay {
    Cage,
    Wire,
    Creases,
    Grid,
    /// Extraordinary vertices (magenta), borders (green) and non-manifold places (red)
    Markers,
    /// Where spline surfaces meet: C0 red, G1 yellow, C1 green, C2 blue
    Joins,
}

fn one_of<T: Copy + Send + Sync>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(all.iter().map(|&value| name(value)));
    names.try_map(move |chosen| all.iter().copied().find(|&value| name(value) == chosen).ok_or("unknown"))
}

fn level() -> impl TypedValueParser<Value = u8> {
    clap::value_parser!(u8).range(0..=i64::from(MAX_LEVEL))
}

fn between(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        text.parse().ok().filter(|x| (low..=high).contains(x)).ok_or(format!("expected a number from {low} to {high}"))
    }
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|x: &f64| *x > 0.0 && x.is_finite()).ok_or("expected a number above 0")
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|pixels| (1..=MAX_PICTURE_SIDE).contains(pixels));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or(format!("expected a size such as 1280x720, with sides from 1 to {MAX_PICTURE_SIDE}"))
}

fn orbit(text: &str) -> Result<[f64; 2], &'static str> {
    let angle = |text: &str| text.trim().parse().ok().filter(|degrees: &f64| degrees.is_finite());
    let angles = text.split_once(',').and_then(|(azimuth, elevation)| Some([angle(azimuth)?, angle(elevation)?]));
    angles.ok_or("expected two angles, such as 30,20")
}

fn axis(text: &str) -> Result<DVec3, &'static str> {
    let (sign, name) = text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |name| (-1.0, name));
    let index = AXIS_NAMES.iter().position(|axis| axis.eq_ignore_ascii_case(name));
    index.map(|index| sign * DVec3::AXES[index]).ok_or("expected x, y, z, -x, -y or -z")
}

fn colour(text: &str) -> Result<[u8; 4], &'static str> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    match u32::from_str_radix(digits, 16) {
        Ok(rgb) if digits.len() == 6 && !digits.starts_with('+') => Ok((rgb << 8 | 255).to_be_bytes()),
        _ if text == "transparent" => Ok([0; 4]),
        _ => Err("expected #rrggbb or transparent"),
    }
}
