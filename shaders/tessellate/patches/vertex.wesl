// The vertex format: 16 bytes, shared by the compute and render passes.

struct Vertex {
    position: vec3f,
    // The normal, as two 14-bit octahedral coordinates (within 0.02 degrees), and the patch's level in the top 4 bits.
    packed: u32,
}

// Half the range of a coordinate. With an odd number of steps, the axes are exact.
const NORMAL_STEPS: f32 = 8191.0;

// In place of `packed`, where each triangle has its own plane's normal. Both coordinates are out of range.
const NO_NORMAL: u32 = 0x0fffffffu;

// Reflects the lower half of the octahedron into the corners of the square, and back (Cigolle et al., 2014).
fn fold(p: vec2f) -> vec2f {
    return (1.0 - abs(p.yx)) * select(vec2(-1.0), vec2(1.0), p >= vec2(0.0));
}

// `normal` may have any length. Zero becomes +z.
fn pack_vertex(position: vec3f, normal: vec3f, level: u32) -> Vertex {
    let p = normal.xy / max(abs(normal.x) + abs(normal.y) + abs(normal.z), 1e-36);
    let steps = vec2u(select(p, fold(p), normal.z < 0.0) * NORMAL_STEPS + (NORMAL_STEPS + 0.5));
    return Vertex(position, steps.x | (steps.y << 14u) | (level << 28u));
}

fn unpack_normal(packed: u32) -> vec3f {
    let p = vec2f(vec2(packed, packed >> 14u) & vec2(16383u)) / NORMAL_STEPS - 1.0;
    let z = 1.0 - abs(p.x) - abs(p.y);
    return normalize(vec3(select(p, fold(p), z < 0.0), z));
}

fn unpack_level(packed: u32) -> u32 {
    return packed >> 28u;
}
