// Loop tiles: two triangles of the quartic box spline, with one side that may be a crease of any sharpness.
//
// An infinitely sharp crease is the smooth surface with the row beyond it replaced by reflections. What the true row
// differs by is its residue. A sharp step subdivides the residue by Chaikin's rule and halves it, so a semi-sharp
// crease is the sharp surface plus the box spline of the residue, s steps down.

import package::tessellate::evaluate::cage::creases::INFINITE;
import package::tessellate::evaluate::cage::tile::{
    CornerView, Net, Tile, grid_point, place_u, place_v, put_tile_jet, transposed,
};
import package::tessellate::patches::grid::{Allocation, IS_UNIFORM, extent, parameter, row_end};
import package::tessellate::patches::jobs::{LANES, Span};
import package::tessellate::patches::output::Jet;
import super::box_spline::{box_spline, first_triangle, jet_on, plus, row_at, triangle_of};

// A tile's net, with the row beyond its crease reflected.
struct Reflected {
    net: Net,
    residue: mat3x3f,
    // Negative unless the crease is semi-sharp.
    sharpness: f32,
    is_along_v: bool,
}

// A crease along v is one along u of the transposed net.
fn transposed_if(net: Net, is_along_v: bool) -> Net {
    if is_along_v {
        return transposed(net);
    }
    return net;
}

fn reflect_tile(tile: Tile) -> Reflected {
    let is_along_v = tile.creases[3] > 0.0;
    let s = max(tile.creases[0], tile.creases[3]);
    var p = transposed_if(tile.net, is_along_v);
    let reflected = mat3x3(p[1][0] + p[1][1] - p[2][0], p[1][1] + p[1][2] - p[2][1], p[1][2] + p[1][3] - p[2][2]);
    let residue = mat3x3(p[0][1], p[0][2], p[0][3]) - reflected;
    if s > 0.0 {
        p[0] = mat4x3(p[0][0], reflected[0], reflected[1], reflected[2]);
    }
    return Reflected(transposed_if(p, is_along_v), residue, select(-1.0, s, s > 0.0 && s < INFINITE), is_along_v);
}

// What a crease of sharpness `s` along v = 0 leaves of the residue. It is zero from one cell away.
fn rest_of(start: mat3x3f, s: f32, point: vec2f) -> Jet {
    var jet = Jet();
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

// The surface at any one point of a tile.
fn tile_jet(tile: Reflected, uv: vec2f) -> Jet {
    var rest = rest_of(tile.residue, tile.sharpness, select(uv, uv.yx, tile.is_along_v));
    if tile.is_along_v {
        rest = Jet(rest.position, rest.dv, rest.du, rest.dvv, rest.duv, rest.duu);
    }
    return plus(box_spline(tile.net, uv), rest, 1.0, 1.0);
}

// One past the last point of row y whose weight for the corner is the largest. A tie goes to the corner that the side
// starts at.
fn end_of_row(view: CornerView, span: Span, y: u32) -> i32 {
    let n = i32(extent(view.allocation).x);
    return min(i32(span.last.x), min((n - i32(y)) / 2, n - 2 * i32(y) - 1)) + 1;
}

// For a uniform grid. A tile with a semi-sharp crease goes point by point, and any other row by row.
fn draw_tile(tile: Tile, view: CornerView, span: Span, lane: u32) {
    let reflected = reflect_tile(tile);
    let cell = 1.0 / tile.size;
    let is_polynomial = reflected.sharpness < 0.0;
    for (var y = span.first.y; y <= span.last.y && !is_polynomial; y++) {
        for (var x = span.first.x + lane; i32(x) < end_of_row(view, span, y); x += LANES) {
            let uv = (vec2f(vec2(place_u(view, x), place_v(view, y))) - tile.start) * cell;
            put_tile_jet(tile, view.allocation, grid_point(view, vec2(x, y)), tile_jet(reflected, uv), 0.5 - uv);
        }
    }

    // On the square's diagonal, x + y is this.
    let diagonal = i32((tile.start.x + tile.start.y + tile.size) / f32(place_u(view, 1u)) + 0.5);
    for (var half = 0u; half < 2u && is_polynomial; half++) {
        let is_second = half == 1u;
        let quartic = triangle_of(reflected.net, is_second);
        let origin = tile.start + f32(half) * tile.size;
        let rate = select(cell, -cell, is_second);
        for (var y = span.first.y; y <= span.last.y; y++) {
            let v = (f32(place_v(view, y)) - origin.y) * rate;
            let row = row_at(quartic, v);
            let end = end_of_row(view, span, y);
            let turn = clamp(diagonal + 1 - i32(y), min(i32(span.first.x), end), end);
            let first = max(select(0, turn, is_second), i32(span.first.x));
            for (var x = first + i32(lane); x < select(turn, end, is_second); x += i32(LANES)) {
                let u = (f32(place_u(view, u32(x))) - origin.x) * rate;
                let at = grid_point(view, vec2(u32(x), y));
                put_tile_jet(tile, view.allocation, at, jet_on(row, u), 0.5 - vec2(u, v));
            }
        }
    }
}

// A regular face has no crease, and is the first triangle alone.
fn draw_face(tile: Tile, allocation: Allocation, span: Span, lane: u32) {
    let quartic = first_triangle(tile.net);
    for (var y = span.first.y; y <= span.last.y; y++) {
        let v = parameter(allocation, 1u, y);
        let row = row_at(quartic, v);
        for (var x = span.first.x + lane; x <= min(span.last.x, row_end(allocation, y)); x += LANES) {
            let u = parameter(allocation, 0u, x) * select(1.0 - v, 1.0, IS_UNIFORM);
            put_tile_jet(tile, allocation, vec2(x, y), jet_on(row, u), 1.0 / 3.0 - vec2(u, v));
        }
    }
}
