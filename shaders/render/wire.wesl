// Darkens the edges of each triangle. It draws the very same triangles again, so nothing can flicker.

import super::fetch::fetch_position;
import super::section::is_cut_away;
import super::view::{to_clip, to_target, view};

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
    @location(0) barycentric: vec3f,
    @location(1) position: vec3f,
}

@vertex
fn place_vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) instance: u32) -> Varyings {
    let position = fetch_position(index, instance);
    return Varyings(to_clip(position), vec3f(vec3(index % 3u) == vec3(0u, 1u, 2u)), position);
}

@fragment
fn colour_fragment(in: Varyings) -> @location(0) vec4f {
    let dx = dpdx(in.barycentric);
    let dy = dpdy(in.barycentric);
    let per_point = sqrt(dx * dx + dy * dy) * view.scale + 1e-9;
    let points = in.barycentric / per_point;
    let coverage = select(1.0 - saturate(min(points.x, min(points.y, points.z))), 0.0, is_cut_away(in.position));
    // Lines fade as triangles shrink, or a fine mesh would be black.
    let height = 1.0 / max(per_point.x, max(per_point.y, per_point.z));
    return to_target(vec3(0.005, 0.008, 0.015), coverage * mix(0.35, 0.85, saturate(height / 8.0)));
}
