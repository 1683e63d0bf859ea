// Loop tiles: two triangles of the quartic box spline, with one side that may be a crease of any sharpness.
//
// An infinitely sharp crease is the smooth surface with the row beyond it replaced by reflections. What the true row
// differs by is its residue. A sharp step subdivides the residue by Chaikin's rule and halves it, so a semi-sharp
// crease is the sharp surface plus the box spline of the residue, s steps down.

import package::tessellate::evaluate::cage::creases::INFINITE;
import package::tessellate::evaluate::cage::tile::{CornerView, Net, Tile, put_tile_jet, transposed};
import package::tessellate::patches::grid::extent;
import package::tessellate::patches::jobs::{LANES, Span};
import package::tessellate::patches::output::Jet;

fn backwards(row: mat4x3f) -> mat4x3f {
    return mat4x3(row[3], row[2], row[1], row[0]);
}

// One stage of de Casteljau's algorithm, for a point of one row: between it, its neighbour, and the row above.
fn between(w: vec3f, own: vec3f, next: vec3f, above: vec3f) -> vec3f {
    return mat3x3(own, next, above) * w;
}

// The square's first triangle, through its fifteen Bézier points, which are these sums over 24 (Boehm, 1985).
fn first_triangle(p: Net, at: vec2f) -> Jet {
    let a = p[1][1];
    let b = p[1][2];
    let c = p[2][1];
    // The vertices across each side.
    let ab = p[0][2];
    let bc = p[2][2];
    let ca = p[2][0];
    let b00 = 12.0 * a + 2.0 * (b + c + ab + ca + p[0][1] + p[1][0]);
    let b10 = 12.0 * a + 4.0 * b + 3.0 * (c + ab) + ca + p[0][1];
    let b20 = 8.0 * (a + b) + 4.0 * (c + ab);
    let b30 = 12.0 * b + 4.0 * a + 3.0 * (c + ab) + bc + p[0][3];
    let b40 = 12.0 * b + 2.0 * (a + c + ab + bc + p[0][3] + p[1][3]);
    let b01 = 12.0 * a + 4.0 * c + 3.0 * (b + ca) + ab + p[1][0];
    let b11 = 10.0 * a + 6.0 * (b + c) + ab + ca;
    let b21 = 10.0 * b + 6.0 * (a + c) + ab + bc;
    let b31 = 12.0 * b + 4.0 * c + 3.0 * (a + bc) + ab + p[1][3];
    let b02 = 8.0 * (a + c) + 4.0 * (b + ca);
    let b12 = 10.0 * c + 6.0 * (a + b) + ca + bc;
    let b22 = 8.0 * (b + c) + 4.0 * (a + bc);
    let b03 = 12.0 * c + 4.0 * a + 3.0 * (b + ca) + bc + p[3][0];
    let b13 = 12.0 * c + 4.0 * b + 3.0 * (a + bc) + ca + p[3][1];
    let b04 = 12.0 * c + 2.0 * (a + b + ca + bc + p[3][0] + p[3][1]);

    let w = vec3(1.0 - at.x - at.y, at);
    let c0 = mat4x3(
        between(w, b00, b10, b01),
        between(w, b10, b20, b11),
        between(w, b20, b30, b21),
        between(w, b30, b40, b31),
    );
    let c1 = mat3x3(between(w, b01, b11, b02), between(w, b11, b21, b12), between(w, b21, b31, b22));
    let c2 = mat2x3(between(w, b02, b12, b03), between(w, b12, b22, b13));
    let q0 = mat3x3(between(w, c0[0], c0[1], c1[0]), between(w, c0[1], c0[2], c1[1]), between(w, c0[2], c0[3], c1[2]));
    let q1 = mat2x3(between(w, c1[0], c1[1], c2[0]), between(w, c1[1], c1[2], c2[1]));
    let q2 = between(w, c2[0], c2[1], between(w, b03, b13, b04));
    let l = mat3x3(between(w, q0[0], q0[1], q1[0]), between(w, q0[1], q0[2], q1[1]), between(w, q1[0], q1[1], q2));
    return Jet(
        l * w / 24.0,
        (l[1] - l[0]) / 6.0,
        (l[2] - l[0]) / 6.0,
        (q0[0] - 2.0 * q0[1] + q0[2]) / 2.0,
        (q0[0] - q0[1] - q1[0] + q1[1]) / 2.0,
        (q0[0] - 2.0 * q1[0] + q2) / 2.0,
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

// The second triangle is the first of the net turned half round.
fn box_spline(net: Net, at: vec2f) -> Jet {
    let is_second = at.x + at.y > 1.0;
    var p = net;
    if is_second {
        p = Net(backwards(net[3]), backwards(net[2]), backwards(net[1]), backwards(net[0]));
    }
    return plus(Jet(), first_triangle(p, select(at, 1.0 - at, is_second)), 1.0, select(1.0, -1.0, is_second));
}

// Adds what a crease of sharpness `s` along v = 0 leaves of the residue. It is zero from one cell away.
fn with_residue(sharp: Jet, start: mat3x3f, s: f32, point: vec2f) -> Jet {
    var jet = sharp;
    var r = start;
    var at = point;
    var rate = 1.0;
    for (var steps = 0.0; steps < s + 1.0 && at.y < 1.0; steps += 1.0) {
        let alone = Net(mat4x3(vec3(0.0), r[0], r[1], r[2]), mat4x3f(), mat4x3f(), mat4x3f());
        jet = plus(jet, box_spline(alone, at), max(1.0 - abs(steps - s), 0.0), rate);
        if at.x > 0.5 {
            r = mat3x3(3.0 * r[1] + r[0], 3.0 * r[1] + r[2], 3.0 * r[2] + r[1]) * 0.125;
            at.x -= 0.5;
        } else {
            r = mat3x3(3.0 * r[0] + r[1], 3.0 * r[1] + r[0], 3.0 * r[1] + r[2]) * 0.125;
        }
        at *= 2.0;
        rate *= 2.0;
    }
    return jet;
}

fn draw_tile(tile: Tile, view: CornerView, span: Span, lane: u32) {
    // A crease along v is one along u of the transposed net.
    let is_transposed = tile.creases[3] > 0.0;
    let s = max(tile.creases[0], tile.creases[3]);
    var p = tile.net;
    if is_transposed {
        p = transposed(p);
    }
    let reflected = mat3x3(p[1][0] + p[1][1] - p[2][0], p[1][1] + p[1][2] - p[2][1], p[1][2] + p[1][3] - p[2][2]);
    let residue = mat3x3(p[0][1], p[0][2], p[0][3]) - reflected;
    if s > 0.0 {
        p[0] = mat4x3(p[0][0], reflected[0], reflected[1], reflected[2]);
    }

    let n = i32(extent(view.allocation).x);
    for (var y = span.first.y; y <= span.last.y; y++) {
        // The points whose weight for this corner is the largest. A tie goes to the corner that the side starts at.
        let last = min(i32(span.last.x), min((n - i32(y)) / 2, n - 2 * i32(y) - 1));
        for (var x = span.first.x + lane; i32(x) <= last; x += LANES) {
            let uv = (vec2(f32(x), f32(y)) - tile.start) / tile.size;
            let at = select(uv, uv.yx, is_transposed);
            var jet = with_residue(box_spline(p, at), residue, select(-1.0, s, s > 0.0 && s < INFINITE), at);
            if is_transposed {
                jet = Jet(jet.position, jet.dv, jet.du, jet.dvv, jet.duv, jet.duu);
            }
            put_tile_jet(tile, view, vec2(x, y), jet, 0.5 - uv);
        }
    }
}
