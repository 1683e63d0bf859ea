// Measures the very triangles that a choice of levels would give, those that meet a coarser side included.

import package::tessellate::meshing::cells::{
    Cell, cell_at, cell_triangle, is_cut_across, kept_cell, kept_point, on_axes, side_of,
};
import package::tessellate::patches::chunk::allocations;
import package::tessellate::patches::grid::{Allocation, LINE, cells, extent};
import package::tessellate::patches::jobs::{LANES, PATCH_BLOCKS, WORKGROUP_SIZE, has_job, take_job};
import super::deviation::{coarse_cells, deviation, end_of_row};

// The bits of non-negative floats, which order as the floats do.
struct DistanceBits {
    // The worst among the triangles that each side has pulled out of shape.
    at_sides: array<atomic<u32>, 4>,
    // The worst among the rest; and among their edges that run along x, along y, or stray most at the boundary.
    inside: array<atomic<u32>, 4>,
}

// The allocation that each patch would have.
var<storage> candidates: array<Allocation>;
var<storage, read_write> distances: array<DistanceBits>;
var<storage> hard_sides: array<u32>;

fn largest(values: vec3f, counts: vec3<bool>) -> f32 {
    let counted = select(vec3(0.0), values, counts);
    return max(counted.x, max(counted.y, counted.z));
}

struct Strays {
    at_sides: vec4f,
    inside: vec4f,
}

// For the triangle that stands in for one of the candidate's grid. Zero if that has been flattened.
fn strays_of(
    index: u32,
    allocation: Allocation,
    candidate: Allocation,
    cell: Cell,
    is_second: bool,
    stride: u32,
) -> Strays {
    let kept = kept_cell(candidate, cell);
    let is_across = is_cut_across(candidate, kept);
    let at = cell_triangle(candidate.domain, cell, is_across, is_second);
    let corners = cell_triangle(candidate.domain, kept, is_across, is_second);
    let a = corners[0];
    let b = corners[1];
    let c = corners[2];
    let is_along_x = vec3(a.y, b.y, c.y) == vec3(b.y, c.y, a.y);
    let is_along_y = vec3(a.x, b.x, c.x) == vec3(b.x, c.x, a.x);
    if any(is_along_x & is_along_y) && allocation.domain != LINE {
        return Strays();
    }
    let found = deviation(allocation, array(a * stride, b * stride, c * stride), stride, hard_sides[index]);
    let along_axes = vec2(largest(found.along, is_along_x), largest(found.along, is_along_y));
    let own = vec4(found.distance, along_axes, found.at_boundary);
    let pulled = pulled_by(candidate, at[0]) | pulled_by(candidate, at[1]) | pulled_by(candidate, at[2]);
    return Strays(vec4f(pulled) * max(found.distance, found.overlap), own * f32(!any(pulled)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn measure(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread.x);
    let allocation = allocations[job.index];
    let candidate = candidates[job.index];
    let n = cells(candidate.domain, candidate.level);
    let stride = extent(allocation).x / n;
    if stride < 2u {
        return;
    }
    let span = coarse_cells(job, allocation, stride);
    var worst = Strays();
    for (var y = span.first.y; y <= span.last.y; y++) {
        for (var i = 2u * span.first.x + job.lane; i < end_of_row(allocation.domain, n, span, y); i += LANES) {
            if !(allocation.domain == LINE && i % 2u == 1u) {
                let cell = cell_at(vec2(i / 2u, y));
                let strays = strays_of(job.index, allocation, candidate, cell, i % 2u == 1u, stride);
                worst = Strays(max(worst.at_sides, strays.at_sides), max(worst.inside, strays.inside));
            }
        }
    }
    for (var i = 0u; i < 4u; i++) {
        atomicMax(&distances[job.index].at_sides[i], bitcast<u32>(worst.at_sides[i]));
        atomicMax(&distances[job.index].inside[i], bitcast<u32>(worst.inside[i]));
    }
}

// Which side has moved a point, if any has.
fn pulled_by(candidate: Allocation, point: vec2u) -> vec4<bool> {
    let at = on_axes(candidate, point);
    return vec4(any(at != kept_point(candidate, point))) & (vec4(side_of(candidate, at)) == vec4(0u, 1u, 2u, 3u));
}
