// A square of two triangles, for passes that have no vertex buffer.

// From -1 to 1 each way.
fn square_corner(corner: u32) -> vec2f {
    return 2.0 * vec2f((vec2(0x32u, 0x2cu) >> vec2(corner)) & vec2(1u)) - 1.0;
}

// Where a point of normalised device space is in a texture that fills it, from 0 to 1.
fn uv_from_device(at: vec2f) -> vec2f {
    return 0.5 + vec2(0.5, -0.5) * at;
}
