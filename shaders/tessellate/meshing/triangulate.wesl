// Writes the triangles of each patch that is drawn.

import package::tessellate::patches::chunk::{allocations, chunk, patches};
import package::tessellate::patches::grid::{Allocation, IS_UNIFORM, extent, uniform_vertex};
import package::tessellate::patches::jobs::{
    BLOCK, Job, LANES, PATCH_BLOCKS, WORKGROUP_SIZE, add_blocks, has_job, take_job,
};
import package::tessellate::patches::patch::{IN_FAN, LINE, SUBQUAD, TRIANGLE};
import super::indices::{is_cut_across, put_segment, put_triangle};
import super::totals::totals;
import super::zip::put_adaptive_cells;

@compute @workgroup_size(64)
fn plan_triangles(@builtin(global_invocation_id) thread: vec3u) {
    let is_needed = atomicLoad(&totals.has_new_triangles) != 0u;
    if is_needed && thread.x < chunk.patch_count && allocations[thread.x].triangles > 0u {
        add_blocks(PATCH_BLOCKS, thread.x, 0u, extent(allocations[thread.x]));
    }
}

// At level 0 an n-gon's subquads lie side by side, with four vertices each, and the first of each is a cage vertex.
fn put_fan_triangle(job: Job, allocation: Allocation) {
    let subquad = &patches[chunk.first_in_batch + job.index];
    let own = allocation.first_vertex;
    let fan = vec3(own - 4u * (*subquad).rank, own, own + 4u);
    put_triangle(allocation.first_triangle, select(vec3(own), fan, ((*subquad).flags & IN_FAN) != 0u));
    put_triangle(allocation.first_triangle + 1u, vec3(own));
}

// A row of a triangle ends in half a cell.
fn put_uniform_cells(job: Job, allocation: Allocation) {
    let n = extent(allocation).x;
    let is_triangle = allocation.domain == TRIANGLE;
    let first = job.block * BLOCK;
    for (var y = first.y; y < min(first.y + BLOCK, n); y++) {
        let row = allocation.first_triangle + y * select(2u * n, 2u * n - y, is_triangle);
        let cells = select(n, n - y, is_triangle);
        for (var x = first.x + job.lane; x < min(first.x + BLOCK, cells); x += LANES) {
            let c = vec4(
                uniform_vertex(allocation, vec2(x, y)),
                uniform_vertex(allocation, vec2(x + 1u, y)),
                uniform_vertex(allocation, vec2(x + 1u, y + 1u)),
                uniform_vertex(allocation, vec2(x, y + 1u)),
            );
            let is_across = is_triangle || is_cut_across(vec2(x, y), vec2(n));
            put_triangle(row + 2u * x, select(c.xyz, c.xyw, is_across));
            if !is_triangle || x + 1u < cells {
                put_triangle(row + 2u * x + 1u, select(c.xzw, c.yzw, is_across));
            }
        }
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn triangulate(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread);
    let allocation = allocations[job.index];
    if allocation.domain == LINE {
        let first = job.block.x * BLOCK;
        for (var x = first + job.lane; x < min(first + BLOCK, extent(allocation).x); x += LANES) {
            put_segment(allocation.first_triangle + x, allocation.first_vertex + x);
        }
    } else if !IS_UNIFORM {
        put_adaptive_cells(job, allocation);
    } else if allocation.domain == SUBQUAD && allocation.level == 0u {
        put_fan_triangle(job, allocation);
    } else {
        put_uniform_cells(job, allocation);
    }
}
