// Gives each vertex the draw item of its patch, by which a render pass finds its transform and its material.

import package::tessellate::patches::chunk::{allocations, chunk, patches};
import package::tessellate::patches::grid::{NO_VERTEX, extent, row_end, vertex_index};
import package::tessellate::patches::jobs::{LANES, PATCH_BLOCKS, block_points, has_job, take_job};

var<storage, read_write> vertex_items: array<u32>;

@compute @workgroup_size(64)
fn write_items(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread);
    let allocation = allocations[job.index];
    let item = patches[chunk.first_in_batch + job.index].item;
    let span = block_points(job, extent(allocation));
    for (var y = span.first.y; y <= span.last.y; y++) {
        for (var x = span.first.x + job.lane; x <= min(span.last.x, row_end(allocation, y)); x += LANES) {
            let index = vertex_index(allocation, vec2(x, y));
            if index != NO_VERTEX {
                vertex_items[index] = item;
            }
        }
    }
}
