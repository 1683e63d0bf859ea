// The modified Butterfly scheme (Zorin, Schröder and Sweldens, 1996), one level at a time.
//
// The scheme interpolates, so each face has one grid, and a step fills in the points between those that it has. The
// stencils reach into neighbouring faces, so a group of faces comes with the three rings around it, the outer two of
// which need only coarse grids.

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

@group(0) @binding(10) var<storage> controls: array<vec4f>;
@group(0) @binding(11) var<storage> faces: array<Face>;
@group(0) @binding(12) var<storage, read_write> points: array<vec3f>;
@group(0) @binding(13) var<uniform> group: Group;

const NONE = 0xffffffffu;

// A corner of one small triangle: at `at`, between two of the six directions, `direction` and the next.
struct Wedge {
    face: u32,
    at: vec2i,
    direction: u32,
}

fn step_in(direction: u32) -> vec2i {
    let d = direction % 6u;
    return vec2(i32(d == 0u || d == 5u) - i32(d == 2u || d == 3u), i32(d == 1u || d == 2u) - i32(d == 4u || d == 5u));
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
    let grid = Allocation(TRIANGLE, own, 0u, 0u, faces[face].first_point, 0u);
    return vertex_index(grid, (vec2u(at) << vec2(own)) >> vec2(level));
}

fn point(face: u32, at: vec2i) -> vec3f {
    return points[point_index(face, at, group.level)];
}

fn is_same(a: Wedge, b: Wedge) -> bool {
    return a.face == b.face && a.direction == b.direction && all(a.at == b.at);
}

// The far end of a wedge's first edge, or of its second.
fn far_end(wedge: Wedge, edge: u32) -> vec3f {
    return point(wedge.face, wedge.at + step_in(wedge.direction + edge));
}

// The next wedge round the same point. At a boundary it is in no face.
fn turned(wedge: Wedge, clockwise: bool) -> Wedge {
    let direction = (wedge.direction + select(1u, 5u, clockwise)) % 6u;
    if all(depths(wedge.at + step_in(direction + u32(!clockwise))) >= vec3(0)) {
        return Wedge(wedge.face, wedge.at, direction);
    }
    let side = select((direction + 3u) % 6u, wedge.direction, clockwise) / 2u;
    let twin = faces[wedge.face].twins[side];
    let along = select(select(wedge.at.x, wedge.at.y, side == 1u), size() - wedge.at.y, side == 2u);
    let at = side_point(Allocation(TRIANGLE, group.level, 0u, 0u, 0u, 0u), twin & 3u, u32(size() - along));
    return Wedge(select(twin >> 2u, NONE, twin == NONE), vec2i(at), (2u * (twin & 3u) + 2u * u32(clockwise)) % 6u);
}

// Which corner of its face a point is, or 3.
fn corner_at(at: vec2i) -> u32 {
    return select(select(select(3u, 2u, at.y == size()), 1u, at.x == size()), 0u, all(at == vec2(0)));
}

fn valence(wedge: Wedge) -> u32 {
    let corner = corner_at(wedge.at);
    let is_on_boundary = any((depths(wedge.at) == vec3(0)) & (faces[wedge.face].twins == vec3(NONE)));
    return select(select(6u, 0u, is_on_boundary), faces[wedge.face].valences[corner % 3u], corner < 3u);
}

// The weight of neighbour i, counted from the edge, at a vertex of valence k. The vertex itself has 3/4.
fn irregular_weight(i: u32, k: u32) -> f32 {
    let share = f32(i) / f32(k);
    let second_wave = select(select(0.5, 0.25, k == 4u), 0.0, k < 4u);
    return (0.25 + select(turn(share).x, 0.0, k < 3u) + second_wave * turn(2.0 * share).x) / f32(k);
}

// The edge point by the rule for one end's own valence, k. `first` has the edge first.
fn seen_from(first: Wedge, k: u32) -> vec3f {
    let centre = point(first.face, first.at);
    var sum = vec3(0.0);
    var wedge = first;
    for (var i = 0u; i < k && wedge.face != NONE; i++) {
        sum += irregular_weight(i, k) * (far_end(wedge, 0u) - centre);
        wedge = turned(wedge, false);
    }
    return centre + sum;
}

