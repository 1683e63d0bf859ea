// The triangles of an adaptive grid.
//
// A cell lies between own lines, and is two triangles. Where stubs put more vertices on the legs of one, it is zipped:
// from its apex, each step moves one vertex along whichever leg is behind. Every stub's vertex so adds one triangle,
// which has a place of its own after those of the cells.

import package::tessellate::patches::chunk::{chunk, patches};
import package::tessellate::patches::grid::{
    Allocation, has_vertex, is_cone, line_at, of_axis, ranked_vertex, ranks_of, rim_segments, stubs_of, sum,
};
import package::tessellate::patches::jobs::{BLOCK, Job, LANES};
import package::tessellate::patches::patch::{is_collapsed, side_count, square_side};
import super::indices::{is_cut_across, put_triangle};

// The first own line after the one at `index`, which has `rank`.
fn next_own_line(allocation: Allocation, axis: u32, index: u32, rank: u32) -> u32 {
    var low = index + 1u;
    // No more than all the stubs can lie between.
    var high = low + of_axis(allocation.gaps - allocation.cells, axis);
    high = min(high, of_axis(allocation.gaps, axis));
    while low < high {
        let middle = (low + high) / 2u;
        let is_past = ranks_of(line_at(allocation, axis, middle)).x > rank;
        low = select(middle + 1u, low, is_past);
        high = select(high, middle, is_past);
    }
    return low;
}

// The triangles that the cells have with no stubs. A cone's last row has one to a cell.
fn cell_triangles(allocation: Allocation) -> u32 {
    return (2u * allocation.cells.y - u32(is_cone(allocation))) * allocation.cells.x;
}

// A vertex on a walk round a cell.
struct Stop {
    at: vec2u,
    vertex: u32,
    // If it is a stub's, the triangle that it adds.
    triangle: u32,
}

fn stop_at(allocation: Allocation, at: vec2u) -> Stop {
    let x = ranks_of(line_at(allocation, 0u, at.x));
    let y = ranks_of(line_at(allocation, 1u, at.y));
    // On each side: how many stubs it has, and how many of them would come before this.
    let rim = rim_segments(allocation);
    let stubs = rim - min(allocation.cells.xyxy, rim);
    let before = vec4(x.y - x.x, y.z - y.x, x.z - x.x, y.y - y.x) - 1u;
    let earlier = vec4(0u, stubs.x, stubs.x + stubs.y, stubs.x + stubs.y + stubs.z);
    let is_on = vec4(at.y == 0u, at.x == allocation.gaps.x, at.y == allocation.gaps.y, at.x == 0u);
    let triangle = allocation.first_triangle + cell_triangles(allocation) + sum((earlier + before) * vec4u(is_on));
    return Stop(at, ranked_vertex(allocation, at, x, y), triangle);
}

// The next vertex on the way from one grid point to another. Only the rim has any between.
fn next_vertex(allocation: Allocation, start: vec2u, end: vec2u) -> vec2u {
    let is_on_rim = any((start == end) & ((start == vec2(0u)) | (start == allocation.gaps)));
    let step = sign(vec2i(end) - vec2i(start));
    var at = select(end, vec2u(vec2i(start) + step), is_on_rim);
    while any(at != end) && !has_vertex(allocation, at) {
        at = vec2u(vec2i(at) + step);
    }
    return at;
}

// A side of a triangle, from its apex.
struct Leg {
    start: vec2u,
    end: vec2u,
}

fn share_done(leg: Leg, at: vec2u) -> f32 {
    return distance(vec2f(at), vec2f(leg.start)) / distance(vec2f(leg.end), vec2f(leg.start));
}

// `ahead` runs counter-clockwise from the apex, and `behind` clockwise. They start at two grid points only at a pole,
// and only then may the base have stubs.
fn zip(allocation: Allocation, ahead: Leg, behind: Leg, first_triangle: u32) {
    var passed = stop_at(allocation, ahead.start);
    passed.triangle = first_triangle;
    var a = stop_at(allocation, next_vertex(allocation, ahead.start, ahead.end));
    var b = stop_at(allocation, next_vertex(allocation, behind.start, behind.end));
    while any(a.at != ahead.end) || any(b.at != behind.end) {
        put_triangle(passed.triangle, vec3(passed.vertex, a.vertex, b.vertex));
        let is_a = any(a.at != ahead.end) && share_done(ahead, a.at) <= share_done(behind, b.at);
        let moved = next_vertex(allocation, select(b.at, a.at, is_a), select(behind.end, ahead.end, is_a));
        let next = stop_at(allocation, moved);
        if is_a {
            passed = a;
            a = next;
        } else {
            passed = b;
            b = next;
        }
    }
    var triangle = passed.triangle;
    while any(a.at != b.at) {
        let next = stop_at(allocation, next_vertex(allocation, a.at, b.at));
        put_triangle(triangle, vec3(passed.vertex, a.vertex, next.vertex));
        triangle = next.triangle;
        a = next;
    }
}

