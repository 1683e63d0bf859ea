// Evaluates the surface over each corner of a face, by stepping towards the cycle at each end of its diagonal.

import package::tessellate::evaluate::cage::tile::{
    CornerView, grid_point, last_of_quarter, last_point_within, place_u, place_v, view_from,
};
import package::tessellate::patches::chunk::{allocations, chunk, dirty_count, dirty_patch};
import package::tessellate::patches::grid::{WIDTH, extent};
import package::tessellate::patches::jobs::{
    CORNER_BLOCKS, LANES, WORKGROUP_SIZE, add_blocks, block_points, has_job, take_job,
};
import package::tessellate::patches::output::{CURVATURE, Jet, put_jet, put_point};
import package::tessellate::patches::patch::QUAD;
import super::cycles::{cycles, points, projections, quadrants, subdominant_at};

// Three consecutive points of a cycle, as offsets from `centre`, split into the subdominant part and the rest.
struct Swirl {
    centre: vec3f,
    normal: vec3f,
    subdominant: mat3x3f,
    rest: mat3x3f,
    // The point after those, which is the fourth of a quad.
    beyond: vec3f,
}

fn load_swirl(index: u32, rank: u32) -> Swirl {
    let cycle = cycles[index];
    let projection = projections[index];
    let at = (vec4(rank) + vec4(cycle.size - 1u, 0u, 1u, 2u)) % cycle.size;
    let first = mat3x3(
        subdominant_at(projection, cycle, at.x),
        subdominant_at(projection, cycle, at.y),
        subdominant_at(projection, cycle, at.z),
    );
    let all = mat3x3(
        points[cycle.first + at.x] - projection[0],
        points[cycle.first + at.y] - projection[0],
        points[cycle.first + at.z] - projection[0],
    );
    let beyond = points[cycle.first + at.w] - projection[0];
    return Swirl(projection[0], cross(projection[1], projection[2]), first, all - first, beyond);
}

// Those three points when the subdominant part has shrunk to `scale`.
fn shrunk(swirl: Swirl, scale: f32) -> mat3x3f {
    return swirl.subdominant * scale + swirl.rest * (scale * scale);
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
        if any(second) || all(t <= vec2(0.0)) {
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
fn last_of_quadrant(view: CornerView) -> vec2u {
    return select(extent(view.allocation), last_of_quarter(view), view.allocation.domain == QUAD);
}

@compute @workgroup_size(64)
fn plan_quadrants(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < dirty_count() {
        let index = dirty_patch(thread.x);
        for (var corner = 0u; corner < select(1u, 4u, allocations[index].domain == QUAD); corner++) {
            add_blocks(CORNER_BLOCKS, index, corner, last_of_quadrant(view_from(allocations[index], corner)));
        }
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_doo_sabin(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(CORNER_BLOCKS, thread) {
        return;
    }
    let job = take_job(CORNER_BLOCKS, thread);
    let allocation = allocations[job.index];
    let view = view_from(allocation, job.corner);
    let size = WIDTH >> u32(allocation.domain == QUAD);
    let middle = last_point_within(view, vec2(size / 2u));
    let span = block_points(job, last_of_quadrant(view));
    let quadrant = quadrants[chunk.first_in_batch + job.index][job.corner];

    // First from the vertex's end, and then, turned half round, the quarter at the face's end.
    for (var end = 0u; end < 2u; end++) {
        let near = load_swirl(quadrant.cycles[end], quadrant.ranks[end]);
        let far = load_swirl(quadrant.cycles[1u - end], quadrant.ranks[1u - end]);
        let apart = far.centre - near.centre;
        let a = shrunk(near, 1.0);
        let b = shrunk(far, 1.0) + mat3x3(apart, apart, apart);
        let net = Biquadratic(
            mat3x3(near.beyond, a[0], points[quadrant.diagonals[end]] - near.centre),
            mat3x3(a[2], a[1], b[2]),
            mat3x3(points[quadrant.diagonals[1u - end]] - near.centre, b[0], far.beyond + apart),
        );
        let first = max(span.first, end * (middle + 1u));
        for (var y = first.y; y <= span.last.y; y++) {
            let last = select(span.last.x, min(span.last.x, middle.x), end == 0u && y > middle.y);
            for (var x = first.x + job.lane; x <= last; x += LANES) {
                let along = vec2f(vec2(place_u(view, x), place_v(view, y))) / f32(size);
                let t = select(along, 1.0 - along, end == 1u);
                put_jet(allocation, grid_point(view, vec2(x, y)), descend(net, near, far, t), vec2(0.0));
                if all(t <= vec2(0.0)) && !CURVATURE {
                    put_point(allocation, grid_point(view, vec2(x, y)), near.centre, near.normal);
                }
            }
        }
    }
}