// For the eight-point stencil: a wedge's far point on one side of the edge, less the wing beyond it. Past a boundary,
// the wing is the reflection of `along`, the edge as seen from this end.
fn flank_less_wing(wedge: Wedge, clockwise: bool, along: vec3f) -> vec3f {
    let next = turned(wedge, clockwise);
    return select(far_end(wedge, u32(!clockwise)) - far_end(next, u32(!clockwise)), along, next.face == NONE);
}

// The next point along the boundary, past the end of a boundary edge. A pinned end mirrors the other.
fn along_boundary(first: Wedge, clockwise: bool, other_end: vec3f) -> vec3f {
    let corner = corner_at(first.at);
    if corner < 3u && controls[faces[first.face].vertices[corner]].w >= INFINITE {
        return 2.0 * point(first.face, first.at) - other_end;
    }
    var wedge = first;
    for (var next = turned(wedge, clockwise); next.face != NONE; next = turned(wedge, clockwise)) {
        wedge = next;
    }
    return far_end(wedge, u32(!clockwise));
}

fn butterfly_point(at_a: Wedge) -> vec3f {
    let at_b = Wedge(at_a.face, at_a.at + step_in(at_a.direction), (at_a.direction + 2u) % 6u);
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
    return select((a + b) / 2.0 + (from_a + from_b) / 16.0, irregular / select(1.0, 2.0, all(decides)), any(decides));
}

@compute @workgroup_size(64)
fn start_butterfly(@builtin(global_invocation_id) thread: vec3u) {
    let face = thread.x / 3u;
    let corner = thread.x % 3u;
    if face < group.face_count {
        let at = vec2(i32(corner == 1u), i32(corner == 2u));
        points[point_index(face, at, 0u)] = controls[faces[face].vertices[corner]].xyz;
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
        let wedge = Wedge(face, first + vec2(i32(side == 1u), i32(side == 2u)), 2u * side);
        points[point_index(face, 2 * wedge.at + step_in(wedge.direction), group.level + 1u)] = butterfly_point(wedge);
    }
}

// The surface has no closed form, so its derivatives are estimated from the Fourier waves of the neighbours. On a
// boundary, the triangles' mean normal will do.
fn put_estimate(place: Allocation, first: Wedge) {
    let centre = point(first.face, first.at);
    let k = valence(first);
    var tangents = mat2x3f();
    var bends = mat3x3f();
    var area = vec3(0.0);
    var wedge = first;
    for (var i = 0u; wedge.face != NONE && (i == 0u || !is_same(wedge, first)); i++) {
        let offset = far_end(wedge, 0u) - centre;
        let phase = turn(f32(i) / f32(max(k, 1u)));
        tangents += mat2x3(phase.x * offset, phase.y * offset);
        let second = 4.0 * phase.xxy * phase.xyy - vec3(1.0, 0.0, 1.0);
        bends += mat3x3(second.x * offset, second.y * offset, second.z * offset);
        area += cross(offset, far_end(wedge, 1u) - centre);
        wedge = turned(wedge, false);
    }
    if wedge.face == NONE {
        for (wedge = turned(first, true); wedge.face != NONE; wedge = turned(wedge, true)) {
            area += cross(far_end(wedge, 0u) - centre, far_end(wedge, 1u) - centre);
        }
    }
    let w = 2.0 / f32(max(k, 1u));
    let jet = Jet(centre, w * tangents[0], w * tangents[1], w * bends[0], w * bends[1], w * bends[2]);
    let value = select(centre, curvature(jet) * f32(k > 4u), CURVATURE);
    put_point(place, vec2u(first.at), value, select(area, cross(tangents[0], tangents[1]), k > 2u));
}

@compute @workgroup_size(64)
fn finish_butterfly(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread.x);
    let face = job.index - group.first_patch;
    if face >= group.patch_count {
        return;
    }
    let span = block_points(job, vec2u(vec2(size())));
    for (var y = i32(span.first.y); y <= i32(span.last.y); y++) {
        for (var x = i32(span.first.x + job.lane); x <= min(i32(span.last.x), size() - y); x += i32(LANES)) {
            let direction = select(select(4u, 2u, x > 0), 0u, x + y < size());
            put_estimate(allocations[job.index], Wedge(face, vec2(x, y), direction));
        }
    }
}
