// Planning for stages that take every stale patch whole.

@group(0) @binding(10) var<storage, read_write> dispatches: array<vec3u, 4>;

fn plan(index: u32) {
    add_blocks(PATCH_BLOCKS, index, 1u, extent(placements[index]));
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

@compute @workgroup_size(4)
fn size_dispatches(@builtin(local_invocation_index) list: u32) {
    let threads = atomicLoad(&jobs.counts[list]) * lanes_of(list);
    dispatches[list] = vec3((threads + 63u) / 64u, 1u, 1u);
}
