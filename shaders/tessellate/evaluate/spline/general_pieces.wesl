// Pieces and trims of any degree, and curves, one vertex at a time.
//
// Each Bernstein polynomial comes from the one before by a product of positive numbers, so nothing cancels at any
// degree. The walk starts from the end nearer to t, where the first is largest.

import package::tessellate::patches::chunk::{allocations, chunk};
import package::tessellate::patches::jobs::{COSTLY_BLOCKS, WORKGROUP_SIZE, has_job, take_job};
import package::tessellate::patches::points::{first_point, is_done, next_point};
import super::piece::{Piece, WeightedJet, held, lofted, pieces, points, put_weighted, warped_place, warps_of};

struct Bernstein {
    degree: u32,
    is_backwards: bool,
    // The parameter from that end, at most a half.
    t: f32,
    i: u32,
    // Polynomials i, i - 1 and i - 2 of the degree two lower, from which a value and both its derivatives follow.
    lower: vec3f,
}

fn first_bernstein(degree: u32, parameter: f32) -> Bernstein {
    let t = min(parameter, 1.0 - parameter);
    return Bernstein(degree, parameter > 0.5, t, 0u, vec3(pow(1.0 - t, f32(degree - 2u)), 0.0, 0.0));
}

fn next_bernstein(b: Bernstein) -> Bernstein {
    let ratio = max(f32(b.degree) - 2.0 - f32(b.i), 0.0) / f32(b.i + 1u) * b.t / (1.0 - b.t);
    return Bernstein(b.degree, b.is_backwards, b.t, b.i + 1u, vec3(b.lower.x * ratio, b.lower.xy));
}

fn point_number(b: Bernstein) -> u32 {
    return select(b.i, b.degree - b.i, b.is_backwards);
}

// The polynomial, its slope and its second derivative.
fn weights(b: Bernstein) -> vec3f {
    let n = f32(b.degree);
    let s = 1.0 - b.t;
    let raised = b.lower * mat3x3(vec3(s * s, 2.0 * s * b.t, b.t * b.t), vec3(-s, s - b.t, b.t), vec3(1.0, -2.0, 1.0));
    return raised * vec3(1.0, select(n, -n, b.is_backwards), n * (n - 1.0));
}

// A Bézier curve's value and its first two derivatives, as columns.
fn along_row(first: u32, start: Bernstein) -> mat3x4f {
    var sum = mat3x4f();
    for (var b = start; b.i <= b.degree; b = next_bernstein(b)) {
        let point = points[first + point_number(b)];
        let w = weights(b);
        sum += mat3x4(point * w.x, point * w.y, point * w.z);
    }
    return sum;
}

fn evaluate(piece: Piece, uv: vec2f) -> WeightedJet {
    let along = first_bernstein(piece.degrees.x, uv.x);
    var h = WeightedJet();
    for (var b = first_bernstein(piece.degrees.y, uv.y); b.i <= b.degree; b = next_bernstein(b)) {
        let row = along_row(piece.first_point + point_number(b) * (piece.degrees.x + 1u), along);
        let w = weights(b);
        h = WeightedJet(
            h.value + row[0] * w.x,
            h.du + row[1] * w.x,
            h.dv + row[0] * w.y,
            h.duu + row[2] * w.x,
            h.duv + row[1] * w.y,
            h.dvv + row[0] * w.z,
        );
    }
    return h;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_general_pieces(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(COSTLY_BLOCKS, thread) {
        return;
    }
    let job = take_job(COSTLY_BLOCKS, thread);
    let allocation = allocations[job.index];
    let piece = pieces[chunk.first_in_batch + job.index];
    let warps = warps_of(piece);
    for (var point = first_point(job, allocation); !is_done(point); point = next_point(allocation, point)) {
        var wanted = warped_place(allocation, point.at, warps);
        if piece.side_degree != 0u {
            let on_side = along_row(piece.first_side_point, first_bernstein(piece.side_degree, wanted.x))[0];
            wanted = lofted(piece, wanted, on_side);
        }
        let uv = held(piece, wanted);
        put_weighted(allocation, point.at, piece, evaluate(piece, uv), wanted - uv);
    }
}
