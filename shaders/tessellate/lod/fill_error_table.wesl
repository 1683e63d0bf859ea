// Fills the error table of each dirty patch, from a tessellation at one level.

import package::tessellate::meshing::cells::{cell_at, cell_triangle};
import package::tessellate::patches::chunk::{allocations, chunk, dirty_count, dirty_patch};
import package::tessellate::patches::grid::{Allocation, LINE, TRIANGLE, capacity, cells, extent, vertex_index};
import package::tessellate::patches::jobs::{LANES, PATCH_BLOCKS, WORKGROUP_SIZE, add_blocks, has_job, take_job};
import package::tessellate::patches::output::vertices;
import super::deviation::{coarse_cells, deviation, end_of_row};
import super::error_table::{ANGLE_UNIT, MEASURED_LEVELS, error_tables};

fn quarter_point(allocation: Allocation, at: vec2u) -> vec3f {
    let along = at * extent(allocation) / 4u;
    let last = extent(allocation).x - select(0u, along.y, allocation.domain == TRIANGLE);
    return vertices[vertex_index(allocation, vec2(min(along.x, last), along.y))].position;
}

@compute @workgroup_size(64)
fn plan_error_table(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= dirty_count() {
        return;
    }
    let index = dirty_patch(thread.x);
    let allocation = allocations[index];
    let error_table = &error_tables[chunk.first_in_batch + index];
    for (var quarter = 0u; quarter < 4u; quarter++) {
        let first = 2u * vec2(quarter % 2u, quarter / 2u);
        let centre = quarter_point(allocation, first + 1u);
        var radius = 0.0;
        for (var i = 0u; i < 9u; i++) {
            radius = max(radius, distance(centre, quarter_point(allocation, first + vec2(i % 3u, i / 3u))));
        }
        // The margin is for what bulges between the samples.
        (*error_table).spheres[quarter] = vec4(centre, 1.15 * radius);
    }
    for (var level = 0u; level < MEASURED_LEVELS; level++) {
        atomicStore(&(*error_table).distances[level], 0u);
        atomicStore(&(*error_table).angles[level], 0u);
    }
    add_blocks(PATCH_BLOCKS, index, 0u, extent(allocation));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn fill_error_table(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread.x);
    let allocation = allocations[job.index];
    for (var level = 0u; level < allocation.level; level++) {
        let n = cells(allocation.domain, level);
        let stride = extent(allocation).x / n;
        let span = coarse_cells(job, allocation, stride);
        var worst = 0.0;
        var squares = 0.0;
        for (var y = span.first.y; y <= span.last.y; y++) {
            for (var i = 2u * span.first.x + job.lane; i < end_of_row(allocation.domain, n, span, y); i += LANES) {
                if !(allocation.domain == LINE && i % 2u == 1u) {
                    let cell = cell_at(vec2(i / 2u, y));
                    let at = cell_triangle(allocation.domain, cell, allocation.domain == TRIANGLE, i % 2u == 1u);
                    let corners = array(at[0] * stride, at[1] * stride, at[2] * stride);
                    let errors = deviation(allocation, corners, stride, 15u);
                    worst = max(worst, errors.distance);
                    squares += errors.angle * errors.angle;
                }
            }
        }
        let error_table = &error_tables[chunk.first_in_batch + job.index];
        atomicMax(&(*error_table).distances[level], bitcast<u32>(worst));
        atomicAdd(&(*error_table).angles[level], u32(squares / f32(capacity(allocation.domain, level).y) * ANGLE_UNIT));
    }
}
