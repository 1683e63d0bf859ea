// Planning for stages that take every dirty patch whole.

import super::chunk::{allocations, dirty_count, dirty_patch};
import super::grid::extent;
import super::jobs::{PATCH_BLOCKS, add_blocks};

@compute @workgroup_size(64)
fn plan_vertices(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < dirty_count() {
        let index = dirty_patch(thread.x);
        add_blocks(PATCH_BLOCKS, index, 0u, extent(allocations[index]));
    }
}
