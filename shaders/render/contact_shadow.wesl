// Lays a softened footprint on the ground, as the factor by which the background is darkened.

import super::footprint::EXTENT;
import super::ground::{ground, on_ground};
import super::quad::{square_corner, uv_from_device};
import super::view::{to_clip, to_target, towards_eye, view};

var shades: texture_2d<f32>;
var shades_sampler: sampler;

// How much light the tight shade and the broad one take.
const STRENGTHS = vec2(0.75, 0.8);

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) corner: vec2f,
    @location(1) position: vec3f,
}

@vertex
fn place_vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let corner = square_corner(index);
    let position = on_ground(EXTENT * corner);
    return Varyings(to_clip(position), corner, position);
}

@fragment
fn colour_fragment(in: Varyings) -> @location(0) vec4f {
    let up = (view.view_from_unit * vec4(cross(ground.forward, ground.right), 0.0)).xyz;
    let is_from_above = dot(up, towards_eye(in.position)) > 0.0;
    let fade = f32(is_from_above) * (1.0 - smoothstep(0.8, 1.0, length(in.corner)));
    let light = 1.0 - fade * STRENGTHS * textureSampleLevel(shades, shades_sampler, uv_from_device(in.corner), 0.0).xy;
    return to_target(vec3(light.x * light.y), 1.0);
}
