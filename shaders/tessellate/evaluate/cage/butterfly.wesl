// The modified Butterfly scheme (Zorin, Schröder and Sweldens, 1996), one level at a time.
//
// The scheme interpolates, so each face has one grid, and a step fills in the points between those that it has. The
// stencils reach into neighbouring faces, so a group of faces comes with the three rings around it, the outer two of
// which need only coarse grids.

import package::tessellate::patches::chunk::allocations;
import package::tessellate::patches::grid::{Allocation, index_in_triangle};
import package::tessellate::patches::jobs::{LANES, PATCH_BLOCKS, WORKGROUP_SIZE, block_points, has_job, take_job};
import package::tessellate::patches::output::{CURVATURE, Jet, curvature, put_point};
import super::creases::INFINITE;
import super::eigenvectors::turn;

struct Face {
    vertices: vec3u,
    first_point: u32,
    // For each side: the face beyond times four, plus its side; or NONE.
    twins: vec3u,
    // The level of its grid.
    level: u32,
    // For each corner: its number of edges, or 0 if its faces do not close up.
    valences: vec3u,
}

struct Group {
    // The patches that it draws, which are its first faces.
    first_patch: u32,
    patch_count: u32,
    // The faces that this dispatch steps, and the level that they are at.
    face_count: u32,
    level: u32,
}

var<storage> controls: array<vec4f>;
var<storage> faces: array<Face>;
var<storage, read_write> points: array<vec3f>;
var<uniform> group: Group;

const NONE: u32 = 0xffffffff;

// An edge of one small triangle, from `at` in one of the six directions. The triangle lies towards the next direction.
struct Halfedge {
    face: u32,
    at: vec2i,
    direction: u32,
}

fn step_in(direction: u32) -> vec2i {
    let d = direction % 6u;
    return vec2(i32(d == 0u || d == 5u) - i32(d == 2u || d == 3u), i32(d == 1u || d == 2u) - i32(d == 4u || d == 5u));
}

fn corner_point(corner: u32) -> vec2i {
    return vec2(i32(corner == 1u), i32(corner == 2u));
}

fn size() -> i32 {
    return 1 << group.level;
}

// How far a point is inside each of the three sides.
fn depths(at: vec2i) -> vec3i {
    return vec3(at.y, size() - at.x - at.y, at.x);
}

// Where a face keeps a point of the grid of `level`. A finer one than it has is never needed, and reads a neighbour.
fn point_index(face: u32, at: vec2i, level: u32) -> u32 {
    let own = faces[face].level;
    return faces[face].first_point + index_in_triangle(1u << own, (vec2u(at) << vec2(own)) >> vec2(level));
}

fn point(face: u32, at: vec2i) -> vec3f {
    return points[point_index(face, at, group.level)];
}

fn is_same(a: Halfedge, b: Halfedge) -> bool {
    return a.face == b.face && a.direction == b.direction && all(a.at == b.at);
}

// The far end of a halfedge (0), or of its triangle's other edge at the same point (1).
fn far_end(halfedge: Halfedge, edge: u32) -> vec3f {
    return point(halfedge.face, halfedge.at + step_in(halfedge.direction + edge));
}

// The next halfedge round the same point. At a boundary it is in no face.
fn turned(halfedge: Halfedge, clockwise: bool) -> Halfedge {
    let direction = (halfedge.direction + select(1u, 5u, clockwise)) % 6u;
    if all(depths(halfedge.at + step_in(direction + u32(!clockwise))) >= vec3(0)) {
        return Halfedge(halfedge.face, halfedge.at, direction);
    }
    let side = select((direction + 3u) % 6u, halfedge.direction, clockwise) / 2u;
    let twin = faces[halfedge.face].twins[side];
    var along = select(halfedge.at.x, halfedge.at.y, side == 1u);
    along = select(along, size() - halfedge.at.y, side == 2u);
    let at = size() * corner_point(twin & 3u) + (size() - along) * step_in(2u * (twin & 3u));
    return Halfedge(select(twin >> 2u, NONE, twin == NONE), at, (2u * (twin & 3u) + 2u * u32(clockwise)) % 6u);
}

// Which corner of its face a point is, or 3.
fn corner_at(at: vec2i) -> u32 {
    var corner = select(3u, 2u, at.y == size());
    corner = select(corner, 1u, at.x == size());
    return select(corner, 0u, all(at == vec2(0)));
}

fn valence(halfedge: Halfedge) -> u32 {
    let corner = corner_at(halfedge.at);
    let is_on_boundary = any((depths(halfedge.at) == vec3(0)) & (faces[halfedge.face].twins == vec3(NONE)));
    let between_corners = select(6u, 0u, is_on_boundary);
    return select(between_corners, faces[halfedge.face].valences[corner % 3u], corner < 3u);
}

// The weight of neighbour i, counted from the edge, at a vertex of valence k. The vertex itself has 3/4.
fn irregular_weight(i: u32, k: u32) -> f32 {
    let share = f32(i) / f32(k);
    let from_valence_4 = select(0.5, 0.25, k == 4u);
    let second_harmonic = select(from_valence_4, 0.0, k < 4u);
    return (0.25 + select(turn(share).x, 0.0, k < 3u) + second_harmonic * turn(2.0 * share).x) / f32(k);
}

// The edge point by the rule for one end's own valence, k. `first` has the edge first.
fn seen_from(first: Halfedge, k: u32) -> vec3f {
    let centre = point(first.face, first.at);
    var sum = vec3(0.0);
    var halfedge = first;
    for (var i = 0u; i < k && halfedge.face != NONE; i++) {
        sum += irregular_weight(i, k) * (far_end(halfedge, 0u) - centre);
        halfedge = turned(halfedge, false);
    }
    return centre + sum;
}

