// The textures of one draw. A map that it does not have reads as 1, and costs nothing.

// For each map, the transform from a surface's UVs to its picture's, where v runs downwards.
struct Placements {
    // The two columns.
    axes: array<vec4f, 4>,
    offsets: array<vec4f, 4>,
}

var<uniform> placements: Placements;

var diffuse_map: texture_2d<f32>;
var diffuse_sampler: sampler;
var roughness_map: texture_2d<f32>;
var roughness_sampler: sampler;
var metalness_map: texture_2d<f32>;
var metalness_sampler: sampler;
var opacity_map: texture_2d<f32>;
var opacity_sampler: sampler;

override HAS_DIFFUSE_MAP: bool;
override HAS_ROUGHNESS_MAP: bool;
override HAS_METALNESS_MAP: bool;
override HAS_OPACITY_MAP: bool;

fn has_maps() -> bool {
    return HAS_DIFFUSE_MAP || HAS_ROUGHNESS_MAP || HAS_METALNESS_MAP || HAS_OPACITY_MAP;
}

fn read_map(is_there: bool, slot: i32, map: texture_2d<f32>, filtering: sampler, uv: vec2f) -> vec3f {
    if !is_there {
        return vec3(1.0);
    }
    let axes = placements.axes[slot];
    return textureSample(map, filtering, uv.x * axes.xy + uv.y * axes.zw + placements.offsets[slot].xy).rgb;
}

fn diffuse_at(uv: vec2f) -> vec3f {
    return read_map(HAS_DIFFUSE_MAP, 0, diffuse_map, diffuse_sampler, uv);
}

fn roughness_at(uv: vec2f) -> f32 {
    return read_map(HAS_ROUGHNESS_MAP, 1, roughness_map, roughness_sampler, uv).r;
}

fn metalness_at(uv: vec2f) -> f32 {
    return read_map(HAS_METALNESS_MAP, 2, metalness_map, metalness_sampler, uv).r;
}

fn opacity_at(uv: vec2f) -> f32 {
    return read_map(HAS_OPACITY_MAP, 3, opacity_map, opacity_sampler, uv).r;
}
