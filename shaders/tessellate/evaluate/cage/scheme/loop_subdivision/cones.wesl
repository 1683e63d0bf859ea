// Evaluates the adaptive grid of an irregular Loop face. Each point walks towards the corner that it is nearest to.

import package::tessellate::evaluate::cage::corner::corner_of;
import package::tessellate::evaluate::cage::tile::{FineNet, put_tile_jet};
import package::tessellate::evaluate::cage::walk::{first_square, next_square, split, tile_of};
import package::tessellate::patches::chunk::allocations;
import package::tessellate::patches::grid::{Allocation, WIDTH, parameters};
import package::tessellate::patches::jobs::{COSTLY_BLOCKS, Job, WORKGROUP_SIZE, has_job, take_job};
import package::tessellate::patches::points::{first_point, is_done, next_point};
import super::tiles::{reflect_tile, tile_jet};

// `place` is from the job's corner, and is not that corner itself.
fn walk_to_point(job: Job, allocation: Allocation, at: vec2u, place: vec2f) {
    let corner = corner_of(job, allocation, 0u);
    var square = first_square(job, allocation, corner);
    var fine: FineNet;
    loop {
        fine = split(square, corner);
        if any(place > vec2(square.size / 2.0)) {
            break;
        }
        square = next_square(square, fine);
    }
    let tile = tile_of(square, fine, place > vec2(square.size / 2.0));
    let uv = (place - tile.start) / tile.size;
    put_tile_jet(tile, allocation, at, tile_jet(reflect_tile(tile), uv), 0.5 - uv);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_cones(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(COSTLY_BLOCKS, thread) {
        return;
    }
    var job = take_job(COSTLY_BLOCKS, thread);
    let allocation = allocations[job.index];
    for (var point = first_point(job, allocation); !is_done(point); point = next_point(allocation, point)) {
        let t = parameters(allocation, point.at);
        let weights = f32(WIDTH) * vec3(vec2(1.0 - t.x, t.x) * (1.0 - t.y), t.y);
        job.corner = select(u32(weights.y > weights.x), 2u, weights.z > max(weights.x, weights.y));
        let place = select(select(weights.yz, weights.zx, job.corner == 1u), weights.xy, job.corner == 2u);
        if any(place > vec2(0.0)) {
            walk_to_point(job, allocation, point.at, place);
        }
    }
}
