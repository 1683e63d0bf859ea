// Gives each patch of a chunk its place in the page, by a prefix sum in one workgroup, and writes the chunk's draws.

import package::tessellate::patches::chunk::{allocations, chunk, patches, totals};
import package::tessellate::patches::grid::{
    IN_FAN, LINE, SUBQUAD, TRIANGLE, axis_spacing, capacity, segments, side_count, side_spacing, unpack_edge_ref,
};

struct Draws {
    // The arguments of `draw_indexed_indirect`.
    surface: array<u32, 5>,
    // Those of `draw_indirect`, for passes that fetch vertices themselves: three to a triangle, six to a segment.
    unindexed: array<u32, 4>,
}

var<storage, read_write> draws: Draws;

const THREADS = 64u;

// For each thread's share: vertices, capacity for triangles, and triangles that have area.
var<workgroup> shares: array<vec3u, THREADS>;

// Each vertex that a side gives up takes a triangle with it, and a collapsed side loses them all.
fn triangles_with_area(index: u32) -> u32 {
    let allocation = allocations[index];
    let in_batch = chunk.first_in_batch + index;
    let along = vec2(
        segments(allocation.domain, axis_spacing(allocation, 0u)),
        segments(allocation.domain, axis_spacing(allocation, 1u)),
    );
    var count = along.x * along.y * select(2u, 1u, allocation.domain == TRIANGLE);
    for (var side = 0u; side < side_count(allocation.domain); side++) {
        let edge_ref = unpack_edge_ref(patches[in_batch].sides[side]);
        let is_collapsed = edge_ref.start == edge_ref.end;
        let kept = select(segments(allocation.domain, side_spacing(allocation, side)), 0u, is_collapsed);
        count -= min(along[side % 2u] - kept, count);
    }
    let in_fan = u32((patches[in_batch].flags & IN_FAN) != 0u);
    let of_surface = select(count, in_fan, allocation.domain == SUBQUAD && allocation.level == 0u);
    return select(of_surface, 0u, allocation.domain == LINE);
}

@compute @workgroup_size(THREADS)
fn allocate(@builtin(local_invocation_index) thread: u32) {
    let share = (chunk.patch_count + THREADS - 1u) / THREADS;
    let first = thread * share;
    let end = min(first + share, chunk.patch_count);
    var sum = vec3(0u);
    for (var i = first; i < end; i++) {
        sum += vec3(capacity(allocations[i].domain, allocations[i].level), triangles_with_area(i));
    }
    shares[thread] = sum;
    let start = select(totals.used, vec2(0u), chunk.opens_page != 0u);
    workgroupBarrier();
    storageBarrier();

    var next = vec3(start, 0u);
    for (var earlier = 0u; earlier < thread; earlier++) {
        next += shares[earlier];
    }
    if thread == THREADS - 1u {
        let all = next + sum;
        let count = all.y - start.y;
        let corners = select(3u, 6u, allocations[0].domain == LINE);
        draws = Draws(array(3u * count, 1u, 3u * start.y, 0u, 0u), array(corners * count, 1u, corners * start.y, 0u));
        totals.used = all.xy;
        totals.triangles += all.z;
    }
    for (var i = first; i < end; i++) {
        allocations[i].first_vertex = next.x;
        allocations[i].first_triangle = next.y;
        next += vec3(capacity(allocations[i].domain, allocations[i].level), 0u);
    }
}
