// The net around one corner of a Catmull-Clark face, and its refinement. The corner is at net[1][1].

import package::tessellate::evaluate::cage::corner::{Corner, corner_of, edge_point, face_point, shift};
import package::tessellate::evaluate::cage::tile::{CornerView, FineNet, Five, Net, last_of_quarter};
import package::tessellate::patches::grid::Allocation;
import package::tessellate::patches::jobs::Job;

// Where another corner's ring has its centre, in the units of `level`, which is 0 or 1.
fn centre_from(own: Corner, other: Corner, level: u32) -> vec3f {
    let apart = shift(other, 0u) - shift(own, 0u);
    return select(apart, 2.0 * (apart + (shift(other, 1u) - shift(own, 1u))), level == 1u);
}

// The four rings of a face overlap, and between them hold every point around each quarter of it.
fn gather_net(job: Job, allocation: Allocation, a: Corner, level: u32) -> Net {
    let b = corner_of(job, allocation, 1u);
    let d = corner_of(job, allocation, 3u);
    let to_b = centre_from(a, b, level);
    let to_c = centre_from(a, corner_of(job, allocation, 2u), level);
    let to_d = centre_from(a, d, level);
    return Net(
        mat4x3(
            vec3(0.0),
            edge_point(a, level, a.before_u),
            face_point(a, level, a.before_u),
            to_b + edge_point(b, level, b.after_v),
        ),
        mat4x3(edge_point(a, level, a.after_v), vec3(0.0), edge_point(a, level, a.u), to_b),
        mat4x3(
            face_point(a, level, a.v),
            edge_point(a, level, a.v),
            face_point(a, level, a.u),
            to_b + edge_point(b, level, b.u),
        ),
        mat4x3(to_d + edge_point(d, level, d.before_u), to_d, to_d + edge_point(d, level, d.v), to_c),
    );
}

fn last_point(view: CornerView) -> vec2u {
    return last_of_quarter(view);
}

// One step of cubic B-spline subdivision, with a crease of sharpness `s` at the second point.
fn halve(p: mat4x3f, s: f32) -> Five {
    let on_crease = p[1] + (1.0 - saturate(s)) * (p[0] - 2.0 * p[1] + p[2]) / 8.0;
    return Five(
        (p[0] + p[1]) / 2.0,
        on_crease,
        (p[1] + p[2]) / 2.0,
        (p[1] + 6.0 * p[2] + p[3]) / 8.0,
        (p[2] + p[3]) / 2.0,
    );
}

// Away from the corner the rules are a tensor product. `creases` are those along u and along v; no other reaches a
// quarter.
fn refine_net(net: Net, creases: vec3f) -> FineNet {
    let on_crease = net[1] + (net[0] - net[1] * 2.0 + net[2]) * ((1.0 - saturate(creases.x)) / 8.0);
    return FineNet(
        halve((net[0] + net[1]) * 0.5, creases.y),
        halve(on_crease, creases.y),
        halve((net[1] + net[2]) * 0.5, creases.y),
        halve((net[1] + net[2] * 6.0 + net[3]) * 0.125, creases.y),
        halve((net[2] + net[3]) * 0.5, creases.y),
    );
}

fn set_neighbours(fine: ptr<function, FineNet>, before_u: vec3f, after_v: vec3f) {
    (*fine)[0][1] = before_u;
    (*fine)[1][0] = after_v;
}
