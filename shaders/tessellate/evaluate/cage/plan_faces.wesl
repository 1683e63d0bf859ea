// Sorts dirty faces into regular ones, which are one bicubic patch each, and the rest, which are evaluated from their
// corners. Sharpness decides this too, so it is done here and not on the CPU.

import package::tessellate::patches::chunk::{allocations, chunk, dirty_count, dirty_patch};
import package::tessellate::patches::grid::{QUAD, TRIANGLE, extent, side_count};
import package::tessellate::patches::jobs::{
    CORNER_BLOCKS, PATCH_BLOCKS, QUARTER_BLOCKS, RINGS, add_blocks, jobs, reserve_items,
};
import super::corner::first_ring_level;
import super::ring_points::ring_depths;
import super::tables::{REGULAR, REGULAR_ONCE_STEPPED, corners, rings, stepped};

fn regularity(ring: u32) -> f32 {
    return stepped[rings[ring].centre].w;
}

@compute @workgroup_size(64)
fn plan_faces(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= dirty_count() {
        return;
    }
    let index = dirty_patch(thread.x);
    let allocation = allocations[index];
    let around = corners[chunk.first_in_batch + index].rings;
    let kinds = vec4(regularity(around.x), regularity(around.y), regularity(around.z), regularity(around.w));
    if allocation.domain == QUAD && all(kinds == vec4(REGULAR)) {
        add_blocks(PATCH_BLOCKS, index, 0u, extent(allocation));
        return;
    }
    for (var corner = 0u; corner < side_count(allocation.domain); corner++) {
        let is_one_tile = allocation.domain != TRIANGLE && kinds[corner] >= REGULAR_ONCE_STEPPED;
        add_blocks(select(CORNER_BLOCKS, QUARTER_BLOCKS, is_one_tile), index, corner, extent(allocation) / 2u);
        let depth = select(allocation.level, first_ring_level(allocation), is_one_tile) + 1u;
        if atomicMax(&ring_depths[around[corner]], depth) == 0u {
            jobs.items[reserve_items(RINGS, 1u)] = around[corner];
        }
    }
}
