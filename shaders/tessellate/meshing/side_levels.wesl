// Gives each side the lowest level among the patches that share it.

import package::tessellate::patches::chunk::{allocations, chunk};
import package::tessellate::patches::grid::{MAX_LEVEL, axis_spacing, side_count};
import super::edge_slots::{NOWHERE, edge_slot, edge_slots};

@compute @workgroup_size(64)
fn offer_levels(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= chunk.patch_count {
        return;
    }
    for (var side = 0u; side < side_count(allocations[index].domain); side++) {
        let slot = edge_slot(index, side);
        if slot != NOWHERE {
            let own = MAX_LEVEL - axis_spacing(allocations[index], side);
            atomicMax(&edge_slots[slot], own.x);
            atomicMax(&edge_slots[slot + 1u], own.y);
        }
    }
}

@compute @workgroup_size(64)
fn settle_side_levels(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= chunk.patch_count {
        return;
    }
    var levels = allocations[index].side_spacings;
    for (var side = 0u; side < side_count(allocations[index].domain); side++) {
        let slot = edge_slot(index, side);
        if slot != NOWHERE {
            let lowest = MAX_LEVEL - vec2(atomicLoad(&edge_slots[slot]), atomicLoad(&edge_slots[slot + 1u]));
            levels = insertBits(levels, lowest.x | (lowest.y << 4u), 8u * side, 8u);
        }
    }
    allocations[index].side_spacings = levels;
}
