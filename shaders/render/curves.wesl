// Draws the segments of tessellated curves.

import super::fetch::{fetch_item, fetch_position};
import super::section::remnant;
import super::stroke::{Stroke, lifted, stroke, stroke_colour};

const CURVE_WIDTH = 2.2;
const CURVE_COLOUR = vec4(0.98, 0.86, 0.55, 1.0);

@vertex
fn place_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Stroke {
    let first = 3u * (index / 6u);
    if instance >= fetch_item(first).instance_count {
        return Stroke();
    }
    let kept = remnant(fetch_position(first, instance), fetch_position(first + 1u, instance));
    if kept.is_gone {
        return Stroke();
    }
    let start = lifted(kept.start, 0.0, CURVE_WIDTH);
    let end = lifted(kept.end, 0.0, CURVE_WIDTH);
    return stroke(index % 6u, start, end, CURVE_WIDTH, CURVE_COLOUR);
}

@fragment
fn colour_fragment(in: Stroke) -> @location(0) vec4f {
    return stroke_colour(in);
}
