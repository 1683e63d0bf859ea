// Draws the triangles. The colour comes from a shading.

import package::tessellate::patches::vertex::{NO_NORMAL, unpack_level, unpack_normal};
import super::coats::{COAT, DEPTH, IS_TRANSLUCENT, coat_alpha, is_in_coat};
import super::fragment::Fragment;
import super::items::{item_at, place, view_from_vertex};
import super::lights::gleam;
import super::maps::{HAS_OPACITY_MAP, has_maps};
import super::materials::{coverage_at, finish_at, unpack_material};
import super::section::is_cut_away;
import super::selection::{HAS_SELECTION, is_selected, tinted};
import super::shading::shade;
import super::view::{linear_from_srgb, to_clip, to_target, towards_eye};

override HAS_COLOURS: bool;
override HAS_CURVATURE: bool;
override IS_X_RAY: bool;

// The opacity in an X-ray of a surface that is seen edge on, and of one that faces the eye.
const X_RAY = vec2(0.6, 0.2);

// Added to the level of a selected instance.
const SELECTED = 32u;

// Few, since a driver on the CPU pays for each at every vertex and triangle.
struct Varyings {
    @builtin(position) @invariant clip: vec4f,
    // Each of these has a texture coordinate in w.
    @location(0) position: vec4f,
    @location(1) normal: vec4f,
    // The diffuse colour, or in x and y the two curvatures. In w, the level.
    @location(2) values: vec4f,
    @location(3) @interpolate(flat) material: vec4u,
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

    var values = item.diffuse;
    if HAS_CURVATURE {
        values = colour * item.has_values / vec3(sqrt(area), area, 1.0);
    } else if HAS_COLOURS {
        values *= mix(vec3(1.0), linear_from_srgb(saturate(colour)), item.has_values);
    }
    let used_uv = select(vec2(0.0), uv, has_maps());
    return Varyings(
        to_clip(in_view),
        vec4(in_view, used_uv.x),
        vec4(select(normal / area, vec3(0.0), packed == NO_NORMAL), used_uv.y),
        vec4(values, f32(unpack_level(packed) + select(0u, SELECTED, is_selected(item.first_instance + instance)))),
        item.material,
    );
}

// The normal on the side that is seen. A triangle whose vertices have none has its plane's.
fn normal_of(in: Varyings, is_front: bool) -> vec3f {
    let plane = cross(dpdy(in.position.xyz), dpdx(in.position.xyz));
    let given = select(-in.normal.xyz, in.normal.xyz, is_front);
    return normalize(select(given, plane, all(given == vec3(0.0))));
}

@fragment
fn colour_fragment(in: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let normal = normal_of(in, is_front);
    let material = unpack_material(in.material);
    let uv = vec2(in.position.w, in.normal.w);
    let finish = finish_at(material, in.values.rgb, uv);
    let position = in.position.xyz;
    let level = u32(in.values.w + 0.5);
    let fragment = Fragment(position, normal, towards_eye(position), finish, level % SELECTED, in.values.xy);
    var colour = shade(fragment);
    if HAS_SELECTION && level >= SELECTED {
        colour = tinted(colour);
    }
    // On Metal a pixel that is discarded no longer gives its neighbours their derivatives, so maps are read first.
    var coverage = 1.0;
    if IS_TRANSLUCENT {
        coverage = coverage_at(material, uv);
    }
    if is_cut_away(position) {
        discard;
    }
    if !IS_TRANSLUCENT {
        return to_target(colour, 1.0);
    }

    // A map or a cutoff says where there is any surface. Without them it is glass, whose reflections do not fade.
    if IS_X_RAY {
        coverage = min(coverage, mix(X_RAY.x, X_RAY.y, sqrt(abs(dot(normal, fragment.to_eye)))));
    }
    let is_glass = !HAS_OPACITY_MAP && !material.is_cut_out;
    let reflected = select(vec3(0.0), (1.0 - coverage) * saturate(gleam(fragment)), is_glass && !IS_X_RAY);
    let opacity = coverage + max(reflected.r, max(reflected.g, reflected.b));
    if !is_glass && !is_in_coat(opacity) {
        discard;
    }
    if COAT == DEPTH {
        return vec4(0.0);
    }
    return to_target((coverage * colour + reflected) / max(opacity, 1e-6), coat_alpha(opacity));
}
