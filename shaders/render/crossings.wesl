// Finds where the section's plane is inside a closed shape.
//
// From such a point, a ray that goes on away from the eye leaves the shape once more than it enters it. So each back
// face beyond the plane adds its shape's colour and a count of 1, and each front face takes them away. What is left is
// the colour of the shape that the point is in, however parts touch. All are whole numbers, which cancel exactly.

import super::items::{item_at, place, view_from_vertex};
import super::section::past_cut;
import super::view::{to_clip, towards_eye, view};

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
    // What a back face adds.
    @location(1) @interpolate(flat) tally: vec4f,
}

@vertex
fn place_vertex(
    @location(0) position: vec3f,
    @location(4) item_index: u32,
    @builtin(instance_index) instance: u32,
) -> Varyings {
    let item = item_at(item_index);
    if item.cap == 0u {
        return Varyings();
    }
    let transform = view_from_vertex(item, instance);
    let in_view = place(position, transform);
    let is_mirrored = dot(cross(transform[0].xyz, transform[1].xyz), transform[2].xyz) < 0.0;
    let tally = round(255.0 * unpack4x8unorm(item.cap));
    return Varyings(to_clip(in_view), in_view, select(tally, -tally, is_mirrored));
}

@fragment
fn colour_fragment(in: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let is_beyond = past_cut(in.position) * dot(view.section.xyz, towards_eye(in.position)) < 0.0;
    return select(in.tally, -in.tally, is_front) * f32(is_beyond);
}