// For the eight-point stencil: a halfedge's far point on one side of the edge, less the wing beyond it. Past a
// boundary, the wing is the reflection of `along`, the edge as seen from this end.
fn flank_less_wing(halfedge: Halfedge, clockwise: bool, along: vec3f) -> vec3f {
    let next = turned(halfedge, clockwise);
    return select(far_end(halfedge, u32(!clockwise)) - far_end(next, u32(!clockwise)), along, next.face == NONE);
}

// The next point along the boundary, past the end of a boundary edge. A pinned end mirrors the other.
fn along_boundary(first: Halfedge, clockwise: bool, other_end: vec3f) -> vec3f {
    let corner = corner_at(first.at);
    if corner < 3u && controls[faces[first.face].vertices[corner]].w >= INFINITE {
        return 2.0 * point(first.face, first.at) - other_end;
    }
    var halfedge = first;
    for (var next = turned(halfedge, clockwise); next.face != NONE; next = turned(halfedge, clockwise)) {
        halfedge = next;
    }
    return far_end(halfedge, u32(!clockwise));
}

fn butterfly_point(at_a: Halfedge) -> vec3f {
    let at_b = Halfedge(at_a.face, at_a.at + step_in(at_a.direction), (at_a.direction + 2u) % 6u);
    let a = point(at_a.face, at_a.at);
    let b = point(at_b.face, at_b.at);
    let back = turned(at_b, false);
    if back.face == NONE {
        return (9.0 * (a + b) - along_boundary(at_a, false, b) - along_boundary(at_b, true, a)) / 16.0;
    }
    let k = vec2(valence(at_a), valence(back));
    // An irregular end decides, or both do.
    let decides = (k != vec2(0u)) & (k != vec2(6u));
    let irregular = f32(decides.x) * seen_from(at_a, k.x * u32(decides.x))
        + f32(decides.y) * seen_from(back, k.y * u32(decides.y));
    let from_a = flank_less_wing(at_a, false, b - a) + flank_less_wing(turned(at_a, true), true, b - a);
    let from_b = flank_less_wing(back, false, a - b) + flank_less_wing(at_b, true, a - b);
    let regular = (a + b) / 2.0 + (from_a + from_b) / 16.0;
    let deciding_ends = select(1.0, 2.0, all(decides));
    return select(regular, irregular / deciding_ends, any(decides));
}

@compute @workgroup_size(64)
fn start_butterfly(@builtin(global_invocation_id) thread: vec3u) {
    let face = thread.x / 3u;
    let corner = thread.x % 3u;
    if face < group.face_count {
        points[point_index(face, corner_point(corner), 0u)] = controls[faces[face].vertices[corner]].xyz;
    }
}

// Every edge belongs to one upright triangle, so there is a thread for each side of each cell that has one.
@compute @workgroup_size(64)
fn step_butterfly(@builtin(global_invocation_id) thread: vec3u) {
    let side = thread.x % 3u;
    let cell = i32(thread.x / 3u);
    let face = u32(cell / (size() * size()));
    let first = vec2(cell % size(), cell / size() % size());
    if face < group.face_count && first.x + first.y < size() {
        let halfedge = Halfedge(face, first + corner_point(side), 2u * side);
        let middle = 2 * halfedge.at + step_in(halfedge.direction);
        points[point_index(face, middle, group.level + 1u)] = butterfly_point(halfedge);
    }
}

// The surface has no closed form, so its derivatives are estimated from the Fourier series of the neighbours. On a
// boundary, the triangles' mean normal will do.
fn put_estimate(allocation: Allocation, first: Halfedge) {
    let centre = point(first.face, first.at);
    let k = valence(first);
    var tangents = mat2x3f();
    var bends = mat3x3f();
    var area = vec3(0.0);
    var halfedge = first;
    for (var i = 0u; halfedge.face != NONE && (i == 0u || !is_same(halfedge, first)); i++) {
        let offset = far_end(halfedge, 0u) - centre;
        let phase = turn(f32(i) / f32(max(k, 1u)));
        tangents += mat2x3(phase.x * offset, phase.y * offset);
        let second = 4.0 * phase.xxy * phase.xyy - vec3(1.0, 0.0, 1.0);
        bends += mat3x3(second.x * offset, second.y * offset, second.z * offset);
        area += cross(offset, far_end(halfedge, 1u) - centre);
        halfedge = turned(halfedge, false);
    }
    if halfedge.face == NONE {
        for (halfedge = turned(first, true); halfedge.face != NONE; halfedge = turned(halfedge, true)) {
            area += cross(far_end(halfedge, 0u) - centre, far_end(halfedge, 1u) - centre);
        }
    }
    let w = 2.0 / f32(max(k, 1u));
    let jet = Jet(centre, w * tangents[0], w * tangents[1], w * bends[0], w * bends[1], w * bends[2]);
    let value = select(centre, curvature(jet) * f32(k > 4u), CURVATURE);
    put_point(allocation, vec2u(first.at), value, select(area, cross(tangents[0], tangents[1]), k > 2u));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn finish_butterfly(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread);
    let face = job.index - group.first_patch;
    if face >= group.patch_count {
        return;
    }
    let span = block_points(job, vec2u(vec2(size())));
    for (var y = i32(span.first.y); y <= i32(span.last.y); y++) {
        for (var x = i32(span.first.x + job.lane); x <= min(i32(span.last.x), size() - y); x += i32(LANES)) {
            let on_far_side = select(4u, 2u, x > 0);
            let direction = select(on_far_side, 0u, x + y < size());
            put_estimate(allocations[job.index], Halfedge(face, vec2(x, y), direction));
        }
    }
}
