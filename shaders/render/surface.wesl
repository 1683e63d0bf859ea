// Draws the triangles. The colour comes from a shading.

import package::tessellate::patches::vertex::{unpack_level, unpack_normal};
import super::fragment::{Finish, Fragment};
import super::shading::shade;
import super::view::{linear_from_srgb, to_clip, to_target, to_view, towards_eye, view};

var<uniform> material: Finish;
var picture: texture_2d<f32>;
var picture_sampler: sampler;

override IS_TEXTURED: bool;

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) colour: vec3f,
    @location(4) @interpolate(flat) level: u32,
    @location(5) curvature: vec2f,
}

// An attribute that the model lacks has the positions bound in its place. Curvature takes the place of colour.
@vertex
fn place_vertex(
    @location(0) position: vec3f,
    @location(1) packed: u32,
    @location(2) uv: vec2f,
    @location(3) colour: vec3f,
) -> Varyings {
    let in_view = to_view(position);
    let normal = (view.view_from_unit * vec4(unpack_normal(packed), 0.0)).xyz;
    let tint = select(vec3(1.0), linear_from_srgb(saturate(colour)), material.has_vertex_colours != 0u);
    return Varyings(to_clip(in_view), in_view, normal, vec2(uv.x, 1.0 - uv.y), tint, unpack_level(packed), colour.xy);
}

@fragment
fn colour_fragment(in: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let normal = normalize(select(-in.normal, in.normal, is_front));
    var finish = material;
    finish.diffuse *= in.colour;
    if IS_TEXTURED {
        finish.diffuse *= textureSample(picture, picture_sampler, in.uv).rgb;
    }
    let fragment = Fragment(in.position, normal, towards_eye(in.position), finish, in.level, in.curvature);
    return to_target(shade(fragment), 1.0);
}
