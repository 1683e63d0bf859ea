//! What a picture shows.

use clap::{Args, ValueEnum};
use glam::DVec3;
use lissom::{Scene, Section, Shading, Shape, Splines, Style};

use super::parse;

/// sRGB and alpha.
const DEFAULT_BACKGROUND: [u8; 4] = [0x25, 0x28, 0x2e, 0xff];

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Picture")]
pub(crate) struct LookOptions {
    /// How the surface is coloured [default: phong]
    #[arg(long, value_name = "S", value_parser = parse::one_of(Shading::ALL, Shading::name))]
    pub shading: Option<Shading>,
    /// Overlays, separated by commas [default: shadows; edges for CAD faces; in the viewer, creases and grid]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub show: Option<Vec<Overlay>>,
    /// Draw the control mesh after K steps of subdivision, over its limit
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(0..=6))]
    pub steps: Option<u8>,
    /// Draw only what lies below D along x, y or z, with the cut capped; -x, -y or -z keeps what lies above
    #[arg(long, value_name = "AXIS=D", value_parser = parse::section, allow_hyphen_values = true)]
    pub section: Option<Section>,
    /// The direction that a mould is pulled in, for draft shading [default: up]
    #[arg(long, value_name = "AXIS", value_parser = parse::axis, allow_hyphen_values = true)]
    pub pull: Option<DVec3>,
    /// The least draft that is shaded green [default: 3]
    #[arg(long, value_name = "DEG", value_parser = parse::between(0.0, 90.0))]
    pub draft_angle: Option<f64>,
    /// Zebra stripes to a radian [default: 5]
    #[arg(long, value_name = "N", value_parser = parse::between(0.5, 100.0))]
    pub stripes: Option<f64>,
    /// Turn the zebra stripes anticlockwise from level
    #[arg(long, value_name = "DEG", value_parser = parse::between(-360.0, 360.0), allow_hyphen_values = true)]
    pub stripe_angle: Option<f64>,
    /// The curvature at the ends of the colour scale, in 1/unit
    #[arg(long, value_name = "K", value_parser = parse::positive)]
    pub curvature_range: Option<f64>,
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
    /// Darker hollows, and a soft shadow on the grid
    Shadows,
    /// Every surface translucent
    XRay,
    /// Curvature combs on spline curves
    Comb,
    /// Not even those that are shown by default
    None,
}

impl LookOptions {
    /// `ground_normal` is the direction that the grid lies across, and that a mould is pulled in unless one is chosen.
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
        style.shadows = shows(Overlay::Shadows);
        style.x_ray = shows(Overlay::XRay);
        style.comb = f32::from(shows(Overlay::Comb));
        style.section = self.section;
        style.pull = self.pull.unwrap_or(ground_normal);
        style.draft_angle = self.draft_angle.map_or(style.draft_angle, |degrees| degrees as f32);
        style.stripes = self.stripes.map_or(style.stripes, |count| count as f32);
        style.stripe_angle = self.stripe_angle.map_or(style.stripe_angle, |degrees| degrees as f32);
        style.curvature_range = self.curvature_range;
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
