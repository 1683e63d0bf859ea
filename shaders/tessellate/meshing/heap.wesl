// Finds room in a page for the vertices of adaptive grids, so that a patch which has not changed is left alone.
//
// A grid that outgrows its room takes new room from the top of the heap. When that runs out, every grid is placed and
// evaluated afresh, which closes the gaps.

import package::tessellate::patches::chunk::{allocations, chunk, mark_dirty};
import package::tessellate::patches::grid::{Allocation, MAX_LEVEL, adaptive_vertices};
import package::tessellate::patches::jobs::BLOCK;
import package::tessellate::patches::patch::SUBQUAD;
import super::cuts::{EDITED, HIDDEN, RECUT, cuts};
import super::totals::{note_new_triangles, totals};

struct Heap {
    capacity: u32,
    top: atomic<u32>,
    // The top while every grid is being placed afresh.
    fresh_top: atomic<u32>,
}

var<storage, read_write> heap: Heap;

// How many vertices an adaptive grid needs room for. That must also cover its lines, and its share of a list of jobs.
fn room_needed(allocation: Allocation) -> u32 {
    let gaps = allocation.gaps;
    return max(adaptive_vertices(allocation), gaps.x + gaps.y + 2u + gaps.x * gaps.y / BLOCK);
}

@compute @workgroup_size(64)
fn claim_room(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= chunk.patch_count || allocations[thread.x].is_recut == 0u {
        return;
    }
    let allocation = allocations[thread.x];
    let cell_bits = firstLeadingBit(2u * max(allocation.cells.x, allocation.cells.y) - 1u);
    allocations[thread.x].level = min(cell_bits + u32(allocation.domain == SUBQUAD), MAX_LEVEL);
    let room = room_needed(allocation);
    if room > allocation.room {
        allocations[thread.x].room = room;
        allocations[thread.x].first_vertex = atomicAdd(&heap.top, room);
    }
}

// Lists the patches that must be evaluated.
@compute @workgroup_size(64)
fn place_grids(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= chunk.patch_count {
        return;
    }
    let allocation = &allocations[thread.x];
    let is_full = atomicLoad(&heap.top) > heap.capacity;
    if is_full {
        (*allocation).room = room_needed(*allocation);
        (*allocation).first_vertex = atomicAdd(&heap.fresh_top, (*allocation).room);
    }
    let has_room = (*allocation).first_vertex + (*allocation).room <= heap.capacity;
    if !has_room {
        atomicStore(&totals.has_overflowed, 1u);
    }

    let state = cuts[chunk.first_in_scene + thread.x].state;
    let has_new_grid = is_full || (*allocation).is_recut != 0u;
    if has_room && (has_new_grid || (state & EDITED) != 0u) {
        mark_dirty(thread.x);
    }
    let is_hidden = u32((state & HIDDEN) != 0u || !has_room);
    if has_new_grid || is_hidden != (*allocation).is_hidden {
        note_new_triangles();
    }
    (*allocation).is_recut = 0u;
    (*allocation).is_hidden = is_hidden;
    cuts[chunk.first_in_scene + thread.x].state = state & ~(RECUT | (RECUT << 1u) | EDITED);
}

@compute @workgroup_size(1)
fn settle_heap() {
    if atomicLoad(&heap.top) > heap.capacity {
        atomicStore(&heap.top, atomicExchange(&heap.fresh_top, 0u));
    }
}
