//! What a picture shows.

use clap::{Args, ValueEnum};
use glam::DVec3;
use lissom::{Scene, Shading, Shape, Splines, Style};

use super::parse;

/// sRGB and alpha.
const DEFAULT_BACKGROUND: [u8; 4] = [0x25, 0x28, 0x2e, 0xff];

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Picture")]
pub(crate) struct LookOptions {
    /// How the surface is coloured [default: phong]
    #[arg(long, value_name = "S", value_parser = parse::one_of(Shading::ALL, Shading::name))]
    pub shading: Option<Shading>,
    /// Overlays, separated by commas [default: edges, for CAD faces]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub show: Option<Vec<Overlay>>,
    /// Draw the control mesh after K steps of subdivision, over its limit
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(0..=6))]
    pub steps: Option<u8>,
    /// #rrggbb or transparent
    #[arg(long, value_name = "COLOUR", value_parser = parse::colour)]
    pub background: Option<[u8; 4]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Overlay {
    Cage,
    Wire,
    /// The cage's edges or the faces' boundaries, lying on the surface
    Edges,
    Creases,
    Grid,
    /// Extraordinary vertices (magenta), borders (green) and non-manifold places (red)
    Markers,
    /// Where spline surfaces meet: C0 red, G1 yellow, C1 green, G2 cyan, C2 blue
    Joins,
    /// Not even those that are shown by default
    None,
}

impl LookOptions {
    /// `ground_normal` is the direction that the grid lies across.
    pub fn style(&self, ground_normal: DVec3) -> Style {
        let shows = |overlay| self.show.as_ref().is_some_and(|shown| shown.contains(&overlay));
        let mut style = Style::default();
        style.shading = self.shading.unwrap_or(style.shading);
        style.cage = shows(Overlay::Cage);
        style.creases = shows(Overlay::Creases);
        style.edges = shows(Overlay::Edges);
        style.markers = shows(Overlay::Markers);
        style.joins = shows(Overlay::Joins);
        style.steps = self.steps;
        style.wire = shows(Overlay::Wire);
        style.grid = shows(Overlay::Grid).then_some(ground_normal);
        style
    }

    /// Whether edges are drawn for CAD faces and not otherwise. A picture of normals is data, which lines would spoil.
    pub fn has_edges_by_default(&self) -> bool {
        self.show.is_none() && self.shading != Some(Shading::Normals)
    }

    pub fn background(&self) -> [u8; 4] {
        self.background.unwrap_or(DEFAULT_BACKGROUND)
    }
}

/// The direction that a grid lies across: `up`, but a drawing in the xy plane has its paper for a grid.
pub(crate) fn across_ground(scene: &Scene, up: DVec3) -> DVec3 {
    let bounds = scene.bounds();
    if bounds.min.z == bounds.max.z { DVec3::Z } else { up }
}

pub(crate) fn has_cad_faces(scene: &Scene) -> bool {
    scene.shapes().iter().filter_map(Shape::splines).any(Splines::has_cad_faces)
}
