// The triangles of a patch's grid.
//
// Where a side or an axis has a lower level than its grid, the vertices that it lacks are replaced by the nearest that
// it has. Both patches then use the same points, with no T-junction. That flattens some triangles, which stay in the
// buffer for the rasteriser to drop, so that every offset has a closed form.

import package::tessellate::patches::grid::{
    Allocation, LINE, SUBQUAD, Spacing, TRIANGLE, axis_spacing, cells, side_spacing,
};

// Two to a cell. A row of triangles ends in half a cell, and a line uses only the first of each two.
fn row_slots(domain: u32, n: u32, y: u32) -> u32 {
    return select(2u * n, 2u * (n - y) - 1u, domain == TRIANGLE) * u32(y < n);
}

// The corners of a cell, counter-clockwise, or the points that stand in for them.
alias Cell = array<vec2u, 4>;

fn cell_at(first: vec2u) -> Cell {
    return Cell(first, first + vec2(1u, 0u), first + vec2(1u, 1u), first + vec2(0u, 1u));
}

// Whether a cell is cut from its second corner to its fourth. In a quad that is only to run into a corner of the patch:
// a triangle that cut the corner off would be the twin of one in any neighbour that shares both sides there.
fn is_cut_across(allocation: Allocation, c: Cell) -> bool {
    let n = cells(allocation.domain, allocation.level);
    let at_second = all(c[1] == vec2(n, 0u)) && all((vec2(c[0].x, c[2].y) & vec2(n - 1u)) > vec2(0u));
    let at_fourth = all(c[3] == vec2(0u, n)) && all((vec2(c[2].x, c[0].y) & vec2(n - 1u)) > vec2(0u));
    return allocation.domain == TRIANGLE || at_second || at_fourth;
}

// A line's segment is a triangle with its second end repeated.
fn cell_triangle(domain: u32, c: Cell, is_across: bool, is_second: bool) -> array<vec2u, 3> {
    if is_second {
        return array(select(c[0], c[1], is_across), c[2], c[3]);
    }
    let third = select(c[2], c[3], is_across);
    return array(c[0], c[1], select(third, c[1], domain == LINE));
}

const INSIDE = 4u;

// A side that a grid point lies on, or INSIDE.
fn side_of(allocation: Allocation, at: vec2u) -> u32 {
    let n = cells(allocation.domain, allocation.level);
    let is_triangle = allocation.domain == TRIANGLE;
    let last_side = select(3u, 2u, is_triangle);
    let end_of_row = select(n, n - at.y, is_triangle);
    var side = select(INSIDE, 2u, at.y == n);
    side = select(side, 1u, at.x == end_of_row);
    side = select(side, last_side, at.x == 0u);
    return select(side, 0u, at.y == 0u);
}

// The line in use that stands in for line `t` of the grid. A tie goes towards the nearer end, which keeps corners
// from folding.
fn snap(allocation: Allocation, t: u32, spacing: Spacing) -> u32 {
    let n = cells(allocation.domain, allocation.level);
    let in_use = vec2(cells(allocation.domain, spacing.x), cells(allocation.domain, spacing.y));
    let strides = vec2(n) >> firstTrailingBit(in_use);
    let is_near_end = 2u * t > n && allocation.domain != SUBQUAD;
    let from_end = select(t, n - t, is_near_end);
    let closer = (1u << firstLeadingBit(max(from_end, 1u))) * u32(from_end >= strides.y);
    let even = (t + (strides.x - u32(2u * t <= n)) / 2u) & ~(strides.x - 1u);
    let close_to_end = select(closer, n - closer, is_near_end);
    return select(even, close_to_end, from_end < strides.x && strides.y < strides.x);
}

fn on_axes(allocation: Allocation, at: vec2u) -> vec2u {
    return vec2(
        snap(allocation, at.x, axis_spacing(allocation, 0u)),
        snap(allocation, at.y, axis_spacing(allocation, 1u)),
    );
}

// The point that stands in for a grid point.
fn kept_point(allocation: Allocation, point: vec2u) -> vec2u {
    let at = on_axes(allocation, point);
    let side = side_of(allocation, at);
    let is_triangle = allocation.domain == TRIANGLE;
    let runs_along_x = side == 0u || (side == 2u && !is_triangle);
    let t = snap(allocation, select(at.y, at.x, runs_along_x), side_spacing(allocation, side % 4u));
    let x = select(at.x, cells(allocation.domain, allocation.level) - t, is_triangle && side == 1u);
    let on_side = select(vec2(x, t), vec2(t, at.y), runs_along_x);
    return select(on_side, at, side == INSIDE);
}

fn kept_cell(allocation: Allocation, c: Cell) -> Cell {
    return Cell(
        kept_point(allocation, c[0]),
        kept_point(allocation, c[1]),
        kept_point(allocation, c[2]),
        kept_point(allocation, c[3]),
    );
}
