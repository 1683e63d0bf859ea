// The steps of a walk towards one corner of a face. `irregular_corners.wesl` explains the method.

import package::tessellate::patches::grid::{Allocation, WIDTH};
import package::tessellate::patches::jobs::Job;
import super::corner::{Corner, centre_at, corner_of, edge_point, edge_sharpness_at, first_ring_level, scale_of, shift};
import super::creases::decayed;
import super::scheme::{gather_net, refine_net, set_neighbours};
import super::tile::{FineNet, Five, Net, Tile};

// The square at the corner.
struct Square {
    // Offsets from `origin`, in units of `scale`.
    net: Net,
    origin: vec3f,
    scale: f32,
    // Along u, along v, and on the next corner's side, which only a triangle's first square reaches.
    creases: vec3f,
    // That of the corner's ring.
    level: u32,
    // Its width, as a place on the grid.
    size: f32,
}

fn first_square(job: Job, allocation: Allocation, corner: Corner) -> Square {
    let next = corner_of(job, allocation, 1u);
    let level = first_ring_level(allocation);
    let creases = vec3(
        edge_sharpness_at(corner, level, corner.u),
        edge_sharpness_at(corner, level, corner.v),
        edge_sharpness_at(next, level, next.u),
    );
    let net = gather_net(job, allocation, corner, level);
    return Square(net, centre_at(corner, level), scale_of(level), creases, level, f32(WIDTH / 2u));
}

// The square's net after one step.
fn split(square: Square, corner: Corner) -> FineNet {
    var fine = refine_net(square.net, square.creases);
    let level = square.level + 1u;
    let centre = shift(corner, level);
    fine[1][1] = centre;
    set_neighbours(
        &fine,
        centre + edge_point(corner, level, corner.before_u) / 2.0,
        centre + edge_point(corner, level, corner.after_v) / 2.0,
    );
    return fine;
}

fn four_of(row: Five, second: bool) -> mat4x3f {
    return mat4x3(
        select(row[0], row[1], second),
        select(row[1], row[2], second),
        select(row[2], row[3], second),
        select(row[3], row[4], second),
    );
}

fn row_of(low: Five, high: Five, second: vec2<bool>) -> mat4x3f {
    let a = four_of(low, second.x);
    let b = four_of(high, second.x);
    return mat4x3(
        select(a[0], b[0], second.y),
        select(a[1], b[1], second.y),
        select(a[2], b[2], second.y),
        select(a[3], b[3], second.y),
    );
}

// The net of one of the four squares, by whether it is the second along u and along v.
fn window(fine: FineNet, second: vec2<bool>) -> Net {
    return Net(
        row_of(fine[0], fine[1], second),
        row_of(fine[1], fine[2], second),
        row_of(fine[2], fine[3], second),
        row_of(fine[3], fine[4], second),
    );
}

// Measures a net from a new centre, in units half as long.
fn recentre(net: Net, centre: vec3f) -> Net {
    let c = mat4x3(centre, centre, centre, centre);
    return Net((net[0] - c) * 2.0, (net[1] - c) * 2.0, (net[2] - c) * 2.0, (net[3] - c) * 2.0);
}

// One of the three quarters that do not touch the corner.
fn tile_of(square: Square, fine: FineNet, second: vec2<bool>) -> Tile {
    let creases = select(vec2(decayed(square.creases.x, 1u), decayed(square.creases.y, 1u)), vec2(0.0), second.yx);
    let width = square.size / 2.0;
    let sides = vec4(creases.x, 0.0, 0.0, creases.y);
    return Tile(window(fine, second), square.origin, square.scale, sides, vec2f(second) * width, width);
}

// The fourth.
fn next_square(square: Square, fine: FineNet) -> Square {
    let centre = fine[1][1];
    return Square(
        recentre(window(fine, vec2(false)), centre),
        square.origin + square.scale * centre,
        square.scale / 2.0,
        vec3(decayed(square.creases.x, 1u), decayed(square.creases.y, 1u), 0.0),
        square.level + 1u,
        square.size / 2.0,
    );
}
