// Draws a segment as an anti-aliased line of constant width. A stroke has round ends, and one of no length is a
// dot. A band has square ends, so that a chain of short ones is drawn nowhere twice.

import super::view::{beyond_near, linear_from_srgb, to_clip, to_target, towards_eye, view};

struct Stroke {
    @builtin(position) clip: vec4f,
    // In pixels: along the segment from its start, and across it.
    @location(0) @interpolate(linear) at: vec2f,
    // The segment's length and half its width.
    @location(1) @interpolate(flat) size: vec2f,
    @location(2) @interpolate(linear) colour: vec4f,
}

// The size of a pixel in view space, at a point's depth.
fn pixel_at(clip: vec4f) -> f32 {
    return 2.0 * abs(clip.w) / (view.viewport.y * view.clip_from_view[1].y);
}

// The same as `lifted_by`, with enough points that a stroke wins over a surface that it roughly lies on.
fn lifted(in_view: vec3f, distance: f32, width: f32) -> vec4f {
    return lifted_by(in_view, distance, 2.0 * (width + 1.0));
}

// Moves a point towards the eye by a distance and some points' worth more, which keeps its place on screen.
fn lifted_by(in_view: vec3f, distance: f32, points: f32) -> vec4f {
    let clip = to_clip(in_view);
    let nearer = to_clip(in_view + towards_eye(in_view) * (distance + points * view.scale * pixel_at(clip)));
    let is_in_front = nearer.w > 0.0 && beyond_near(nearer) > 0.0;
    let depth = select(view.near_depth, nearer.z / nearer.w, is_in_front);
    return vec4(clip.xy, select(clip.z, depth * clip.w, beyond_near(clip) > 0.0), clip.w);
}

// `end`, or where the segment to `other` crosses the near plane.
fn clipped(end: vec4f, other: vec4f) -> vec4f {
    let own = beyond_near(end);
    let theirs = beyond_near(other);
    return select(end, mix(end, other, own / (own - theirs)), own < 0.0 && theirs > 0.0);
}

// Corner `corner` of the two triangles around a segment. `width` is in points.
fn stroke(corner: u32, start: vec4f, end: vec4f, width: f32, colour: vec4f) -> Stroke {
    return quad_corner(corner, start, end, width, colour, 1.0);
}

fn band(corner: u32, start: vec4f, end: vec4f, width: f32, colour: vec4f) -> Stroke {
    return quad_corner(corner, start, end, width, colour, 0.0);
}

// `overhang` is how far the quad reaches past each end, as a share of how far it reaches to each side.
fn quad_corner(corner: u32, start: vec4f, end: vec4f, width: f32, colour: vec4f, overhang: f32) -> Stroke {
    let is_end = ((0x32u >> corner) & 1u) != 0u;
    let side = select(-1.0, 1.0, ((0x2cu >> corner) & 1u) != 0u);
    let a = clipped(start, end);
    let b = clipped(end, start);
    let chord = (b.xy / b.w - a.xy / a.w) * view.viewport / 2.0;
    let chord_length = length(chord);
    let along = select(vec2(1.0, 0.0), chord / chord_length, chord_length > 1e-4);
    let radius = width * view.scale / 2.0;
    let reach = (radius + 0.5) * vec2(select(-overhang, overhang, is_end), side);
    let offset = (along * reach.x + vec2(-along.y, along.x) * reach.y) * 2.0 / view.viewport;
    let own = select(a, b, is_end);
    let at = reach + vec2(select(0.0, chord_length, is_end), 0.0);
    let linear_colour = vec4(linear_from_srgb(colour.rgb), colour.a);
    return Stroke(own + vec4(offset * own.w, 0.0, 0.0), at, vec2(chord_length, radius), linear_colour);
}

fn stroke_colour(in: Stroke) -> vec4f {
    let distance = length(in.at - vec2(clamp(in.at.x, 0.0, in.size.x), 0.0));
    return to_target(in.colour.rgb, in.colour.a * saturate(in.size.y + 0.5 - distance));
}

fn band_colour(in: Stroke) -> vec4f {
    return to_target(in.colour.rgb, in.colour.a * saturate(in.size.y + 0.5 - abs(in.at.y)));
}
