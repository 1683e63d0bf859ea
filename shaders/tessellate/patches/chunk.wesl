// The chunk that a stage works on, and which of its patches are dirty.

import super::grid::Allocation;
import super::patch::Patch;

// Patches of one batch that go to one page.
struct Chunk {
    first_in_scene: u32,
    first_in_batch: u32,
    patch_count: u32,
    // Where its triangles start in the page.
    first_triangle: u32,
}

struct Dirty {
    count: atomic<u32>,
    // Need not be filled in when every patch is dirty.
    patches: array<u32>,
}

var<uniform> chunk: Chunk;
var<storage> patches: array<Patch>;
var<storage, read_write> allocations: array<Allocation>;
var<storage, read_write> dirty: Dirty;

fn dirty_count() -> u32 {
    return atomicLoad(&dirty.count);
}

// The i-th dirty patch, counted from the start of the chunk.
fn dirty_patch(i: u32) -> u32 {
    return select(dirty.patches[i], i, dirty_count() == chunk.patch_count);
}

fn mark_dirty(index: u32) {
    dirty.patches[atomicAdd(&dirty.count, 1u)] = index;
}
