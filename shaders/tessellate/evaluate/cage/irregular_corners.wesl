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
import package::tessellate::patches::grid::{Allocation, IS_UNIFORM};
import package::tessellate::patches::jobs::{CORNER_BLOCKS, Job, Span, WORKGROUP_SIZE, block_points, has_job, take_job};
import super::cage_vertices::{is_at_vertex, put_cage_vertex};
import super::corner::{Corner, corner_of};
import super::scheme::{HAS_FACE_POINTS, draw_tile, last_point};
import super::tile::{last_point_within, nearest_line, place_u, place_v, view_from};
import super::walk::{first_square, next_square, split, tile_of};

fn walk_to_corner(job: Job, allocation: Allocation, corner: Corner) {
    let view = view_from(allocation, job.corner);
    let wanted = block_points(job, last_point(view));
    let nearest = max(max(place_u(view, wanted.first.x), place_v(view, wanted.first.y)), nearest_line(view));
    var square = first_square(job, allocation, corner);
    var outer = wanted.last;
    while square.size >= f32(nearest) {
        let fine = split(square, corner);
        let inner = last_point_within(view, vec2(u32(square.size / 2.0)));
        for (var quarter = 1u; quarter < 4u; quarter++) {
            let second = vec2((quarter & 1u) != 0u, quarter >= 2u);
            let first = max(wanted.first, select(vec2(0u), inner + 1u, second));
            let last = select(min(inner, outer), outer, second);
            if all(first <= last) {
                draw_tile(tile_of(square, fine, second), view, Span(first, last), job.lane);
            }
        }
        square = next_square(square, fine);
        outer = min(inner, outer);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_irregular_corners(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(CORNER_BLOCKS, thread) {
        return;
    }
    let job = take_job(CORNER_BLOCKS, thread);
    let allocation = allocations[job.index];
    let corner = corner_of(job, allocation, 0u);
    // A cone's lines do not run along the tiles, so `cones.wesl` walks for each of its points.
    if IS_UNIFORM || HAS_FACE_POINTS {
        walk_to_corner(job, allocation, corner);
    }
    if is_at_vertex(job) {
        put_cage_vertex(job, allocation, corner);
    }
}
