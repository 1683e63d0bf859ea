// The net around one corner of a Loop triangle, and its refinement. The corner is at net[1][1].
//
// A grid of triangles is a grid of squares, each cut from its second corner to its fourth. So the corner's square
// holds its own triangle of the first step and the middle one, and the face's far side runs through its far corner.

import package::tessellate::evaluate::cage::corner::{Corner, corner_of, edge_point, shift};
import package::tessellate::evaluate::cage::creases::new_edge_point;
import package::tessellate::evaluate::cage::tile::{CornerView, FineNet, Five, Net, transposed};
import package::tessellate::patches::grid::{Allocation, extent};
import package::tessellate::patches::jobs::Job;

fn gather_net(job: Job, allocation: Allocation, a: Corner, level: u32) -> Net {
    let b = corner_of(job, allocation, 1u);
    let c = corner_of(job, allocation, 2u);
    let to_b = shift(b, 0u) - shift(a, 0u);
    let to_c = shift(c, 0u) - shift(a, 0u);
    let unused = vec3(0.0);
    return Net(
        mat4x3(unused, unused, edge_point(a, 0u, a.before_u), to_b + edge_point(b, 0u, b.after_v)),
        mat4x3(unused, vec3(0.0), edge_point(a, 0u, a.u), to_b),
        mat4x3(
            edge_point(a, 0u, a.after_v),
            edge_point(a, 0u, a.v),
            to_b + edge_point(b, 0u, b.u),
            to_b + edge_point(b, 0u, b.before_u),
        ),
        mat4x3(to_c + edge_point(c, 0u, c.before_u), to_c, to_c + edge_point(c, 0u, c.after_v), unused),
    );
}

// The square is drawn only as far as `draw_tile` finds its points nearer to this corner than to another.
fn last_point(view: CornerView) -> vec2u {
    return extent(view.allocation) / 2u;
}

// A vertex of valence 6, with a crease through two of its neighbours.
fn regular_vertex(centre: vec3f, on_crease: vec3f, others: vec3f, s: f32) -> vec3f {
    return mix(0.625 * centre + (on_crease + others) / 16.0, 0.75 * centre + on_crease / 8.0, saturate(s));
}

// The new points on the u side of the diagonal, row by row. `s` is the sharpness along u, and `far` that of the far
// side.
fn refine_half(p: Net, s: f32, far: f32) -> array<vec3f, 8> {
    return array(
        new_edge_point(p[1][2] + p[0][2], p[1][1] + p[0][3], 0.125, 0.0),
        new_edge_point(p[1][2] + p[0][3], p[0][2] + p[1][3], 0.125, 0.0),
        new_edge_point(p[1][1] + p[1][2], p[2][1] + p[0][2], 0.125, s),
        regular_vertex(p[1][2], p[1][1] + p[1][3], p[2][2] + p[2][1] + p[0][2] + p[0][3], s),
        new_edge_point(p[1][2] + p[1][3], p[2][2] + p[0][3], 0.125, s),
        new_edge_point(p[1][2] + p[2][2], p[2][1] + p[1][3], 0.125, 0.0),
        new_edge_point(p[1][3] + p[2][2], p[1][2] + p[2][3], 0.125, far),
        new_edge_point(p[2][2] + p[2][3], p[1][3] + p[3][2], 0.125, 0.0),
    );
}

// `creases` are those along u, along v and on the far side.
fn refine_net(p: Net, creases: vec3f) -> FineNet {
    let u = refine_half(p, creases.x, creases.z);
    let v = refine_half(transposed(p), creases.y, creases.z);
    let near = new_edge_point(p[1][2] + p[2][1], p[1][1] + p[2][2], 0.125, 0.0);
    let far = regular_vertex(p[2][2], p[1][3] + p[3][1], p[2][3] + p[3][2] + p[2][1] + p[1][2], creases.z);
    let unset = vec3(0.0);
    return FineNet(
        Five(unset, unset, unset, u[0], u[1]),
        Five(unset, unset, u[2], u[3], u[4]),
        Five(unset, v[2], near, u[5], u[6]),
        Five(v[0], v[3], v[5], far, u[7]),
        Five(v[1], v[4], v[6], v[7], unset),
    );
}

fn set_neighbours(fine: ptr<function, FineNet>, before_u: vec3f, after_v: vec3f) {
    (*fine)[0][2] = before_u;
    (*fine)[2][0] = after_v;
}
