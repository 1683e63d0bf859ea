// Sorts dirty faces into regular ones, which are one polynomial each, and the rest, which are evaluated from their
// corners. Sharpness decides this too, so it is done here and not on the CPU.

import package::tessellate::patches::chunk::{allocations, chunk, dirty_count, dirty_patch};
import package::tessellate::patches::grid::{WIDTH_BITS, extent, is_cone};
import package::tessellate::patches::jobs::{
    CORNER_BLOCKS, COSTLY_BLOCKS, PATCH_BLOCKS, QUARTER_BLOCKS, REGULAR_RINGS, RINGS, add_blocks, jobs, reserve_items,
};
import package::tessellate::patches::patch::{SUBQUAD, TRIANGLE, side_count};
import super::corner::first_ring_level;
import super::ring_points::ring_depths;
import super::scheme::last_point;
import super::tables::{REGULAR, REGULAR_ONCE_STEPPED, corners, rings, stepped};
import super::tile::{CornerView, nearest_line, view_from};

// How many steps a walk takes to pass a corner's last grid point. A cone has points at half a line from its apex.
fn steps_to(view: CornerView) -> u32 {
    return WIDTH_BITS - firstLeadingBit(2u * nearest_line(view) - 1u) + u32(is_cone(view.allocation));
}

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
    let last = select(around.w, around.z, allocation.domain == TRIANGLE);
    let kinds = vec4(regularity(around.x), regularity(around.y), regularity(around.z), regularity(last));
    if allocation.domain != SUBQUAD && all(kinds == vec4(REGULAR)) {
        add_blocks(PATCH_BLOCKS, index, 0u, extent(allocation));
        return;
    }
    if is_cone(allocation) {
        add_blocks(COSTLY_BLOCKS, index, 0u, extent(allocation));
    }
    for (var corner = 0u; corner < side_count(allocation.domain); corner++) {
        let view = view_from(allocation, corner);
        let is_one_tile = allocation.domain != TRIANGLE && kinds[corner] >= REGULAR_ONCE_STEPPED;
        let size = select(last_point(view), vec2(0u), is_cone(allocation));
        add_blocks(select(CORNER_BLOCKS, QUARTER_BLOCKS, is_one_tile), index, corner, size);
        let depth = first_ring_level(allocation) + select(steps_to(view), 0u, is_one_tile) + 1u;
        if atomicMax(&ring_depths[around[corner]], depth) == 0u {
            jobs.items[reserve_items(select(RINGS, REGULAR_RINGS, is_one_tile), 1u)] = around[corner];
        }
    }
}
