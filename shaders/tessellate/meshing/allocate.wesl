// Gives each patch of a chunk its place in the page, by a prefix sum in one workgroup, and counts its triangles.

import package::tessellate::patches::chunk::{allocations, chunk, patches, totals};
import package::tessellate::patches::grid::{
    IN_FAN, LINE, SUBQUAD, TRIANGLE, axis_spacing, capacity, segments, side_count, side_spacing, unpack_edge_ref,
};

// For each draw item, its triangles that have area. Cleared beforehand.
var<storage, read_write> item_triangles: array<atomic<u32>>;

const THREADS = 64u;

// For each thread's share of the patches, its capacity.
var<workgroup> shares: array<vec2u, THREADS>;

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
    var sum = vec2(0u);
    var triangles = 0u;
    for (var i = first; i < end; i++) {
        sum += capacity(allocations[i].domain, allocations[i].level);
        triangles += triangles_with_area(i);
        let item = patches[chunk.first_in_batch + i].item;
        if i + 1u == end || patches[chunk.first_in_batch + i + 1u].item != item {
            atomicAdd(&item_triangles[item], triangles);
            triangles = 0u;
        }
    }
    shares[thread] = sum;
    let start = select(totals.used, vec2(0u), chunk.opens_page != 0u);
    workgroupBarrier();
    storageBarrier();

    var next = start;
    for (var earlier = 0u; earlier < thread; earlier++) {
        next += shares[earlier];
    }
    if thread == THREADS - 1u {
        totals.used = next + sum;
    }
    for (var i = first; i < end; i++) {
        allocations[i].first_vertex = next.x;
        allocations[i].first_triangle = next.y;
        next += capacity(allocations[i].domain, allocations[i].level);
    }
}
