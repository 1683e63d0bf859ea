// Draws the lines that lie on the surface: edges, creases and joins. Their ends are the surface's own vertices.

import package::tessellate::meshing::segment::{Segment, WIDTH_STEPS};
import package::tessellate::patches::vertex::Vertex;
import super::items::{item_at, place, view_from_vertex};
import super::section::remnant;
import super::stroke::{Stroke, band, band_colour, lifted_by, pixel_at};
import super::view::{to_clip, view};

var<storage> vertices: array<Vertex>;
var<storage> vertex_items: array<u32>;
var<storage> segments: array<Segment>;

// How far a line is moved towards the eye, in its own widths. A face then hides a part of it only when seen almost edge
// on, and a wall that is thicker than this hides the lines behind it.
const LIFT = 1.5;
// Lines fade out as their shape's radius shrinks between these, in points, or a distant part would be a blot.
const FADE = vec2(3.0, 24.0);
// A dark line would be lost on a surface that reflects less than this, so it is drawn in grey.
const DARK = 0.04;
const GREY = vec3(0.56);

fn is_dark(colour: vec3f) -> bool {
    return all(colour < vec3(DARK));
}

@vertex
fn place_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Stroke {
    let segment = segments[index / 6u];
    let item = item_at(vertex_items[segment.start]);
    if instance >= item.instance_count {
        return Stroke();
    }
    let transform = view_from_vertex(item, instance);
    let kept = remnant(
        place(vertices[segment.start].position, transform),
        place(vertices[segment.end].position, transform),
    );
    if kept.is_gone {
        return Stroke();
    }
    let start = kept.start;
    let end = kept.end;

    let ink = unpack4x8unorm(segment.ink);
    let colour = select(ink.rgb, GREY, is_dark(item.diffuse) && is_dark(ink.rgb * ink.rgb));
    let radius = max(length(transform[0].xyz), length(transform[1].xyz)) / (pixel_at(to_clip(start)) * view.scale);
    let alpha = smoothstep(FADE.x, FADE.y, radius);
    let width = ink.a * 255.0 / WIDTH_STEPS;
    let lift = LIFT * width;
    return band(index % 6u, lifted_by(start, 0.0, lift), lifted_by(end, 0.0, lift), width, vec4(colour, alpha));
}

@fragment
fn colour_fragment(in: Stroke) -> @location(0) vec4f {
    return band_colour(in);
}
