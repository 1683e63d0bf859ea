// A grid on the ground, fading with distance from the model.

import super::view::{to_clip, to_target, to_view, view};

struct Ground {
    centre: vec3f,
    // The distance between lines.
    spacing: f32,
    right: vec3f,
    // The centre's place in the grid, in cells, so that the lines fall on round numbers.
    phase_right: f32,
    forward: vec3f,
    phase_forward: f32,
}

var<uniform> ground: Ground;

const RADIUS = 2.2;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) offset: vec2f,
}

@vertex
fn place_vertex(@builtin(vertex_index) corner: u32) -> Varyings {
    let offset = RADIUS * (2.0 * vec2f((vec2(0x32u, 0x2cu) >> vec2(corner)) & vec2(1u)) - 1.0);
    return Varyings(to_clip(to_view(ground.centre + offset.x * ground.right + offset.y * ground.forward)), offset);
}

// Lines fade out before they come close enough to shimmer.
fn coverage(cells: vec2f) -> f32 {
    let per_point = fwidth(cells) * view.scale + 1e-9;
    let lines = (1.0 - saturate(abs(cells - round(cells)) / per_point)) * saturate(1.5 - 6.0 * per_point);
    return max(lines.x, lines.y);
}

@fragment
fn colour_fragment(in: Varyings) -> @location(0) vec4f {
    let cells = in.offset / ground.spacing + vec2(ground.phase_right, ground.phase_forward);
    let fade = 1.0 - smoothstep(0.3, 1.0, length(in.offset) / RADIUS);
    return to_target(vec3(0.22), max(0.25 * coverage(cells), 0.6 * coverage(cells / 5.0)) * fade);
}
