// Doo-Sabin subdivision (1978), with exact limit points and normals.
//
// After one step there is a cycle of points for each face and for each vertex of the cage. Every other face is a quad.
// The rule for a k-gon keeps its centroid, halves its first Fourier wave, and quarters the rest, so a cycle at any step
// has a closed form. The surface over each corner of a face is a biquadratic B-spline of 3 x 3 points, but for a cycle
// at each end of its diagonal.

struct Cycle {
    first: u32,
    size: u32,
    // A vertex's cycle may be held to its vertex, by moving the points that were made up to close it.
    is_open: u32,
}

// A point of a cycle. For a face: its vertex. For a vertex: a point of a face's cycle, reflected `reflections` times in
// the boundary, which makes the boundary the Chaikin curve of the cage's.
struct Source {
    vertex: u32,
    point: u32,
    reflections: u32,
    far_ends: array<u32, 2>,
}

// A corner of a face: its two cycles with its place in each, and the net's two other diagonal points.
struct Quadrant {
    cycles: vec2u,
    places: vec2u,
    diagonals: vec2u,
}

@group(0) @binding(10) var<storage> controls: array<vec4f>;
@group(0) @binding(11) var<storage> cycles: array<Cycle>;
@group(0) @binding(12) var<storage> sources: array<Source>;
@group(0) @binding(13) var<storage> quadrants: array<array<Quadrant, 4>>;
@group(0) @binding(14) var<storage, read_write> points: array<vec3f>;
// For each cycle: its centroid, and the cosine and sine of its first wave.
@group(0) @binding(15) var<storage, read_write> waves: array<mat3x3f>;
// The cycles that a dispatch makes: the first, and how many.
@group(0) @binding(16) var<uniform> range: vec2u;

fn wave_at(wave: mat3x3f, cycle: Cycle, place: u32) -> vec3f {
    return mat2x3(wave[1], wave[2]) * turn(f32(place) / f32(cycle.size));
}

fn analyse(cycle: Cycle) -> mat3x3f {
    let origin = points[cycle.first];
    var sum = mat3x3f();
    for (var i = 1u; i < cycle.size; i++) {
        let offset = (points[cycle.first + i] - origin) / f32(cycle.size);
        let phase = 2.0 * turn(f32(i) / f32(cycle.size));
        sum += mat3x3(offset, phase.x * offset, phase.y * offset);
    }
    return mat3x3(origin + sum[0], sum[1], sum[2]);
}

@compute @workgroup_size(64)
fn make_face_cycles(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= range.y {
        return;
    }
    let cycle = cycles[range.x + thread.x];
    for (var i = cycle.first; i < cycle.first + cycle.size; i++) {
        points[i] = controls[sources[i].vertex].xyz;
    }
    let wave = analyse(cycle);
    for (var i = 0u; i < cycle.size; i++) {
        points[cycle.first + i] = wave[0] + (points[cycle.first + i] - wave[0] + wave_at(wave, cycle, i)) / 4.0;
    }
    waves[range.x + thread.x] = mat3x3(wave[0], wave[1] / 2.0, wave[2] / 2.0);
}

@compute @workgroup_size(64)
fn make_vertex_cycles(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= range.y {
        return;
    }
    let cycle = cycles[range.x + thread.x];
    let vertex = controls[sources[cycle.first].vertex];
    // The sum of the offsets from the vertex, and how many points are reflections.
    var sum = vec4(0.0);
    for (var i = cycle.first; i < cycle.first + cycle.size; i++) {
        let source = sources[i];
        let mirror = 0.75 * vertex.xyz + (controls[source.far_ends[0]].xyz + controls[source.far_ends[1]].xyz) / 8.0;
        points[i] = points[source.point] + 2.0 * f32(source.reflections) * (mirror - points[source.point]);
        sum += vec4(points[i] - vertex.xyz, f32(source.reflections > 0u));
    }
    if cycle.is_open != 0u && vertex.w >= INFINITE {
        for (var i = cycle.size - u32(sum.w); i < cycle.size; i++) {
            points[cycle.first + i] -= sum.xyz / sum.w;
        }
    }
    waves[range.x + thread.x] = analyse(cycle);
}

// The three points of a cycle around one place, as offsets from `centre`, split into their first wave and the rest.
struct Swirl {
    centre: vec3f,
    normal: vec3f,
    wave: mat3x3f,
    rest: mat3x3f,
    // The point after those, which is the fourth of a quad.
    beyond: vec3f,
}

fn load_swirl(index: u32, place: u32) -> Swirl {
    let cycle = cycles[index];
    let wave = waves[index];
    let at = (vec4(place) + vec4(cycle.size - 1u, 0u, 1u, 2u)) % cycle.size;
    let first = mat3x3(wave_at(wave, cycle, at.x), wave_at(wave, cycle, at.y), wave_at(wave, cycle, at.z));
    let all = mat3x3(
        points[cycle.first + at.x] - wave[0],
        points[cycle.first + at.y] - wave[0],
        points[cycle.first + at.z] - wave[0],
    );
    return Swirl(wave[0], cross(wave[1], wave[2]), first, all - first, points[cycle.first + at.w] - wave[0]);
}

// Those three points when the cycle's first wave has shrunk to `scale`.
fn shrunk(swirl: Swirl, scale: f32) -> mat3x3f {
    return swirl.wave * scale + swirl.rest * (scale * scale);
}

