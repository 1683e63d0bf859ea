// The triangles of a patch's grid.
//
// Where a side or an axis has a lower level than its grid, the vertices that it lacks are replaced by the nearest that
// it has. Both patches then use the same points, with no T-junction. That flattens some triangles, which stay in the
// buffer for the rasteriser to drop, so that every offset has a closed form.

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
fn is_cut_across(place: Allocation, c: Cell) -> bool {
    let n = cells(place.domain, place.level);
    let at_second = all(c[1] == vec2(n, 0u)) && all((vec2(c[0].x, c[2].y) & vec2(n - 1u)) > vec2(0u));
    let at_fourth = all(c[3] == vec2(0u, n)) && all((vec2(c[2].x, c[0].y) & vec2(n - 1u)) > vec2(0u));
    return place.domain == TRIANGLE || at_second || at_fourth;
}

// A line's segment is a triangle with its second end repeated.
fn cell_triangle(domain: u32, c: Cell, is_across: bool, is_second: bool) -> array<vec2u, 3> {
    if is_second {
        return array(select(c[0], c[1], is_across), c[2], c[3]);
    }
    return array(c[0], c[1], select(select(c[2], c[3], is_across), c[1], domain == LINE));
}

// A side that a grid point lies on, or 4.
fn side_of(place: Allocation, at: vec2u) -> u32 {
    let n = cells(place.domain, place.level);
    let far = select(select(4u, 2u, at.y == n), 1u, at.x == select(n, n - at.y, place.domain == TRIANGLE));
    return select(select(far, select(3u, 2u, place.domain == TRIANGLE), at.x == 0u), 0u, at.y == 0u);
}

// The line in use that stands in for line `t` of the grid. A tie goes towards the nearer end, which keeps corners
// from folding.
fn snap(place: Allocation, t: u32, spacing: Spacing) -> u32 {
    let n = cells(place.domain, place.level);
    let strides = vec2(n) >> firstTrailingBit(vec2(cells(place.domain, spacing.x), cells(place.domain, spacing.y)));
    let is_near_end = 2u * t > n && place.domain != SUBQUAD;
    let from_end = select(t, n - t, is_near_end);
    let closer = (1u << firstLeadingBit(max(from_end, 1u))) * u32(from_end >= strides.y);
    let even = (t + (strides.x - u32(2u * t <= n)) / 2u) & ~(strides.x - 1u);
    return select(even, select(closer, n - closer, is_near_end), from_end < strides.x && strides.y < strides.x);
}

fn on_axes(place: Allocation, at: vec2u) -> vec2u {
    return vec2(snap(place, at.x, axis_spacing(place, 0u)), snap(place, at.y, axis_spacing(place, 1u)));
}

// The point that stands in for a grid point.
fn kept_point(place: Allocation, point: vec2u) -> vec2u {
    let at = on_axes(place, point);
    let side = side_of(place, at);
    let is_triangle = place.domain == TRIANGLE;
    let runs_along_x = side == 0u || (side == 2u && !is_triangle);
    let t = snap(place, select(at.y, at.x, runs_along_x), side_spacing(place, side % 4u));
    let x = select(at.x, cells(place.domain, place.level) - t, is_triangle && side == 1u);
    return select(select(vec2(x, t), vec2(t, at.y), runs_along_x), at, side == 4u);
}

fn kept_cell(place: Allocation, c: Cell) -> Cell {
    return Cell(kept_point(place, c[0]), kept_point(place, c[1]), kept_point(place, c[2]), kept_point(place, c[3]));
}
