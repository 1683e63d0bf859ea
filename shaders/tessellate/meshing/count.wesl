// Counts each patch's triangles.

import package::tessellate::patches::chunk::{allocations, chunk, patches};
import package::tessellate::patches::grid::{
    Allocation, IS_UNIFORM, adaptive_vertices, extent, rim_segments, side_segments, sum,
};
import package::tessellate::patches::patch::{IN_FAN, LINE, SUBQUAD, TRIANGLE, is_collapsed, side_count};
import super::totals::totals;

// For each draw item, its triangles that have area. Cleared beforehand.
var<storage, read_write> item_triangles: array<atomic<u32>>;

// A segment of a line takes the place of a triangle.
fn triangles_of(allocation: Allocation) -> u32 {
    let last = extent(allocation);
    if allocation.domain == LINE {
        return last.x;
    }
    if IS_UNIFORM {
        return last.x * last.y * select(2u, 1u, allocation.domain == TRIANGLE);
    }
    // By Euler's formula, from the vertices on the rim and those inside.
    return sum(rim_segments(allocation)) + 2u * (allocation.cells.x - 1u) * (allocation.cells.y - 1u) - 2u;
}

fn vertices_of(allocation: Allocation) -> u32 {
    return select(adaptive_vertices(allocation), allocation.room, IS_UNIFORM);
}

// Each segment of a collapsed side takes a triangle with it.
fn triangles_with_area(index: u32, allocation: Allocation) -> u32 {
    let in_batch = chunk.first_in_batch + index;
    var count = triangles_of(allocation);
    for (var side = 0u; side < side_count(allocation.domain); side++) {
        count -= min(side_segments(allocation, side) * u32(is_collapsed(patches[in_batch].sides[side])), count);
    }
    let in_fan = u32((patches[in_batch].flags & IN_FAN) != 0u);
    let of_surface = select(count, in_fan, IS_UNIFORM && allocation.domain == SUBQUAD && allocation.level == 0u);
    return select(of_surface, 0u, allocation.domain == LINE);
}

@compute @workgroup_size(64)
fn count_triangles(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= chunk.patch_count {
        return;
    }
    let allocation = allocations[thread.x];
    let is_shown = allocation.is_hidden == 0u;
    allocations[thread.x].triangles = triangles_of(allocation) * u32(is_shown);
    if is_shown {
        let item = patches[chunk.first_in_batch + thread.x].item;
        atomicAdd(&item_triangles[item], triangles_with_area(thread.x, allocation));
        atomicAdd(&totals.vertices, vertices_of(allocation));
        if (atomicLoad(&totals.levels) & (1u << allocation.level)) == 0u {
            atomicOr(&totals.levels, 1u << allocation.level);
        }
    }
}
