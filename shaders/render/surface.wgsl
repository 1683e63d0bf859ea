// Draws the triangles. The colour comes from `shade`, which each file in `shading/` defines.

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
}

// A point of the surface, in view space. The normal is on the side that is seen.
struct Fragment {
    position: vec3f,
    normal: vec3f,
    to_eye: vec3f,
    finish: Finish,
}

@vertex
fn place_vertex(@location(0) position: vec3f, @location(1) packed: u32) -> Varyings {
    let in_view = to_view(position);
    return Varyings(to_clip(in_view), in_view, (scene.view_from_unit * vec4(unpack_normal(packed), 0.0)).xyz);
}

@fragment
fn colour_fragment(in: Varyings, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let normal = normalize(select(-in.normal, in.normal, is_front));
    return to_target(shade(Fragment(in.position, normal, towards_eye(in.position), CLAY)), 1.0);
}
