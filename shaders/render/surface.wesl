// Draws the triangles. The colour comes from a shading.

import package::tessellate::patches::vertex::{unpack_level, unpack_normal};
import super::fragment::{Finish, Fragment};
import super::items::{item_at, place, view_from_vertex};
import super::shading::shade;
import super::view::{linear_from_srgb, to_clip, to_target, towards_eye};

var picture: texture_2d<f32>;
var picture_sampler: sampler;

override IS_TEXTURED: bool;

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) diffuse: vec3f,
    @location(4) @interpolate(flat) level: u32,
    @location(5) curvature: vec2f,
    // The specular colour, and the shininess.
    @location(6) @interpolate(flat) gloss: vec4f,
}

// An attribute that the model lacks has the positions bound in its place. Curvature takes the place of colour.
@vertex
fn place_vertex(
    @location(0) position: vec3f,
    @location(1) packed: u32,
    @location(2) uv: vec2f,
    @location(3) colour: vec3f,
    @location(4) item_index: u32,
    @builtin(instance_index) instance: u32,
) -> Varyings {
    let item = item_at(item_index);
    let transform = view_from_vertex(item, instance);
    let in_view = place(position, transform);
    // Cofactors keep a normal with its triangle's winding, under a mirror too.
    let rows = mat3x3(transform[0].xyz, transform[1].xyz, transform[2].xyz);
    let cofactors = mat3x3(cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1]));
    let normal = unpack_normal(packed) * cofactors;
    let area = max(length(normal), 1e-30);

    let tint = mix(vec3(1.0), linear_from_srgb(saturate(colour)), item.has_values);
    return Varyings(
        to_clip(in_view),
        in_view,
        normal / area,
        vec2(uv.x, 1.0 - uv.y),
        item.finish.diffuse * tint,
        unpack_level(packed),
        colour.xy * item.has_values / vec2(sqrt(area), area),
        vec4(item.finish.specular, item.finish.shininess),
    );
}

@fragment
fn colour_fragment(in: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let normal = normalize(select(-in.normal, in.normal, is_front));
    var finish = Finish(in.diffuse, in.gloss.w, in.gloss.xyz);
    if IS_TEXTURED {
        finish.diffuse *= textureSample(picture, picture_sampler, in.uv).rgb;
    }
    let fragment = Fragment(in.position, normal, towards_eye(in.position), finish, in.level, in.curvature);
    return to_target(shade(fragment), 1.0);
}
