//! The colour and width of each kind of line that lies on the surface.

use super::style::Style;
use crate::shaders::tessellate::meshing::segment::WIDTH_STEPS;
use crate::tessellate::Mark;

/// sRGB and alpha, and points.
pub(super) const EDGE_COLOUR: [u8; 4] = [14, 16, 20, 255];
pub(super) const EDGE_WIDTH: f32 = 1.4;

/// As a segment holds it.
pub(super) fn ink(mark: Mark) -> u32 {
    let ([red, green, blue, _], width) = match mark {
        Mark::Edge => (EDGE_COLOUR, EDGE_WIDTH),
        Mark::Crease(sharpness) => (Style::crease_colour(sharpness), 1.6),
        Mark::Join(continuity) => (Style::JOIN_COLOURS[continuity.rank()].1, 2.4),
    };
    u32::from_le_bytes([red, green, blue, (width * WIDTH_STEPS) as u8])
}
