// Lines and dots that the CPU lists: cages, creases, markers and combs.

import super::section::remnant;
import super::stroke::{Stroke, lifted, stroke, stroke_colour};
import super::view::{to_view, towards_eye, view};

// `surface` leads from an end to roughly where the surface is. A cage that dips under its surface is lifted that far,
// so that the near side of a cage is always seen and the far side never.
fn overlay_end(in_view: vec3f, surface: vec3f, width: f32) -> vec4f {
    let towards = dot((view.view_from_unit * vec4(surface, 0.0)).xyz, towards_eye(in_view));
    return lifted(in_view, 1.25 * length(surface) * saturate(8.0 * towards / (length(surface) + 1e-9)), width);
}

@vertex
fn place_vertex(
    @builtin(vertex_index) corner: u32,
    @location(0) start: vec3f,
    @location(1) start_surface: vec3f,
    @location(2) end: vec3f,
    @location(3) end_surface: vec3f,
    @location(4) colour: vec4f,
    @location(5) width: f32,
) -> Stroke {
    let kept = remnant(to_view(start), to_view(end));
    if kept.is_gone {
        return Stroke();
    }
    let first = overlay_end(kept.start, start_surface, width);
    return stroke(corner, first, overlay_end(kept.end, end_surface, width), width, colour);
}

@fragment
fn colour_fragment(in: Stroke) -> @location(0) vec4f {
    return stroke_colour(in);
}
