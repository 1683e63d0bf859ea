// Draws the segments of tessellated curves.

import super::fetch::fetch_position;
import super::stroke::{Stroke, lifted, stroke, stroke_colour};
import super::view::to_view;

const CURVE_WIDTH = 2.2;
const CURVE_COLOUR = vec4(0.98, 0.86, 0.55, 1.0);

@vertex
fn place_vertex(@builtin(vertex_index) index: u32) -> Stroke {
    let first = 3u * (index / 6u);
    let start = lifted(to_view(fetch_position(first)), 0.0, CURVE_WIDTH);
    let end = lifted(to_view(fetch_position(first + 1u)), 0.0, CURVE_WIDTH);
    return stroke(index % 6u, start, end, CURVE_WIDTH, CURVE_COLOUR);
}

@fragment
fn colour_fragment(in: Stroke) -> @location(0) vec4f {
    return stroke_colour(in);
}
