// The example's own shader. It follows `Draw::WGSL`, which declares `unpack_normal`.

struct Instance {
    clip_from_vertex: mat4x4f,
    world_from_vertex: mat4x4f,
}

@group(0) @binding(0) var<storage> instances: array<Instance>;

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) normal: vec3f,
}

@vertex
fn place(@location(0) position: vec3f, @location(1) packed: u32, @builtin(instance_index) index: u32) -> Varyings {
    let instance = instances[index];
    // These instances only turn and move, so a normal can take the same matrix.
    let normal = instance.world_from_vertex * vec4(unpack_normal(packed), 0.0);
    return Varyings(instance.clip_from_vertex * vec4(position, 1.0), normal.xyz);
}

// Cool where the surface faces away from the light, and warm where it faces it (Gooch et al., 1998).
@fragment
fn shade(in: Varyings) -> @location(0) vec4f {
    let warmth = 0.5 + 0.5 * dot(normalize(in.normal), normalize(vec3(-1.0, 2.0, 1.0)));
    return vec4(mix(vec3(0.0, 0.03, 0.15), vec3(0.7, 0.9, 0.6), warmth * warmth), 1.0);
}
