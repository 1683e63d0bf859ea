// The fast paths: a bicubic piece, held in registers. Lower degrees are raised to it.

import package::tessellate::patches::chunk::{allocations, chunk};
import package::tessellate::patches::grid::{extent, parameter, row_end};
import package::tessellate::patches::jobs::{
    LANES, LOFT_BLOCKS, PATCH_BLOCKS, WORKGROUP_SIZE, block_points, has_job, take_job,
};
import super::piece::{
    Piece, WeightedJet, four_points, held, held_u, held_v, lofted, pieces, put_weighted, warped_place, warps_of,
};

// The columns hold the four Bernstein polynomials, their slopes and their second derivatives.
fn cubic_bernstein(t: f32) -> mat3x4f {
    let s = 1.0 - t;
    return mat3x4(
        vec4(s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t),
        3.0 * vec4(-s * s, s * (s - 2.0 * t), t * (2.0 * s - t), t * t),
        6.0 * vec4(s, t - 2.0 * s, s - 2.0 * t, t),
    );
}

fn net_of(piece: Piece) -> array<mat4x4f, 4> {
    let first = piece.first_point;
    return array(four_points(first), four_points(first + 4u), four_points(first + 8u), four_points(first + 12u));
}

fn blend_rows(net: array<mat4x4f, 4>, w: vec4f) -> mat4x4f {
    return net[0] * w.x + net[1] * w.y + net[2] * w.z + net[3] * w.w;
}

// The control points of the curve at one v, with their first and second derivatives by v.
struct Row {
    points: mat4x4f,
    slopes: mat4x4f,
    bends: mat4x4f,
}

fn row_at(net: array<mat4x4f, 4>, v: f32) -> Row {
    let b = cubic_bernstein(v);
    return Row(blend_rows(net, b[0]), blend_rows(net, b[1]), blend_rows(net, b[2]));
}

fn jet_at(row: Row, u: f32) -> WeightedJet {
    let b = cubic_bernstein(u);
    let along = row.points * b;
    return WeightedJet(along[0], along[1], row.slopes * b[0], along[2], row.slopes * b[1], row.bends * b[0]);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_bicubic_pieces(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread);
    let allocation = allocations[job.index];
    let piece = pieces[chunk.first_in_batch + job.index];
    let net = net_of(piece);
    let span = block_points(job, extent(allocation));
    for (var y = span.first.y; y <= span.last.y; y++) {
        let wanted_v = parameter(allocation, 1u, y);
        let v = held_v(piece, wanted_v);
        let row = row_at(net, v);
        for (var x = span.first.x + job.lane; x <= span.last.x; x += LANES) {
            let wanted_u = parameter(allocation, 0u, x);
            let u = held_u(piece, wanted_u, v);
            put_weighted(allocation, vec2(x, y), piece, jet_at(row, u), vec2(wanted_u - u, wanted_v - v));
        }
    }
}

// The first side of each loft here is raised to this degree, so that it is two matrices of points.
const SIDE_DEGREE: u32 = 7;

fn side_at(side: array<mat4x4f, 2>, t: f32) -> vec4f {
    let s = 1.0 - t;
    let cubics = vec4(s * s * s, s * s * t, s * t * t, t * t * t);
    let first = side[0] * (vec4(1.0, 7.0, 21.0, 35.0) * cubics);
    let second = side[1] * (vec4(35.0, 21.0, 7.0, 1.0) * cubics);
    return (s * s * s * s) * first + (t * t * t * t) * second;
}

// Here a row of the grid is not a row of the piece, so each vertex blends the whole net.
@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_bicubic_lofts(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(LOFT_BLOCKS, thread) {
        return;
    }
    let job = take_job(LOFT_BLOCKS, thread);
    let allocation = allocations[job.index];
    let piece = pieces[chunk.first_in_batch + job.index];
    let net = net_of(piece);
    let side = array(four_points(piece.first_side_point), four_points(piece.first_side_point + SIDE_DEGREE - 3u));
    let warps = warps_of(piece);
    let span = block_points(job, extent(allocation));
    for (var y = span.first.y; y <= span.last.y; y++) {
        for (var x = span.first.x + job.lane; x <= min(span.last.x, row_end(allocation, y)); x += LANES) {
            let at = warped_place(allocation, vec2(x, y), warps);
            let wanted = lofted(piece, at, side_at(side, at.x));
            let uv = held(piece, wanted);
            put_weighted(allocation, vec2(x, y), piece, jet_at(row_at(net, uv.y), uv.x), wanted - uv);
        }
    }
}
