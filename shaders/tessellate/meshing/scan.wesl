// Lays a chunk's triangles end to end, in the order of its patches, by a prefix sum in two steps.

import package::tessellate::patches::chunk::{allocations, chunk};

const THREADS = 64u;
const PATCHES_PER_THREAD: u32 = 8;
const PATCHES_PER_GROUP: u32 = THREADS * PATCHES_PER_THREAD;

// The triangles of each workgroup's patches.
var<storage, read_write> group_sums: array<u32>;

var<workgroup> sums: array<u32, THREADS>;

// Places each workgroup's patches as if it were the first (Hillis and Steele, 1986).
@compute @workgroup_size(THREADS)
fn scan_groups(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let first = group.x * PATCHES_PER_GROUP + lane * PATCHES_PER_THREAD;
    let end = min(first + PATCHES_PER_THREAD, chunk.patch_count);
    var own = 0u;
    for (var i = first; i < end; i++) {
        own += allocations[i].triangles;
    }
    var so_far = own;
    for (var stride = 1u; stride < THREADS; stride *= 2u) {
        sums[lane] = so_far;
        workgroupBarrier();
        if lane >= stride {
            so_far += sums[lane - stride];
        }
        workgroupBarrier();
    }
    if lane == THREADS - 1u {
        group_sums[group.x] = so_far;
    }
    var next = so_far - own;
    for (var i = first; i < end; i++) {
        allocations[i].first_triangle = next;
        next += allocations[i].triangles;
    }
}

@compute @workgroup_size(THREADS)
fn add_earlier_groups(@builtin(global_invocation_id) thread: vec3u) {
    let first = thread.x * PATCHES_PER_THREAD;
    var earlier = chunk.first_triangle;
    for (var group = 0u; group < first / PATCHES_PER_GROUP; group++) {
        earlier += group_sums[group];
    }
    for (var i = first; i < min(first + PATCHES_PER_THREAD, chunk.patch_count); i++) {
        allocations[i].first_triangle += earlier;
    }
}
