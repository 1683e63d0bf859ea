// Measures each cell, and marks the strips that must be split, and those that must not be merged.

import package::tessellate::meshing::cuts::{LineList, PLACE_MASK, line_list, own_lines, own_place};
import package::tessellate::patches::chunk::{allocations, chunk};
import package::tessellate::patches::grid::{Allocation, WIDTH};
import package::tessellate::patches::jobs::{BLOCK, LANES, PATCH_BLOCKS, WORKGROUP_SIZE, has_job, take_job};
import super::deviation::deviation;
import super::round::{IS_TOLERANCE, steps_in_a_cell, this_round};
import super::sights::{fewest_strips, shape_views, sights};

// Marks on the line that starts a strip. KEEP is for the strip and the next together.
const SPLIT = PLACE_MASK + 1u;
const KEEP = 2u * SPLIT;

// Two strips become one only if every cell would then be well within bounds, so that lines do not flicker.
const MERGED_EXCESS = 0.7;

// Whether a strip and the next are the halves of one that the patch may have, and nothing has spoken against it.
fn may_merge(list: LineList, strip: u32, fewest: u32) -> bool {
    let bits = atomicLoad(&own_lines[list.first + strip]);
    let start = bits & PLACE_MASK;
    let width = own_place(list, strip + 1u) - start;
    let are_halves = (start & width) == 0u && own_place(list, strip + 2u) == start + 2u * width;
    let is_allowed = strip + 1u < list.cells && are_halves && 2u * width * fewest <= WIDTH;
    return !IS_TOLERANCE && is_allowed && (bits & KEEP) == 0u;
}

fn mark(list: LineList, strip: u32, bit: u32) {
    atomicOr(&own_lines[list.first + strip], bit);
}

fn is_at_corner(allocation: Allocation, cell: vec2u) -> bool {
    return all((cell == vec2(0u)) | (cell + 1u == allocation.cells));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn measure(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread);
    let allocation = allocations[job.index];
    let view = shape_views[sights[job.index].shape];
    let centre = sights[job.index].centre;
    let fewest = fewest_strips(job.index);
    let across_x = line_list(chunk.first_in_scene + job.index, 0u);
    let across_y = line_list(chunk.first_in_scene + job.index, 1u);
    let steps = steps_in_a_cell(allocation.cells);
    let size = steps * min(allocation.cells, vec2(1u));

    var radius = 0.0;
    var worst = 0.0;
    let start = job.block * BLOCK;
    let end = min(start + BLOCK, max(allocation.cells, vec2(1u)));
    for (var y = start.y; y < end.y; y++) {
        for (var x = start.x + job.lane; x < end.x; x += LANES) {
            let counts = this_round.corners_only == 0u || is_at_corner(allocation, vec2(x, y));
            // A bit for the cell, and for each axis along which it and the next may become one.
            let merges = vec2(may_merge(across_x, x, fewest.x), may_merge(across_y, y, fewest.y));
            var pending = u32(counts) + dot(vec2u(merges), vec2(2u, 4u));
            while pending != 0u {
                let is_merged = vec2(firstTrailingBit(pending)) == vec2(1u, 2u);
                pending &= pending - 1u;
                let found = deviation(allocation, view, steps * vec2(x, y), size << vec2u(is_merged), steps == 4u);
                var marks = vec2u(is_merged) * KEEP * u32(found.worst > MERGED_EXCESS);
                if !any(is_merged) {
                    radius = max(radius, distance(centre, found.centre) + found.radius);
                    worst = max(worst, found.worst);
                    // Doubling a cell at least doubles its excess, which often spares measuring that.
                    let is_needed = (2.0 * found.excess > vec2(MERGED_EXCESS)) | vec2(found.worst > MERGED_EXCESS);
                    let is_spared = is_needed & ((vec2(pending) & vec2(2u, 4u)) != vec2(0u));
                    pending &= ~dot(vec2u(is_spared), vec2(2u, 4u));
                    marks = vec2u(found.excess > vec2(1.0)) * SPLIT + vec2u(is_spared) * KEEP;
                }
                if marks.x != 0u {
                    mark(across_x, x, marks.x);
                }
                if marks.y != 0u {
                    mark(across_y, y, marks.y);
                }
            }
        }
    }
    atomicMax(&sights[job.index].radius, bitcast<u32>(radius));
    atomicMax(&sights[job.index].worst, bitcast<u32>(worst));
}
