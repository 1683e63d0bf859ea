// Sorts dirty faces into regular ones, which are one bicubic patch each, and the rest, which are evaluated from their
// corners. Sharpness decides this too, so it is done here and not on the CPU.

fn regularity(ring: u32) -> f32 {
    return stepped[rings[ring].centre].w;
}

@compute @workgroup_size(64)
fn plan_faces(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= dirty_count() {
        return;
    }
    let index = dirty_patch(thread.x);
    let place = allocations[index];
    let around = corners[chunk.first_in_batch + index].rings;
    let kinds = vec4(regularity(around.x), regularity(around.y), regularity(around.z), regularity(around.w));
    if place.domain == QUAD && all(kinds == vec4(REGULAR)) {
        add_blocks(PATCH_BLOCKS, index, 0u, extent(place));
        return;
    }
    for (var corner = 0u; corner < side_count(place.domain); corner++) {
        let is_one_tile = place.domain != TRIANGLE && kinds[corner] >= REGULAR_ONCE_STEPPED;
        add_blocks(select(CORNER_BLOCKS, QUARTER_BLOCKS, is_one_tile), index, corner, extent(place) / 2u);
        if atomicMax(&ring_depths[around[corner]], select(place.level, first_layer(place), is_one_tile) + 1u) == 0u {
            jobs.items[reserve_items(RINGS, 1u)] = around[corner];
        }
    }
}
