// The chunk that a stage works on, and which of its patches are dirty.

struct Dirty {
    count: u32,
    // Not filled in when every patch is dirty.
    patches: array<u32>,
}

@group(0) @binding(0) var<uniform> chunk: Chunk;
@group(0) @binding(1) var<storage> patches: array<Patch>;
@group(0) @binding(2) var<storage> allocations: array<Allocation>;
@group(0) @binding(3) var<storage> totals: Totals;
@group(0) @binding(4) var<storage> dirty: Dirty;

fn dirty_count() -> u32 {
    return select(dirty.count, chunk.patch_count, totals.reallocated != 0u);
}

// The i-th dirty patch, counted from the start of the chunk.
fn dirty_patch(i: u32) -> u32 {
    return select(dirty.patches[i], i, dirty_count() == chunk.patch_count);
}
