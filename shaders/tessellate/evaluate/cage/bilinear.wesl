// Bilinear subdivision: Catmull-Clark's connectivity, with midpoints and centroids. Each patch is its own limit.
// It also serves UVs and colours that are linear under another scheme, whose patches may be triangles.

import package::tessellate::patches::chunk::{allocations, chunk};
import package::tessellate::patches::grid::{Allocation, extent, is_cone, parameters, row_end};
import package::tessellate::patches::jobs::{LANES, PATCH_BLOCKS, WORKGROUP_SIZE, block_points, has_job, take_job};
import package::tessellate::patches::output::{Jet, put_jet};
import package::tessellate::patches::patch::TRIANGLE;
import super::tables::{controls, corners, rings, slot_at, stepped};
import super::touched::touched;

// Keeps a vertex, and halves its edges.
@compute @workgroup_size(64)
fn step_bilinear(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= touched.count {
        return;
    }
    let ring = rings[touched.items[thread.x]];
    stepped[ring.centre] = controls[ring.centre];
    for (var i = 0u; i < ring.size; i++) {
        let slot = slot_at(ring, i);
        stepped[slot.edge_point] = (controls[ring.centre] + controls[slot.far]) / 2.0;
    }
}

fn centre_of(ring: u32) -> vec3f {
    return stepped[rings[ring].centre].xyz;
}

// The values at the corners of a patch's square of parameters. A triangle is half of the square, or as a cone, all of it
// with the far side collapsed.
fn square_of(allocation: Allocation, around: vec4u) -> mat4x3f {
    let p = mat4x3(centre_of(around.x), centre_of(around.y), centre_of(around.z), centre_of(around.w));
    if allocation.domain != TRIANGLE {
        return p;
    }
    return mat4x3(p[0], p[1], select(p[1] + (p[2] - p[0]), p[2], is_cone(allocation)), p[2]);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_bilinear(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread);
    let allocation = allocations[job.index];
    let p = square_of(allocation, corners[chunk.first_in_batch + job.index].rings);
    let twist = (p[2] - p[3]) - (p[1] - p[0]);
    let span = block_points(job, extent(allocation));
    for (var y = span.first.y; y <= span.last.y; y++) {
        for (var x = span.first.x + job.lane; x <= min(span.last.x, row_end(allocation, y)); x += LANES) {
            let t = parameters(allocation, vec2(x, y));
            let du = (p[1] - p[0]) + t.y * twist;
            let dv = (p[3] - p[0]) + t.x * twist;
            let position = p[0] + t.x * du + t.y * (p[3] - p[0]);
            put_jet(allocation, vec2(x, y), Jet(position, du, dv, vec3(0.0), twist, vec3(0.0)), 0.5 - t);
        }
    }
}
