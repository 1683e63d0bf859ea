// Planning for stages that take every stale patch whole.

fn plan(index: u32) {
    add_blocks(PATCH_BLOCKS, index, 0u, extent(placements[index]));
}

@compute @workgroup_size(64)
fn plan_vertices(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < stale_count() {
        plan(stale_patch(thread.x));
    }
}

// Triangles depend on levels alone.
@compute @workgroup_size(64)
fn plan_triangles(@builtin(global_invocation_id) thread: vec3u) {
    if totals.relaid != 0u && thread.x < run.patch_count {
        plan(thread.x);
    }
}
