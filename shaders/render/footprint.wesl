// Draws the scene as the ground sees it, looking straight up. The nearest surface wins, by blending.

import super::ground::ground;
import super::items::{item_at, place, view_from_vertex};
import super::section::is_cut_away;
import super::view::{to_view, view};

// Half the side of the square of ground that it covers.
const EXTENT = 1.5;
// The heights over which a surface's shade fades by a factor of e: the tight one where it touches, and the broad one.
const HEIGHTS = vec2(0.08, 0.9);

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    @location(1) height: f32,
}

@vertex
fn place_vertex(
    @location(0) position: vec3f,
    @location(4) item_index: u32,
    @builtin(instance_index) instance: u32,
) -> Varyings {
    let in_view = place(position, view_from_vertex(item_at(item_index), instance));
    let offset = (vec4(in_view - to_view(ground.centre), 0.0) * view.view_from_unit).xyz;
    let on_ground = vec2(dot(offset, ground.right), dot(offset, ground.forward));
    return Varyings(vec4(on_ground / EXTENT, 0.0, 1.0), in_view, dot(offset, cross(ground.forward, ground.right)));
}

@fragment
fn colour_fragment(in: Varyings) -> @location(0) vec4f {
    return vec4(exp(-max(in.height, 0.0) / HEIGHTS), 0.0, 0.0) * f32(!is_cut_away(in.position));
}
