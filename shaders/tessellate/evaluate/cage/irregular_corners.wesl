// Evaluates the part of a face at an irregular corner: an extraordinary vertex, or one where creases meet or end.
//
// Why. The surface there is no one polynomial, but infinitely many that shrink towards the vertex. Stam (1998, "Exact
// evaluation of Catmull-Clark subdivision surfaces at arbitrary parameter values") jumps to the one that holds a point,
// by powers of the subdivision matrix's eigenvalues. That needs a matrix that is the same at every step, which a
// semi-sharp crease breaks. Nießner and others (2012, "Feature-adaptive GPU rendering of Catmull-Clark subdivision
// surfaces") subdivide only round the vertex, and draw what becomes regular as patches, but from tables that are built
// for one set of sharpnesses. This stage takes those same steps with no tables, so sharpness is only data.
//
// How. A step splits the square at the corner in four. Three of those are tiles, which have a closed form, and at most
// one side on a cage edge. The fourth is the square at the corner again, and is split in turn until no grid point is
// left but the corner itself, which takes the limit of its ring (`cage_vertices.wesl`). So no point is approximated.
//
//     v
//     +-------+-------+
//     |       |       |
//     |   1   |   1   |      The tiles that steps 1 and 2 draw.
//     +---+---+-------+      The corner is at o.
//     | 2 | 2 |       |
//     +---+---+   1   |
//     |   | 2 |       |
//     o---+---+-------+ u
//
// Only three points of the net at each step depend on the vertex's valence: the corner, and its two neighbours outside
// the face. They come from the ring, which `rings.wesl` has refined once for all its faces. The rest follow from the
// regular rules, so the net has a fixed size and stays in registers.

import package::tessellate::patches::chunk::allocations;
import package::tessellate::patches::grid::{Allocation, extent};
import package::tessellate::patches::jobs::{CORNER_BLOCKS, Job, Span, WORKGROUP_SIZE, block_points, has_job, take_job};
import super::cage_vertices::put_cage_vertex;
import super::corner::{Corner, centre_at, corner_of, edge_point, edge_sharpness_at, first_ring_level, scale_of, shift};
import super::creases::decayed;
import super::scheme::{draw_tile, gather_net, last_point, refine_net, set_neighbours};
import super::tile::{FineNet, Five, Net, Tile, view_from};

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

fn walk_to_corner(job: Job, allocation: Allocation, corner: Corner) {
    var size = extent(allocation).x / 2u;
    let view = view_from(allocation, job.corner);
    let wanted = block_points(job, last_point(view, size));
    let next = corner_of(job, allocation, 1u);

    var level = first_ring_level(allocation);
    // Along u, along v, and on the next corner's side, which only a triangle's first square reaches.
    var creases = vec3(
        edge_sharpness_at(corner, level, corner.u),
        edge_sharpness_at(corner, level, corner.v),
        edge_sharpness_at(next, level, next.u),
    );
    var net = gather_net(job, allocation, corner, level);
    var origin = centre_at(corner, level);
    var scale = scale_of(level);
    while size >= max(max(wanted.first.x, wanted.first.y), 1u) {
        var fine = refine_net(net, creases);
        creases = vec3(decayed(creases.x, 1u), decayed(creases.y, 1u), 0.0);
        level++;
        let centre = shift(corner, level);
        fine[1][1] = centre;
        set_neighbours(
            &fine,
            centre + edge_point(corner, level, corner.before_u) / 2.0,
            centre + edge_point(corner, level, corner.after_v) / 2.0,
        );

        for (var square = 1u; square < 4u; square++) {
            let second = vec2((square & 1u) != 0u, square >= 2u);
            let first = max(wanted.first, select(vec2(0u), vec2(size / 2u + 1u), second));
            let last = min(wanted.last, select(vec2(size / 2u), vec2(size), second));
            let sides = vec4(select(creases.x, 0.0, second.y), 0.0, 0.0, select(creases.y, 0.0, second.x));
            let width = f32(size) / 2.0;
            let tile = Tile(window(fine, second), origin, scale, sides, vec2f(second) * width, width);
            if all(first <= last) {
                draw_tile(tile, view, Span(first, last), job.lane);
            }
        }

        net = recentre(window(fine, vec2(false)), centre);
        origin += scale * centre;
        scale /= 2.0;
        size /= 2u;
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_irregular_corners(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(CORNER_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(CORNER_BLOCKS, thread.x);
    let allocation = allocations[job.index];
    let corner = corner_of(job, allocation, 0u);
    walk_to_corner(job, allocation, corner);
    if all(job.block == vec2(0u)) && job.lane == 0u {
        put_cage_vertex(job, allocation, corner);
    }
}
