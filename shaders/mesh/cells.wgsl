// The triangles of a patch's grid.
//
// Where a side or an axis has a lower level than its grid, the vertices that it lacks are replaced by the nearest that it
// has. Both patches then use the same points, with no T-junction. That flattens some triangles, which stay in the
// buffer for the rasteriser to drop, so that every offset has a closed form.

// Two to a cell. A row of triangles ends in half a cell, and a line uses only the first of each two.
fn row_slots(shape: u32, n: u32, y: u32) -> u32 {
    return select(2u * n, 2u * (n - y) - 1u, shape == TRIANGLE) * u32(y < n);
}

// A line's segment is a triangle with its second end repeated.
fn cell_triangle(shape: u32, cell: vec2u, is_second: bool) -> array<vec2u, 3> {
    let b = cell + vec2(1u, 0u);
    let c = cell + vec2(1u, 1u);
    let d = cell + vec2(0u, 1u);
    if is_second {
        return array(select(cell, b, shape == TRIANGLE), c, d);
    }
    return array(cell, b, select(select(c, d, shape == TRIANGLE), b, shape == LINE));
}

// How many of the grid's cells a triangle spans along each axis, and a segment of each side.
struct Strides {
    axes: vec2u,
    sides: vec4u,
}

fn strides_of(place: Placement) -> Strides {
    let n = cells(place.shape, place.level);
    return Strides(n / axis_cells(place), n / vec4(side_cells(place, 0u), side_cells(place, 1u), side_cells(place, 2u), side_cells(place, 3u)));
}

// A side that a grid point lies on, or 4.
fn side_of(place: Placement, at: vec2u) -> u32 {
    let n = cells(place.shape, place.level);
    let far = select(select(4u, 2u, at.y == n), 1u, at.x == select(n, n - at.y, place.shape == TRIANGLE));
    return select(select(far, select(3u, 2u, place.shape == TRIANGLE), at.x == 0u), 0u, at.y == 0u);
}

// The multiple of `stride` nearest to `t`. A tie goes towards the nearer end, which keeps corners from folding.
fn snap(t: u32, stride: u32, n: u32) -> u32 {
    return (t + (stride - u32(2u * t <= n)) / 2u) & ~(stride - 1u);
}

fn on_axes(place: Placement, strides: Strides, at: vec2u) -> vec2u {
    let n = cells(place.shape, place.level);
    return vec2(snap(at.x, strides.axes.x, n), snap(at.y, strides.axes.y, n));
}

// The point that stands in for a grid point.
fn kept_point(place: Placement, strides: Strides, point: vec2u) -> vec2u {
    let n = cells(place.shape, place.level);
    let at = on_axes(place, strides, point);
    let side = side_of(place, at);
    let t = select(select(at.x, at.y, side == 1u), n - select(at.x, at.y, at.x == 0u), side >= 2u);
    return select(side_point(place, side, snap(t, strides.sides[side % 4u], n)), at, side == 4u);
}
