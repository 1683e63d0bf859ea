// Planning for stages that take every dirty patch whole.

import super::chunk::{allocations, chunk, dirty_count, dirty_patch, is_reallocated};
import super::grid::extent;
import super::jobs::{PATCH_BLOCKS, add_blocks};

fn plan(index: u32) {
    add_blocks(PATCH_BLOCKS, index, 0u, extent(allocations[index]));
}

@compute @workgroup_size(64)
fn plan_vertices(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < dirty_count() {
        plan(dirty_patch(thread.x));
    }
}

// Triangles depend on levels alone.
@compute @workgroup_size(64)
fn plan_triangles(@builtin(global_invocation_id) thread: vec3u) {
    if is_reallocated() && thread.x < chunk.patch_count {
        plan(thread.x);
    }
}
