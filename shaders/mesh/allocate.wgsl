// Gives each patch of a chunk its place in the page, by a prefix sum in one workgroup, and writes the chunk's draw calls.

struct Draws {
    // The arguments of `draw_indexed_indirect`.
    surface: array<u32, 5>,
    // Those of `draw_indirect`, for passes that fetch vertices themselves: three to a triangle, six to a segment.
    unindexed: array<u32, 4>,
}

@group(0) @binding(0) var<uniform> chunk: Chunk;
@group(0) @binding(1) var<storage> patches: array<Patch>;
@group(0) @binding(2) var<storage, read_write> allocations: array<Allocation>;
@group(0) @binding(3) var<storage, read_write> totals: Totals;
@group(0) @binding(10) var<storage, read_write> draws: Draws;

const THREADS = 64u;

// For each thread's share: vertices, room for triangles, and triangles that have area.
var<workgroup> shares: array<vec3u, THREADS>;

// Each vertex that a side gives up takes a triangle with it, and a collapsed side loses them all.
fn triangles_with_area(index: u32) -> u32 {
    let place = allocations[index];
    let outline = patches[chunk.first_in_batch + index];
    let along = vec2(segments(place.domain, axis_spacing(place, 0u)), segments(place.domain, axis_spacing(place, 1u)));
    var count = along.x * along.y * select(2u, 1u, place.domain == TRIANGLE);
    for (var side = 0u; side < side_count(place.domain); side++) {
        let edge_ref = unpack_edge_ref(outline.sides[side]);
        let kept = select(segments(place.domain, side_spacing(place, side)), 0u, edge_ref.start == edge_ref.end);
        count -= min(along[side % 2u] - kept, count);
    }
    let in_fan = u32((outline.flags & IN_FAN) != 0u);
    return select(select(count, in_fan, place.domain == SUBQUAD && place.level == 0u), 0u, place.domain == LINE);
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
