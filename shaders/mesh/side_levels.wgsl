// Gives each side the lowest level among the patches that share it.

@group(0) @binding(0) var<uniform> run: Run;
@group(0) @binding(1) var<storage> patches: array<Patch>;
@group(0) @binding(2) var<storage, read_write> placements: array<Placement>;

@compute @workgroup_size(64)
fn offer_levels(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= run.patch_count {
        return;
    }
    for (var side = 0u; side < side_count(placements[index].shape); side++) {
        let slot = meeting(index, side);
        if slot != NOWHERE {
            atomicMax(&meetings[slot], MAX_LEVEL - axis_level(placements[index], side));
        }
    }
}

@compute @workgroup_size(64)
fn settle_side_levels(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= run.patch_count {
        return;
    }
    var levels = placements[index].side_levels;
    for (var side = 0u; side < side_count(placements[index].shape); side++) {
        let slot = meeting(index, side);
        if slot != NOWHERE {
            levels = insertBits(levels, MAX_LEVEL - atomicLoad(&meetings[slot]), 8u * side, 8u);
        }
    }
    placements[index].side_levels = levels;
}
