// Gives each patch that is awake a grid of samples: its own lines, and more between them. The patch's evaluator then
// fills that like any other grid, so what measures it serves every scheme and every spline.

import package::tessellate::meshing::cuts::{cuts, line_list, own_place};
import package::tessellate::patches::chunk::{allocations, chunk, dirty_count, dirty_patch, mark_dirty};
import package::tessellate::patches::grid::{line_index, lines, pack_line, sample_index};
import package::tessellate::patches::jobs::{PATCH_BLOCKS, add_blocks};
import package::tessellate::patches::output::vertices;
import super::round::{LARGE_GRID, progress, samples_needed, steps_in_a_cell, this_round};
import super::sights::{AWAKE, SAMPLED, sights};

const MOST_LARGE_GRIDS = 128u;

// A patch that finds no room waits for the next round.
@compute @workgroup_size(64)
fn place_samples(@builtin(global_invocation_id) thread: vec3u) {
    let in_scene = chunk.first_in_scene + thread.x;
    if thread.x >= chunk.patch_count || (cuts[in_scene].state & AWAKE) == 0u {
        return;
    }
    let cells = cuts[in_scene].cells;
    let needed = samples_needed(cells);
    if needed > LARGE_GRID && atomicAdd(&progress[this_round.batch].large_grids, 1u) >= MOST_LARGE_GRIDS {
        return;
    }
    let first = atomicAdd(&progress[this_round.batch].samples_taken, needed);
    if first + needed <= this_round.samples {
        allocations[thread.x].first_vertex = first;
        allocations[thread.x].cells = cells;
        allocations[thread.x].gaps = steps_in_a_cell(cells) * cells;
        cuts[in_scene].state |= SAMPLED;
        mark_dirty(thread.x);
    }
}

// A thread takes one axis of one patch.
@compute @workgroup_size(64)
fn write_sample_lines(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x / 2u >= dirty_count() {
        return;
    }
    let index = dirty_patch(thread.x / 2u);
    let axis = thread.x % 2u;
    let allocation = allocations[index];
    let list = line_list(chunk.first_in_scene + index, axis);
    let step_bits = firstTrailingBit(steps_in_a_cell(allocation.cells));
    let first = line_index(allocation, axis, 0u);
    lines[first] = pack_line(0u, 0u, vec3(0u));
    var start = 0u;
    for (var strip = 0u; strip < list.cells; strip++) {
        let width = own_place(list, strip + 1u) - start;
        for (var step = 1u; step <= 1u << step_bits; step++) {
            lines[first + (strip << step_bits) + step] = pack_line(start + ((step * width) >> step_bits), 0u, vec3(0u));
        }
        start += width;
    }
}

// Starts each patch's sphere at its middle sample, and lists its cells.
@compute @workgroup_size(64)
fn plan_measuring(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < dirty_count() {
        let index = dirty_patch(thread.x);
        let allocation = allocations[index];
        sights[index].centre = vertices[sample_index(allocation, allocation.gaps / 2u)].position;
        atomicStore(&sights[index].radius, 0u);
        atomicStore(&sights[index].worst, 0u);
        sights[index].travel = 0.0;
        sights[index].drift = 0.0;
        add_blocks(PATCH_BLOCKS, index, 0u, allocation.cells);
    }
}
