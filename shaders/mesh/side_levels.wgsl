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
            let own = MAX_LEVEL - axis_spacing(placements[index], side);
            atomicMax(&meetings[slot], own.x);
            atomicMax(&meetings[slot + 1u], own.y);
        }
    }
}

@compute @workgroup_size(64)
fn settle_side_levels(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= run.patch_count {
        return;
    }
    var levels = placements[index].side_spacings;
    for (var side = 0u; side < side_count(placements[index].shape); side++) {
        let slot = meeting(index, side);
        if slot != NOWHERE {
            let lowest = MAX_LEVEL - vec2(atomicLoad(&meetings[slot]), atomicLoad(&meetings[slot + 1u]));
            levels = insertBits(levels, lowest.x | (lowest.y << 4u), 8u * side, 8u);
        }
    }
    placements[index].side_spacings = levels;
}
