// Writes each patch's triangles.

import package::tessellate::patches::chunk::{allocations, chunk, patches};
import package::tessellate::patches::grid::{Allocation, IN_FAN, LINE, Patch, SUBQUAD, TRIANGLE, cells, vertex_index};
import package::tessellate::patches::jobs::{BLOCK, LANES, PATCH_BLOCKS, WORKGROUP_SIZE, has_job, take_job};
import super::cells::{cell_at, cell_triangle, is_cut_across, kept_cell, row_slots};

var<storage, read_write> indices: array<u32>;

fn indices_of(allocation: Allocation, at: array<vec2u, 3>) -> vec3u {
    return vec3(vertex_index(allocation, at[0]), vertex_index(allocation, at[1]), vertex_index(allocation, at[2]));
}

fn put_triangle(triangle: u32, corners: vec3u) {
    indices[3u * triangle] = corners.x;
    indices[3u * triangle + 1u] = corners.y;
    indices[3u * triangle + 2u] = corners.z;
}

// At level 0 an n-gon's subquads lie side by side, with four vertices each, and the first of each is a cage vertex.
fn put_fan_triangle(allocation: Allocation, subquad: Patch) {
    let own = allocation.first_vertex;
    let fan = vec3(own - 4u * subquad.rank, own, own + 4u);
    put_triangle(allocation.first_triangle, select(vec3(own), fan, (subquad.flags & IN_FAN) != 0u));
    put_triangle(allocation.first_triangle + 1u, vec3(own));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn triangulate(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread.x);
    let allocation = allocations[job.index];
    if allocation.domain == SUBQUAD && allocation.level == 0u {
        put_fan_triangle(allocation, patches[chunk.first_in_batch + job.index]);
        return;
    }
    let n = cells(allocation.domain, allocation.level);
    let is_line = allocation.domain == LINE;
    let first = job.block * BLOCK;
    for (var y = first.y; y < min(first.y + BLOCK, select(n, 1u, is_line)); y++) {
        let row = allocation.first_triangle + y * select(2u * n, 2u * n - y, allocation.domain == TRIANGLE);
        let slots = row_slots(allocation.domain, n, y);
        for (var x = first.x + job.lane; x < first.x + BLOCK && 2u * x < slots; x += LANES) {
            let cell = kept_cell(allocation, cell_at(vec2(x, y)));
            let is_across = is_cut_across(allocation, cell);
            let own = row + select(2u * x, x, is_line);
            put_triangle(own, indices_of(allocation, cell_triangle(allocation.domain, cell, is_across, false)));
            if !is_line && 2u * x + 1u < slots {
                put_triangle(own + 1u, indices_of(allocation, cell_triangle(allocation.domain, cell, is_across, true)));
            }
        }
    }
}
