// Draws the section's plane wherever `crossings.wesl` found it inside a shape, hatched and outlined as on a drawing.

import super::fragment::{Finish, Fragment};
import super::quad::{square_corner, uv_from_device};
import super::section::past_cut;
import super::shading::shade;
import super::view::{to_clip, to_target, to_view, towards_eye, view};

var tallies: texture_2d<f32>;

override IS_HATCHED: bool;

// A tally holds the square root of a colour, in this many steps. A half float then adds 16 layers exactly.
const COLOUR_STEPS: f32 = 127.0;
// Half the square's side. An edit or an animation may take a shape outside the unit sphere.
const REACH = 3.0;
// In points, along a row.
const HATCH_PERIOD = 8.0;
const OUTLINE = vec3(0.005, 0.006, 0.008);

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) position: vec3f,
}

@vertex
fn place_vertex(@builtin(vertex_index) corner: u32) -> Varyings {
    let normal = view.section.xyz;
    let across = normalize(cross(normal, select(vec3(1.0, 0.0, 0.0), vec3(0.0, 1.0, 0.0), abs(normal.x) > 0.7)));
    let offset = REACH * square_corner(corner);
    let middle = to_view(vec3(0.0));
    let position = middle - past_cut(middle) * normal + offset.x * across + offset.y * cross(normal, across);
    return Varyings(to_clip(position), position);
}

// The steps of the colour at an offset in pixels, and 1; or zero outside every shape.
fn inside_at(uv: vec2f, offset: vec2f) -> vec4f {
    let size = vec2f(textureDimensions(tallies));
    let tally = textureLoad(tallies, vec2u(clamp((uv + offset / view.viewport) * size, vec2(0.0), size - 1.0)), 0);
    return select(vec4(tally.rgb / tally.a, 1.0), vec4(0.0), tally.a == 0.0);
}

fn differ(a: vec4f, b: vec4f) -> f32 {
    return f32(any(abs(a - b) > vec4(0.5)));
}

// From 0 to 1. Its slope goes by the colour's lowest bit, which tells most neighbouring parts apart.
fn hatch(pixel: vec2f, steps: vec3f) -> f32 {
    let slope = select(1.0, -1.0, (u32(steps.r + 0.5) & 1u) == 1u);
    let phase = (pixel.x + slope * pixel.y) / (HATCH_PERIOD * view.scale);
    return saturate(1.0 - abs(phase - round(phase)) * HATCH_PERIOD / 1.4);
}

@fragment
fn colour_fragment(in: Varyings) -> @location(0) vec4f {
    let clip = to_clip(in.position);
    let uv = uv_from_device(clip.xy / clip.w);
    // The pixel's four quarters, and four points round it. An outline runs between opposite ones that differ.
    let a = inside_at(uv, vec2(-0.25, -0.25));
    let b = inside_at(uv, vec2(0.25, 0.25));
    let c = inside_at(uv, vec2(-0.25, 0.25));
    let d = inside_at(uv, vec2(0.25, -0.25));
    let around = differ(inside_at(uv, vec2(0.75, 0.25)), inside_at(uv, vec2(-0.75, -0.25)))
        + differ(inside_at(uv, vec2(-0.25, 0.75)), inside_at(uv, vec2(0.25, -0.75)));
    let outline = select(0.0, saturate(0.3 * (differ(a, b) + differ(c, d) + around)), IS_HATCHED);

    let sum = a + b + c + d;
    let steps = sum.rgb / max(sum.a, 1.0);
    let root = saturate(steps / COLOUR_STEPS);
    let to_eye = towards_eye(in.position);
    let normal = faceForward(view.section.xyz, -to_eye, view.section.xyz);
    var colour = shade(Fragment(in.position, normal, to_eye, Finish(root * root, 1.0, vec3(0.0), 0.0), 0u, vec2(0.0)));
    if IS_HATCHED {
        colour *= 1.0 - 0.4 * hatch(uv * view.viewport, steps);
    }
    let alpha = mix(sum.a / 4.0, 1.0, outline);
    if alpha == 0.0 {
        discard;
    }
    return to_target(mix(colour, OUTLINE, outline / alpha), alpha);
}
