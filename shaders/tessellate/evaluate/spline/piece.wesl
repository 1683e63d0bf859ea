// A patch of a spline lies in one rational Bézier piece, and covers either all of it or a loft within it.

import package::tessellate::patches::chunk::{allocations, chunk, dirty_count, dirty_patch};
import package::tessellate::patches::grid::{Allocation, IS_UNIFORM, extent, parameters};
import package::tessellate::patches::jobs::add_blocks;
import package::tessellate::patches::output::{Jet, put_jet};
import package::tessellate::patches::patch::TRIANGLE;

struct Piece {
    // The points are offsets from here, which is the pole if there is one. A collapsed row is then exactly zero, and
    // derivatives keep their relative precision however near to it they are taken.
    origin: vec3f,
    // A bit for each side, and then for each corner, where the derivatives vanish or line up.
    degenerate: u32,
    // Each is 2 or more.
    degrees: vec2u,
    // A loft is the straight lines from a Bézier curve, its first side, to its far side. Both are in the piece's
    // parameters. A triangle's far side is one point. With no loft, the curve's degree is 0.
    far_start: vec2f,
    far_end: vec2f,
    first_point: u32,
    first_side_point: u32,
    side_degree: u32,
    // Where among the points its four warps are, or 0 if it has none.
    first_warp: u32,
    // The list of jobs whose stage evaluates it.
    list: u32,
}

var<storage> pieces: array<Piece>;
// Homogeneous.
var<storage> points: array<vec4f>;

struct WeightedJet {
    value: vec4f,
    du: vec4f,
    dv: vec4f,
    duu: vec4f,
    duv: vec4f,
    dvv: vec4f,
}

fn four_points(first: u32) -> mat4x4f {
    return mat4x4(points[first], points[first + 1u], points[first + 2u], points[first + 3u]);
}

// The columns are for the near and the far side along x, and then along y.
fn warps_of(piece: Piece) -> mat4x4f {
    return four_points(piece.first_warp) * f32(piece.first_warp != 0u);
}

// How far a side's warp moves the place t along it.
fn shift(warp: vec4f, t: f32) -> f32 {
    return t * (1.0 - t) * dot(warp, vec4(1.0, t, t * t, t * t * t));
}

// A grid point's place in the unit square. Each side keeps pace with the edge that it lies on, and the inside blends
// between opposite sides.
fn warped_place(allocation: Allocation, point: vec2u, warps: mat4x4f) -> vec2f {
    var at = parameters(allocation, point);
    if IS_UNIFORM && allocation.domain == TRIANGLE {
        at.x /= max(1.0 - at.y, 1e-6);
    }
    let along_x = mix(shift(warps[0], at.x), shift(warps[1], at.x), at.y);
    return at + vec2(along_x, mix(shift(warps[2], at.y), shift(warps[3], at.y), at.x));
}

// `on_side` is the first side's point at that x.
fn lofted(piece: Piece, at: vec2f, on_side: vec4f) -> vec2f {
    return mix(on_side.xy / on_side.w, mix(piece.far_start, piece.far_end, at.x), at.y);
}

// Far enough for f32 to see the normal, and near enough that it is off by hundredths of a degree.
const INSET = 1.0 / 4096.0;

fn inset_if(piece: Piece, bits: u32) -> f32 {
    return select(0.0, INSET, (piece.degenerate & bits) != 0u);
}

// Where the surface is degenerate, its derivatives are taken just inside.
fn held_v(piece: Piece, v: f32) -> f32 {
    return clamp(v, inset_if(piece, 1u), 1.0 - inset_if(piece, 4u));
}

fn held_u(piece: Piece, u: f32, v: f32) -> f32 {
    let corners = select(vec2(0u), vec2(16u, 32u), v < INSET) | select(vec2(0u), vec2(128u, 64u), v > 1.0 - INSET);
    return clamp(u, inset_if(piece, 8u | corners.x), 1.0 - inset_if(piece, 2u | corners.y));
}

fn held(piece: Piece, wanted: vec2f) -> vec2f {
    let v = held_v(piece, wanted.y);
    return vec2(held_u(piece, wanted.x, v), v);
}

// Divides by the denominator with the quotient rule. `rest` leads from where `h` was taken to where it is wanted.
fn put_weighted(allocation: Allocation, at: vec2u, piece: Piece, h: WeightedJet, rest: vec2f) {
    let scale = 1.0 / h.value.w;
    let p = h.value.xyz * scale;
    let du = (h.du.xyz - h.du.w * p) * scale;
    let dv = (h.dv.xyz - h.dv.w * p) * scale;
    let duu = (h.duu.xyz - h.duu.w * p - 2.0 * h.du.w * du) * scale;
    let duv = (h.duv.xyz - h.duv.w * p - h.du.w * dv - h.dv.w * du) * scale;
    let dvv = (h.dvv.xyz - h.dvv.w * p - 2.0 * h.dv.w * dv) * scale;
    let position = piece.origin + (p + rest.x * du + rest.y * dv);
    put_jet(allocation, at, Jet(position, du, dv, duu, duv, dvv), vec2(0.0));
}

@compute @workgroup_size(64)
fn plan_pieces(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < dirty_count() {
        let index = dirty_patch(thread.x);
        add_blocks(pieces[chunk.first_in_batch + index].list, index, 0u, extent(allocations[index]));
    }
}
