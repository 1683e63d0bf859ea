// Catmull-Clark tiles: uniform bicubic B-splines, whose sides may be creases of any sharpness.
//
// A uniform cubic span is its chord, plus each end's second difference times a bump, (1 - t)^3 / 6. A sharp step
// halves that second difference and the bump's width. So sharpness s gives the bump 2^-s (1 - 2^s t)^3 / 6, and a
// fractional s blends its two neighbours, as the subdivision rules do.

import package::tessellate::evaluate::cage::creases::INFINITE;
import package::tessellate::evaluate::cage::tile::{
    CornerView, Net, Tile, grid_point, place_u, place_v, put_tile_jet, view_from,
};
import package::tessellate::patches::grid::Allocation;
import package::tessellate::patches::jobs::{LANES, Span};
import package::tessellate::patches::output::Jet;

// The bump and its first two derivatives, for a crease that is `rate` = 2^s times narrower than a smooth knot.
fn narrow_bump(t: f32, rate: f32, width: f32) -> vec3f {
    let x = max(1.0 - rate * t, 0.0);
    return vec3(x * x * x * width / 6.0, -0.5 * x * x, x * rate);
}

// The rate and width of the sharpness below, and the weights of that bump and the next.
fn prepare_crease(s: f32) -> vec4f {
    let rate = f32(1u << u32(s));
    return vec4(rate, 1.0 / rate, select(vec2(1.0 - fract(s), fract(s)), vec2(0.0), s >= INFINITE));
}

fn bump(t: f32, crease: vec4f) -> vec3f {
    return crease.z * narrow_bump(t, crease.x, crease.y) + crease.w * narrow_bump(t, 2.0 * crease.x, 0.5 * crease.y);
}

// The columns hold the four basis functions, their slopes and their second derivatives.
fn basis(t: f32, at_start: vec4f, at_end: vec4f) -> mat3x4f {
    let a = bump(t, at_start);
    let b = bump(1.0 - t, at_end) * vec3(1.0, -1.0, 1.0);
    return transpose(mat4x3(a, vec3(1.0 - t, -1.0, 0.0) - 2.0 * a + b, vec3(t, 1.0, 0.0) + a - 2.0 * b, b));
}

fn blend_rows(net: Net, w: vec4f) -> mat4x3f {
    return net[0] * w.x + net[1] * w.y + net[2] * w.z + net[3] * w.w;
}

fn draw_tile(tile: Tile, view: CornerView, span: Span, lane: u32) {
    let bottom = prepare_crease(tile.creases[0]);
    let right = prepare_crease(tile.creases[1]);
    let top = prepare_crease(tile.creases[2]);
    let left = prepare_crease(tile.creases[3]);
    let cell = 1.0 / tile.size;
    for (var y = span.first.y; y <= span.last.y; y++) {
        let v = (f32(place_v(view, y)) - tile.start.y) * cell;
        let across = basis(v, bottom, top);
        let row = blend_rows(tile.net, across[0]);
        let slopes = blend_rows(tile.net, across[1]);
        let bends = blend_rows(tile.net, across[2]);
        for (var x = span.first.x + lane; x <= span.last.x; x += LANES) {
            let u = (f32(place_u(view, x)) - tile.start.x) * cell;
            let b = basis(u, left, right);
            let offsets = Jet(row * b[0], row * b[1], slopes * b[0], row * b[2], slopes * b[1], bends * b[0]);
            put_tile_jet(tile, view.allocation, grid_point(view, vec2(x, y)), offsets, 0.5 - vec2(u, v));
        }
    }
}

fn draw_face(tile: Tile, allocation: Allocation, span: Span, lane: u32) {
    draw_tile(tile, view_from(allocation, 0u), span, lane);
}
