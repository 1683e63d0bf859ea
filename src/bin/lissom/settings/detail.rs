//! How finely a surface is tessellated.

use clap::Args;
use lissom::{Detail, View};

use super::parse;

#[derive(Args, Clone, Copy, Debug, Default, PartialEq)]
#[command(next_help_heading = "Detail")]
#[group(multiple = false)]
pub(crate) struct DetailOptions {
    /// One level for every face, 0 to 10: an edge becomes 2^N segments [export's default: 3]
    #[arg(long, value_name = "N", value_parser = parse::level())]
    pub level: Option<u8>,
    /// Few triangles, such that no point of the surface is farther than T from the mesh, in model units
    #[arg(long, value_name = "T", value_parser = parse::positive, allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
    /// The same bound on screen [default of the viewer and of render: 0.5]
    #[arg(long, value_name = "P", value_parser = parse::positive, allow_negative_numbers = true)]
    pub pixels: Option<f64>,
}

impl DetailOptions {
    pub const DEFAULT_PIXELS: f64 = 0.5;

    /// What was asked for, or else the default for a view.
    pub fn detail(&self, view: View) -> Detail {
        let fixed = self.level.map(Detail::Level).or(self.tolerance.map(Detail::Tolerance));
        fixed.unwrap_or(Detail::Pixels(self.pixels.unwrap_or(Self::DEFAULT_PIXELS), view))
    }
}