alias Biquadratic = array<mat3x3f, 3>;

// Chaikin's rule: the first or the second three of the four new points.
fn cut_corners(second: bool) -> mat3x3f {
    let a = vec3(0.75, 0.25, 0.0);
    let b = vec3(0.25, 0.75, 0.0);
    return mat3x3(select(a, b, second), select(b, b.zyx, second), select(b.zyx, a.zyx, second));
}

fn blend(net: Biquadratic, w: vec3f) -> mat3x3f {
    return net[0] * w.x + net[1] * w.y + net[2] * w.z;
}

// The columns hold the three basis functions, their slopes and their second derivatives.
fn quadratic_basis(t: f32) -> mat3x3f {
    let s = 1.0 - t;
    return mat3x3(vec3(s * s / 2.0, 0.5 + s * t, t * t / 2.0), vec3(-s, s - t, t), vec3(1.0, -2.0, 1.0));
}

// Steps towards the near cycle until the point lies in a square that does not touch it. The far cycle touches the first
// step only. Offsets are from the near cycle's centroid, so they shrink together and keep their precision.
fn descend(start: Biquadratic, near: Swirl, far: Swirl, point: vec2f) -> Jet {
    let apart = far.centre - near.centre;
    var net = start;
    var t = point;
    var scale = 1.0;
    loop {
        let second = t > vec2(0.5);
        let rows = cut_corners(second.y);
        let columns = cut_corners(second.x);
        net = Biquadratic(blend(net, rows[0]) * columns, blend(net, rows[1]) * columns, blend(net, rows[2]) * columns);
        scale /= 2.0;
        let own = shrunk(near, scale);
        let other = shrunk(far, 0.5) + mat3x3(apart, apart, apart);
        let is_first = scale == 0.5;
        if all(second) {
            net[0][0] = own[1];
        } else if second.x {
            net[0][0] = own[0];
            net[1][0] = own[1];
            net[2][1] = select(net[2][1], other[1], is_first);
            net[2][2] = select(net[2][2], other[2], is_first);
        } else if second.y {
            net[0][0] = own[2];
            net[0][1] = own[1];
            net[1][2] = select(net[1][2], other[1], is_first);
            net[2][2] = select(net[2][2], other[0], is_first);
        } else {
            net[0][1] = own[0];
            net[1][1] = own[1];
            net[1][0] = own[2];
            net[2][2] = select(net[2][2], other[1], is_first);
        }
        t = 2.0 * t - vec2f(second);
        if any(second) || all(t == vec2(0.0)) {
            break;
        }
    }
    let u = quadratic_basis(t.x);
    let v = quadratic_basis(t.y);
    let row = blend(net, v[0]);
    let slopes = blend(net, v[1]);
    return Jet(near.centre + row * u[0], row * u[1], slopes * u[0], row * u[2], slopes * u[1], blend(net, v[2]) * u[0]);
}

// A subquad is one quadrant, and a quad is four.
fn quadrant_size(place: Allocation) -> u32 {
    return extent(place).x >> u32(place.domain == QUAD);
}

@compute @workgroup_size(64)
fn plan_quadrants(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < dirty_count() {
        let index = dirty_patch(thread.x);
        for (var corner = 0u; corner < select(1u, 4u, allocations[index].domain == QUAD); corner++) {
            add_blocks(CORNER_BLOCKS, index, corner, vec2(quadrant_size(allocations[index])));
        }
    }
}

@compute @workgroup_size(64)
fn evaluate_doo_sabin(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(CORNER_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(CORNER_BLOCKS, thread.x);
    let place = allocations[job.index];
    let view = view_from(place, job.corner);
    let size = quadrant_size(place);
    let span = block_points(job, select(vec2(size), last_of_quarter(view, size), place.domain == QUAD));
    let quadrant = quadrants[chunk.first_in_batch + job.index][job.corner];

    // First from the vertex's end, and then, turned half round, the quarter at the face's end.
    for (var end = 0u; end < 2u; end++) {
        let near = load_swirl(quadrant.cycles[end], quadrant.places[end]);
        let far = load_swirl(quadrant.cycles[1u - end], quadrant.places[1u - end]);
        let apart = far.centre - near.centre;
        let a = shrunk(near, 1.0);
        let b = shrunk(far, 1.0) + mat3x3(apart, apart, apart);
        let net = Biquadratic(
            mat3x3(near.beyond, a[0], points[quadrant.diagonals[end]] - near.centre),
            mat3x3(a[2], a[1], b[2]),
            mat3x3(points[quadrant.diagonals[1u - end]] - near.centre, b[0], far.beyond + apart),
        );
        let first = max(span.first, vec2(end * (size / 2u + 1u)));
        for (var y = first.y; y <= span.last.y; y++) {
            let last = select(span.last.x, min(span.last.x, size / 2u), end == 0u && y > size / 2u);
            for (var x = first.x + job.lane; x <= last; x += LANES) {
                let along = vec2(f32(x), f32(y)) / f32(max(size, 1u));
                let t = select(along, 1.0 - along, end == 1u);
                put_jet(place, grid_point(view, vec2(x, y)), descend(net, near, far, t), vec2(0.0));
                if all(t == vec2(0.0)) && !CURVATURE {
                    put_point(place, grid_point(view, vec2(x, y)), near.centre, near.normal);
                }
            }
        }
    }
}
