// Bilinear subdivision: Catmull-Clark's connectivity, with midpoints and centroids. Each patch is its own limit.

import package::tessellate::patches::chunk::{allocations, chunk};
import package::tessellate::patches::grid::{QUAD, extent};
import package::tessellate::patches::jobs::{LANES, PATCH_BLOCKS, WORKGROUP_SIZE, block_points, has_job, take_job};
import package::tessellate::patches::output::{Jet, put_jet};
import super::tables::{controls, corners, next_slot, rings, slot_at, stepped};

fn cage_point(ring: u32) -> vec3f {
    return controls[rings[ring].centre].xyz;
}

fn patch_corners(index: u32, domain: u32) -> mat4x3f {
    let around = corners[index];
    let own = cage_point(around.rings[0]);
    if domain == QUAD {
        return mat4x3(own, cage_point(around.rings[1]), cage_point(around.rings[2]), cage_point(around.rings[3]));
    }
    let ring = rings[around.rings[0]];
    let slot = slot_at(ring, around.slots[0]);
    let before = controls[slot_at(ring, next_slot(slot)).far].xyz;
    return mat4x3(own, (own + controls[slot.far].xyz) / 2.0, stepped[slot.face_point].xyz, (own + before) / 2.0);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_bilinear(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread.x);
    let allocation = allocations[job.index];
    let p = patch_corners(chunk.first_in_batch + job.index, allocation.domain);
    let twist = (p[2] - p[3]) - (p[1] - p[0]);
    let span = block_points(job, extent(allocation));
    for (var y = span.first.y; y <= span.last.y; y++) {
        for (var x = span.first.x + job.lane; x <= span.last.x; x += LANES) {
            let t = vec2(f32(x), f32(y)) / f32(extent(allocation).x);
            let du = (p[1] - p[0]) + t.y * twist;
            let dv = (p[3] - p[0]) + t.x * twist;
            let position = p[0] + t.x * du + t.y * (p[3] - p[0]);
            put_jet(allocation, vec2(x, y), Jet(position, du, dv, vec3(0.0), twist, vec3(0.0)), 0.5 - t);
        }
    }
}
