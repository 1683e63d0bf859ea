// The quartic box spline, which is the Loop surface over a regular triangle.

import package::tessellate::evaluate::cage::tile::Net;
import package::tessellate::patches::output::Jet;

// A polynomial. `cij` is the coefficient of u^i v^j. That of u^2 v^2 is zero, and those of u^3 v and u v^3 are twice
// those of u^4 and v^4.
struct Quartic {
    c00: vec3f,
    c10: vec3f,
    c20: vec3f,
    c30: vec3f,
    c40: vec3f,
    c01: vec3f,
    c11: vec3f,
    c21: vec3f,
    c02: vec3f,
    c12: vec3f,
    c03: vec3f,
    c04: vec3f,
}

// The first triangle of a net's middle square (Stam 1998, "Evaluation of Loop subdivision surfaces").
//
//            c2    c1
//         ca     c    bc
//      a2     a     b    b2
//         a1    ab    b1
fn first_triangle(p: Net) -> Quartic {
    let a = p[1][1];
    let b = p[1][2];
    let c = p[2][1];
    let ab = p[0][2];
    let bc = p[2][2];
    let ca = p[2][0];
    let a1 = p[0][1];
    let a2 = p[1][0];
    let b1 = p[0][3];
    let b2 = p[1][3];
    let c1 = p[3][1];
    let c2 = p[3][0];
    return Quartic(
        (6.0 * a + b + c + ab + ca + a1 + a2) * (1.0 / 12.0),
        (2.0 * (b - a2) + c + ab - ca - a1) * (1.0 / 6.0),
        (b + a2) * 0.5 - a,
        (4.0 * a - 2.0 * (b + c + ab + a2) + bc + ca + a1 + b1) * (1.0 / 6.0),
        (2.0 * (c + ab) + a2 + b2 - a - b - bc - ca - a1 - b1) * (1.0 / 12.0),
        (2.0 * (c - a1) + b + ca - ab - a2) * (1.0 / 6.0),
        (b + c - ab - ca + a1 + a2) * 0.5 - a,
        (bc + ca - b - a2) * 0.5 + a - c,
        (c + a1) * 0.5 - a,
        (bc + ab - c - a1) * 0.5 + a - b,
        (4.0 * a - 2.0 * (b + c + ca + a1) + bc + ab + a2 + c2) * (1.0 / 6.0),
        (2.0 * (b + ca) + a1 + c1 - a - c - bc - ab - a2 - c2) * (1.0 / 12.0),
    );
}

fn backwards(row: mat4x3f) -> mat4x3f {
    return mat4x3(row[3], row[2], row[1], row[0]);
}

// A square's second triangle is the first of its net turned half round.
fn triangle_of(net: Net, is_second: bool) -> Quartic {
    var p = net;
    if is_second {
        p = Net(backwards(net[3]), backwards(net[2]), backwards(net[1]), backwards(net[0]));
    }
    return first_triangle(p);
}

// Along a line of constant v, the surface and its two derivatives across the line, as polynomials in u.
struct Row {
    value: mat4x3f,
    // The coefficient of u^4.
    highest: vec3f,
    slope: mat4x3f,
    bend: mat2x3f,
}

fn row_at(q: Quartic, v: f32) -> Row {
    let c31 = 2.0 * q.c40;
    let c13 = 2.0 * q.c04;
    return Row(
        mat4x3(
            q.c00 + v * (q.c01 + v * (q.c02 + v * (q.c03 + v * q.c04))),
            q.c10 + v * (q.c11 + v * (q.c12 + v * c13)),
            q.c20 + v * q.c21,
            q.c30 + v * c31,
        ),
        q.c40,
        mat4x3(
            q.c01 + v * (2.0 * q.c02 + v * (3.0 * q.c03 + 4.0 * v * q.c04)),
            q.c11 + v * (2.0 * q.c12 + 3.0 * v * c13),
            q.c21,
            c31,
        ),
        mat2x3(2.0 * q.c02 + v * (6.0 * q.c03 + 12.0 * v * q.c04), 2.0 * q.c12 + 6.0 * v * c13),
    );
}

fn jet_on(row: Row, u: f32) -> Jet {
    let p = row.value;
    let s = row.slope;
    return Jet(
        p[0] + u * (p[1] + u * (p[2] + u * (p[3] + u * row.highest))),
        p[1] + u * (2.0 * p[2] + u * (3.0 * p[3] + 4.0 * u * row.highest)),
        s[0] + u * (s[1] + u * (s[2] + u * s[3])),
        2.0 * p[2] + u * (6.0 * p[3] + 12.0 * u * row.highest),
        s[1] + u * (2.0 * s[2] + 3.0 * u * s[3]),
        row.bend[0] + u * row.bend[1],
    );
}

// `jet` plus `weight` times a surface whose parameters run `rate` times as fast.
fn plus(jet: Jet, other: Jet, weight: f32, rate: f32) -> Jet {
    let first = weight * rate;
    let second = first * rate;
    return Jet(
        jet.position + weight * other.position,
        jet.du + first * other.du,
        jet.dv + first * other.dv,
        jet.duu + second * other.duu,
        jet.duv + second * other.duv,
        jet.dvv + second * other.dvv,
    );
}

// The surface at one point of a net's middle square.
fn box_spline(net: Net, at: vec2f) -> Jet {
    let is_second = at.x + at.y > 1.0;
    let own = select(at, 1.0 - at, is_second);
    return plus(Jet(), jet_on(row_at(triangle_of(net, is_second), own.y), own.x), 1.0, select(1.0, -1.0, is_second));
}