// Corner k of the cell from `first` to `last`, counting on counter-clockwise.
fn corner(first: vec2u, last: vec2u, k: u32) -> vec2u {
    return select(first, last, vec2((k + 1u) % 4u >= 2u, k % 4u >= 2u));
}

// A bit for each side of the square that has closed to a point.
fn poles_of(job: Job, allocation: Allocation) -> u32 {
    var poles = select(0u, 4u, is_cone(allocation));
    for (var side = 0u; side < side_count(allocation.domain); side++) {
        let is_pole = is_collapsed(patches[chunk.first_in_batch + job.index].sides[side]);
        poles |= u32(is_pole) << square_side(allocation.domain, side);
    }
    return poles;
}

// `poles` are the cell's own collapsed sides. One with a pole is one triangle.
fn zip_cell(allocation: Allocation, first: vec2u, last: vec2u, poles: u32, is_across: bool, triangle: u32) {
    let is_at_apex = is_cone(allocation) && (poles & 4u) != 0u;
    let pole = select(firstTrailingBit(poles), 2u, is_at_apex);
    for (var half = 0u; half < select(2u, 1u, poles != 0u); half++) {
        let apex = select(2u * half + u32(!is_across), pole, poles != 0u);
        let onward = apex + u32(poles != 0u);
        let ahead = Leg(corner(first, last, onward), corner(first, last, onward + 1u));
        zip(allocation, ahead, Leg(corner(first, last, apex), corner(first, last, apex + 3u)), triangle + half);
    }
    if poles != 0u && !is_at_apex {
        put_triangle(triangle + 1u, vec3(allocation.first_vertex));
    }
}

// Writes the cells that start in a job's block.
fn put_adaptive_cells(job: Job, allocation: Allocation) {
    let poles = poles_of(job, allocation);
    let start = job.block * BLOCK;
    let end = min(start + BLOCK, allocation.gaps);
    for (var y = start.y; y < end.y; y++) {
        let below = line_at(allocation, 1u, y);
        if stubs_of(below) != 0u {
            continue;
        }
        let y0 = ranks_of(below);
        let top = next_own_line(allocation, 1u, y, y0.x);
        let y1 = ranks_of(line_at(allocation, 1u, top));
        let per_cell = 2u - u32(is_cone(allocation) && top == allocation.gaps.y);
        for (var x = start.x + job.lane; x < end.x; x += LANES) {
            let left = line_at(allocation, 0u, x);
            if stubs_of(left) != 0u {
                continue;
            }
            let x0 = ranks_of(left);
            let first = vec2(x, y);
            let last = vec2(next_own_line(allocation, 0u, x, x0.x), top);
            let x1 = ranks_of(line_at(allocation, 0u, last.x));
            let triangle = allocation.first_triangle + 2u * y0.x * allocation.cells.x + per_cell * x0.x;
            let is_across = is_cut_across(vec2(x0.x, y0.x), allocation.cells);

            let is_on = vec4(y == 0u, last.x == allocation.gaps.x, top == allocation.gaps.y, x == 0u);
            let segments = vec4(x1.y - x0.y, y1.z - y0.z, x1.z - x0.z, y1.y - y0.y);
            let own_poles = poles & sum(vec4u(is_on) * vec4(1u, 2u, 4u, 8u));
            if own_poles != 0u || any(is_on & (segments > vec4(1u))) {
                zip_cell(allocation, first, last, own_poles, is_across, triangle);
            } else {
                let c = vec4(
                    ranked_vertex(allocation, first, x0, y0),
                    ranked_vertex(allocation, vec2(last.x, y), x1, y0),
                    ranked_vertex(allocation, last, x1, y1),
                    ranked_vertex(allocation, vec2(x, top), x0, y1),
                );
                put_triangle(triangle, select(c.xyz, c.xyw, is_across));
                put_triangle(triangle + 1u, select(c.xzw, c.yzw, is_across));
            }
        }
    }
}
