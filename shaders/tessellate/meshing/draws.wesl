// Writes the arguments of a chunk's draws, once its patches have their places.

import package::tessellate::patches::chunk::allocations;
import package::tessellate::patches::patch::LINE;

// Patches that one call draws, counted from the start of the chunk.
struct DrawRange {
    first_patch: u32,
    // One past the last. Zero where the buffer is longer than the list.
    end_patch: u32,
    instances: u32,
}

struct DrawArguments {
    // Those of `draw_indexed_indirect`.
    indexed: array<u32, 5>,
    // Those of `draw_indirect`, for passes that fetch vertices themselves: three to a triangle, six to a segment.
    unindexed: array<u32, 4>,
}

var<storage> ranges: array<DrawRange>;
var<storage, read_write> arguments: array<DrawArguments>;

@compute @workgroup_size(64)
fn write_draws(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= arrayLength(&ranges) || ranges[thread.x].end_patch == 0u {
        return;
    }
    let range = ranges[thread.x];
    let last = allocations[range.end_patch - 1u];
    let first = allocations[range.first_patch].first_triangle;
    let count = last.first_triangle + last.triangles - first;
    let corners = select(3u, 6u, last.domain == LINE);
    arguments[thread.x] = DrawArguments(
        array(3u * count, range.instances, 3u * first, 0u, 0u),
        array(corners * count, range.instances, corners * first, 0u),
    );
}
