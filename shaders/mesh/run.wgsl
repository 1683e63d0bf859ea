// The run that a stage works on, and which of its patches are stale.

struct Stale {
    count: u32,
    // Not filled in when every patch is stale.
    patches: array<u32>,
}

@group(0) @binding(0) var<uniform> run: Run;
@group(0) @binding(1) var<storage> patches: array<Patch>;
@group(0) @binding(2) var<storage> placements: array<Placement>;
@group(0) @binding(3) var<storage> totals: Totals;
@group(0) @binding(4) var<storage> stale: Stale;

fn stale_count() -> u32 {
    return select(stale.count, run.patch_count, totals.relaid != 0u);
}

// The i-th stale patch, counted from the start of the run.
fn stale_patch(i: u32) -> u32 {
    return select(stale.patches[i], i, stale_count() == run.patch_count);
}
