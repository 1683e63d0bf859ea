// The chunk that a stage works on, and which of its patches are dirty.

import super::grid::{Allocation, Patch};

// Patches of one batch that go to one page.
struct Chunk {
    first_in_model: u32,
    first_in_batch: u32,
    patch_count: u32,
    opens_page: u32,
}

// Counts over all the chunks of a layout.
struct Totals {
    // Nonzero when levels have changed, so that every patch must be built again.
    reallocated: atomic<u32>,
    // For a view that its pages cannot hold: the bits of how many times more it needs above the lowest levels.
    shortfall: atomic<u32>,
    // How much of the page that is being filled is taken.
    used: vec2u,
    // For a view: by how many steps the budget has lowered every desired level, and a bit for each level in use.
    bias: atomic<u32>,
    levels: atomic<u32>,
}

struct Dirty {
    count: u32,
    // Not filled in when every patch is dirty.
    patches: array<u32>,
}

var<uniform> chunk: Chunk;
var<storage> patches: array<Patch>;
var<storage, read_write> allocations: array<Allocation>;
var<storage, read_write> totals: Totals;
var<storage> dirty: Dirty;

fn is_reallocated() -> bool {
    return atomicLoad(&totals.reallocated) != 0u;
}

fn dirty_count() -> u32 {
    return select(dirty.count, chunk.patch_count, is_reallocated());
}

// The i-th dirty patch, counted from the start of the chunk.
fn dirty_patch(i: u32) -> u32 {
    return select(dirty.patches[i], i, dirty_count() == chunk.patch_count);
}
