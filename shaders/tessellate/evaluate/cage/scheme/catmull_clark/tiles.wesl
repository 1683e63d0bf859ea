// Catmull-Clark tiles: uniform bicubic B-splines, whose sides may be creases of any sharpness.
//
// A uniform cubic span is its chord, plus each end's second difference times a bump, (1 - t)^3 / 6. A sharp step
// halves that second difference and the bump's width. So sharpness s gives the bump 2^-s (1 - 2^s t)^3 / 6, and a
// fractional s blends its two neighbours, as the subdivision rules do.

import package::tessellate::evaluate::cage::creases::INFINITE;
import package::tessellate::evaluate::cage::tile::{
    CornerView, Net, Tile, grid_point, place_u, place_v, put_tile_jet, transposed, view_from,
};
import package::tessellate::patches::grid::Allocation;
import package::tessellate::patches::jobs::{LANES, Span};
import package::tessellate::patches::output::Jet;

// The bumps of the whole sharpness below and the next: how many times narrower than a smooth knot's each is, and its
// weight in the value and in the two derivatives.
struct Crease {
    rates: vec2f,
    heights: vec2f,
    slopes: vec2f,
    bends: vec2f,
}

fn prepare_crease(s: f32) -> Crease {
    let rates = f32(1u << u32(s)) * vec2(1.0, 2.0);
    let weights = select(vec2(1.0 - fract(s), fract(s)), vec2(0.0), s >= INFINITE);
    return Crease(rates, weights / (6.0 * rates), -0.5 * weights, weights * rates);
}

// The bump and its first two derivatives.
fn bump(t: f32, crease: Crease) -> vec3f {
    let x = max(1.0 - crease.rates * t, vec2(0.0));
    return vec3(dot(x * x * x, crease.heights), dot(x * x, crease.slopes), dot(x, crease.bends));
}

// A span as its start, its chord and the second differences at its two ends.
fn differences(p: mat4x3f) -> mat4x3f {
    return mat4x3(p[1], p[2] - p[1], (p[0] - p[1]) + (p[2] - p[1]), (p[1] - p[2]) + (p[3] - p[2]));
}

fn bumps(t: f32, at_start: Crease, at_end: Crease) -> mat2x3f {
    return mat2x3(bump(t, at_start), bump(1.0 - t, at_end) * vec3(1.0, -1.0, 1.0));
}

// The columns hold the point of a span, its slope and its second derivative. `span` is in differences.
fn curve_at(span: mat4x3f, t: f32, b: mat2x3f) -> mat3x3f {
    let bent = mat2x3(span[2], span[3]) * transpose(b);
    return mat3x3(span[0] + t * span[1] + bent[0], span[1] + bent[1], bent[2]);
}

// A net in differences along both axes. Each matrix runs along v.
fn column_differences(net: Net) -> Net {
    let columns = transposed(Net(differences(net[0]), differences(net[1]), differences(net[2]), differences(net[3])));
    return Net(differences(columns[0]), differences(columns[1]), differences(columns[2]), differences(columns[3]));
}

fn draw_tile(tile: Tile, view: CornerView, span: Span, lane: u32) {
    let bottom = prepare_crease(tile.creases[0]);
    let right = prepare_crease(tile.creases[1]);
    let top = prepare_crease(tile.creases[2]);
    let left = prepare_crease(tile.creases[3]);
    let cell = 1.0 / tile.size;
    let columns = column_differences(tile.net);
    for (var y = span.first.y; y <= span.last.y; y++) {
        let v = (f32(place_v(view, y)) - tile.start.y) * cell;
        let across = bumps(v, bottom, top);
        let a = curve_at(columns[0], v, across);
        let b = curve_at(columns[1], v, across);
        let c = curve_at(columns[2], v, across);
        let d = curve_at(columns[3], v, across);
        for (var x = span.first.x + lane; x <= span.last.x; x += LANES) {
            let u = (f32(place_u(view, x)) - tile.start.x) * cell;
            let along = bumps(u, left, right);
            let row = curve_at(mat4x3(a[0], b[0], c[0], d[0]), u, along);
            let slopes = curve_at(mat4x3(a[1], b[1], c[1], d[1]), u, along);
            let bends = curve_at(mat4x3(a[2], b[2], c[2], d[2]), u, along);
            let offsets = Jet(row[0], row[1], slopes[0], row[2], slopes[1], bends[0]);
            put_tile_jet(tile, view.allocation, grid_point(view, vec2(x, y)), offsets, 0.5 - vec2(u, v));
        }
    }
}

fn draw_face(tile: Tile, allocation: Allocation, span: Span, lane: u32) {
    draw_tile(tile, view_from(allocation, 0u), span, lane);
}
