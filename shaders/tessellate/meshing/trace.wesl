// Lists the segments along a chunk's marked sides, and writes the arguments of the draws that show them.
//
// A segment is an edge of a triangle that is drawn, so a line lies on the surface at any detail. Each draw's segments
// lie end to end, in no particular order.

import package::tessellate::patches::chunk::{allocations, chunk, patches};
import package::tessellate::patches::grid::{Allocation, IS_UNIFORM, side_segments, side_vertex};
import package::tessellate::patches::patch::SUBQUAD;
import super::segment::Segment;

struct Side {
    // The patch, counted from the start of the chunk.
    index: u32,
    side: u32,
    draw: u32,
    ink: u32,
    // Where its segments start among its draw's.
    first_segment: u32,
}

struct Counts {
    sides: u32,
    draws: u32,
}

// The arguments of `draw_indirect`. The CPU gives the instances, and clears the rest.
struct LineDraw {
    corners: atomic<u32>,
    instances: u32,
    first_corner: u32,
    first_instance: u32,
}

var<uniform> counts: Counts;
var<storage, read_write> sides: array<Side>;
var<storage, read_write> line_draws: array<LineDraw>;
var<storage, read_write> segments: array<Segment>;

// A segment is drawn as two triangles.
const CORNERS = 6u;

// At level 0 an n-gon is a fan of its corners. A subquad's first side then stands for the whole edge.
fn is_in_fan(allocation: Allocation) -> bool {
    return IS_UNIFORM && allocation.domain == SUBQUAD && allocation.level == 0u;
}

fn segment_count(side: Side) -> u32 {
    let allocation = allocations[side.index];
    if allocation.is_hidden != 0u || (is_in_fan(allocation) && side.side != 0u) {
        return 0u;
    }
    return side_segments(allocation, side.side);
}

// The subquad at the next corner of the same n-gon.
fn next_subquad(index: u32) -> u32 {
    let rank = patches[chunk.first_in_batch + index].rank;
    let is_last = index + 1u == chunk.patch_count || patches[chunk.first_in_batch + index + 1u].rank == 0u;
    return select(index + 1u, index - rank, is_last);
}

@compute @workgroup_size(64)
fn count_segments(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < counts.sides {
        let side = sides[thread.x];
        let earlier = atomicAdd(&line_draws[side.draw].corners, CORNERS * segment_count(side));
        sides[thread.x].first_segment = earlier / CORNERS;
    }
}

@compute @workgroup_size(1)
fn place_line_draws() {
    var next = 0u;
    for (var draw = 0u; draw < counts.draws; draw++) {
        line_draws[draw].first_corner = next;
        next += atomicLoad(&line_draws[draw].corners);
    }
}

@compute @workgroup_size(64)
fn write_segments(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= counts.sides {
        return;
    }
    let side = sides[thread.x];
    let allocation = allocations[side.index];
    let first = line_draws[side.draw].first_corner / CORNERS + side.first_segment;
    let count = segment_count(side);
    for (var t = 0u; t < count; t++) {
        var end = side_vertex(allocation, side.side, t + 1u);
        if is_in_fan(allocation) {
            end = allocations[next_subquad(side.index)].first_vertex;
        }
        segments[first + t] = Segment(side_vertex(allocation, side.side, t), end, side.ink);
    }
}
