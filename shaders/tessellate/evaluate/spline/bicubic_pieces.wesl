// The fast path: a whole bicubic piece, held in registers. Lower degrees are raised to it.

import package::tessellate::patches::chunk::{allocations, chunk};
import package::tessellate::patches::grid::{extent, parameter};
import package::tessellate::patches::jobs::{LANES, PATCH_BLOCKS, WORKGROUP_SIZE, block_points, has_job, take_job};
import super::piece::{WeightedJet, held_u, held_v, pieces, points, put_weighted};

// The columns hold the four Bernstein polynomials, their slopes and their second derivatives.
fn cubic_bernstein(t: f32) -> mat3x4f {
    let s = 1.0 - t;
    return mat3x4(
        vec4(s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t),
        3.0 * vec4(-s * s, s * (s - 2.0 * t), t * (2.0 * s - t), t * t),
        6.0 * vec4(s, t - 2.0 * s, s - 2.0 * t, t),
    );
}

fn load_row(first: u32) -> mat4x4f {
    return mat4x4(points[first], points[first + 1u], points[first + 2u], points[first + 3u]);
}

fn blend_rows(net: array<mat4x4f, 4>, w: vec4f) -> mat4x4f {
    return net[0] * w.x + net[1] * w.y + net[2] * w.z + net[3] * w.w;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_bicubic_pieces(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread.x);
    let allocation = allocations[job.index];
    let piece = pieces[chunk.first_in_batch + job.index];
    let first = piece.first_point;
    let net = array(load_row(first), load_row(first + 4u), load_row(first + 8u), load_row(first + 12u));
    let span = block_points(job, extent(allocation));
    for (var y = span.first.y; y <= span.last.y; y++) {
        let wanted_v = parameter(allocation, 1u, y);
        let v = held_v(piece, wanted_v);
        let across = cubic_bernstein(v);
        let row = blend_rows(net, across[0]);
        let slopes = blend_rows(net, across[1]);
        let bends = blend_rows(net, across[2]);
        for (var x = span.first.x + job.lane; x <= span.last.x; x += LANES) {
            let wanted_u = parameter(allocation, 0u, x);
            let u = held_u(piece, wanted_u, v);
            let b = cubic_bernstein(u);
            let h = WeightedJet(row * b[0], row * b[1], slopes * b[0], row * b[2], slopes * b[1], bends * b[0]);
            put_weighted(allocation, vec2(x, y), piece, h, vec2(wanted_u - u, wanted_v - v));
        }
    }
}
