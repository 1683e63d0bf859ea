// Sorts stale faces into regular ones, which are one bicubic patch each, and the rest, which are evaluated from their
// corners. Sharpness decides this too, so it is done here and not on the CPU.

@compute @workgroup_size(64)
fn plan_faces(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= stale_count() {
        return;
    }
    let index = stale_patch(thread.x);
    let place = placements[index];
    let around = corners[run.first_in_batch + index].rings;
    var is_regular = place.shape == QUAD;
    for (var corner = 0u; corner < 4u; corner++) {
        is_regular &= stepped[rings[around[corner]].centre].w != 0.0;
    }
    if is_regular {
        add_blocks(PATCH_BLOCKS, index, 1u, extent(place));
        return;
    }
    add_blocks(CORNER_BLOCKS, index, side_count(place.shape), extent(place) / 2u);
    for (var corner = 0u; corner < side_count(place.shape); corner++) {
        if atomicMax(&ring_depths[around[corner]], place.level + 1u) == 0u {
            jobs.items[reserve_items(RINGS, 1u)] = around[corner];
        }
    }
}
