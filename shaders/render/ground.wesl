// A grid on the ground or behind the model, fading with distance from it.

import super::quad::square_corner;
import super::view::{to_clip, to_target, to_view, view};

struct Ground {
    centre: vec3f,
    // The distance between lines.
    spacing: f32,
    right: vec3f,
    // How far the centre is from the world's origin along each axis, in cells.
    cells_right: f32,
    forward: vec3f,
    cells_forward: f32,
    // Of the lines through the origin along `right` and along `forward`, with alpha.
    axis_colours: array<vec4f, 2>,
    // The same distances within a block of five cells, which keeps the lines on round numbers far from the origin.
    phase: vec2f,
}

var<uniform> ground: Ground;

const RADIUS = 2.2;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec2f,
}

// In view space.
fn on_ground(offset: vec2f) -> vec3f {
    return to_view(ground.centre + offset.x * ground.right + offset.y * ground.forward);
}

@vertex
fn place_vertex(@builtin(vertex_index) corner: u32) -> Varyings {
    let offset = RADIUS * square_corner(corner);
    return Varyings(to_clip(on_ground(offset)), offset);
}

// Lines fade out before they come close enough to shimmer.
fn coverage(cells: vec2f) -> f32 {
    let per_point = fwidth(cells) * view.scale + 1e-9;
    let lines = (1.0 - saturate(abs(cells - round(cells)) / per_point)) * saturate(1.5 - 6.0 * per_point);
    return max(lines.x, lines.y);
}

@fragment
fn colour_fragment(in: Varyings) -> @location(0) vec4f {
    let from_centre = in.offset / ground.spacing;
    let cells = from_centre + ground.phase;
    let lines = to_target(vec3(0.22), max(0.25 * coverage(cells), 0.6 * coverage(cells / 5.0)));

    let from_origin = from_centre + vec2(ground.cells_right, ground.cells_forward);
    let on_axes = saturate(1.25 - abs(from_origin) / (fwidth(cells) * view.scale + 1e-9));
    let axis = select(ground.axis_colours[0], ground.axis_colours[1], on_axes.x > on_axes.y);
    let alpha = 0.85 * axis.a * max(on_axes.x, on_axes.y);
    let fade = 1.0 - smoothstep(0.3, 1.0, length(in.offset) / RADIUS);
    return (to_target(axis.rgb, alpha) + lines * (1.0 - alpha)) * fade;
}
