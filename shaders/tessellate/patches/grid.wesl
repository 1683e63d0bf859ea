// The grid of vertices that a patch becomes. Every patch has vertices of its own.
//
// A grid has lines across each of its two axes, and a grid point is a pair of their indices. The vertices of the rim
// come first, counter-clockwise, so that stitching reads and writes them in runs. Those inside follow, in rows. There
// are two kinds of grid.
//
// In a uniform grid the lines are evenly spaced, as its level says. A triangle's rows get shorter, one by one.
//
// In an adaptive grid the lines are listed in `lines`. Some are the patch's own, and cross all of it. The others are
// stubs: a neighbour has a line there, so this patch has a vertex on the side that they share, and none inside. A
// triangle is a cone: a square whose last row has closed to the apex. A grid of samples, which is never drawn, has no
// stubs and lies in plain rows.
//
//     o---o-------o---o-------o
//     |   |           |       |        Three own lines cross y, and four cross x.
//     o---o-----------o-------o        One stub is on the far side, one on the near, and two are on the left.
//     o   |           |       |
//     o   |           |       |
//     o---o-----------o---o---o

import super::patch::{LINE, SUBQUAD, TRIANGLE, square_side};

const MAX_LEVEL: u32 = 10;
// A line's place runs from 0 to WIDTH.
const WIDTH_BITS = 16u;
const WIDTH = 1u << WIDTH_BITS;

override IS_UNIFORM: bool;

// A patch's grid, and where its vertices and triangles lie in their page.
struct Allocation {
    domain: u32,
    // In an adaptive grid, the level that has about as many cells.
    level: u32,
    first_vertex: u32,
    first_triangle: u32,
    // How many vertices it has room for, and how many triangles it draws.
    room: u32,
    triangles: u32,
    // The rest is for an adaptive grid. For each axis: the gaps between its lines, and between its own lines alone.
    gaps: vec2u,
    cells: vec2u,
    // For each axis: the segments of the near side that runs along it, and 16 bits up, those of the far side.
    // Zero in a grid of samples.
    segments: vec2u,
    // Nonzero if its lines are new, and if it is out of sight.
    is_recut: u32,
    is_hidden: u32,
}

struct Line {
    // Its place, its stub bits, and above those how many own lines follow the first, up to this one.
    bits: u32,
    // The same count for the vertices of the near side, and 16 bits up, for those of the far side.
    ranks: u32,
}

const STUB_SHIFT = WIDTH_BITS + 1u;
const NEAR_STUB = 1u;
const FAR_STUB = 2u;
const OWN_RANK_SHIFT = STUB_SHIFT + 2u;

// A patch's lines start at the index of its first vertex: those across x, and then those across y.
var<storage, read_write> lines: array<Line>;

// `ranks` are those among own lines, on the near side and on the far side.
fn pack_line(place: u32, stubs: u32, ranks: vec3u) -> Line {
    return Line(place | (stubs << STUB_SHIFT) | (ranks.x << OWN_RANK_SHIFT), ranks.y | (ranks.z << 16u));
}

fn ranks_of(line: Line) -> vec3u {
    return vec3(line.bits >> OWN_RANK_SHIFT, line.ranks & 0xffffu, line.ranks >> 16u);
}

// Zero for an own line.
fn stubs_of(line: Line) -> u32 {
    return (line.bits >> STUB_SHIFT) & (NEAR_STUB | FAR_STUB);
}

fn of_axis(pair: vec2u, axis: u32) -> u32 {
    return select(pair.x, pair.y, axis == 1u);
}

fn line_index(allocation: Allocation, axis: u32, index: u32) -> u32 {
    return allocation.first_vertex + axis * (allocation.gaps.x + 1u) + index;
}

fn line_at(allocation: Allocation, axis: u32, index: u32) -> Line {
    return lines[line_index(allocation, axis, index)];
}

// A uniform grid has 2 to this power cells to a side.
fn cell_bits(allocation: Allocation) -> u32 {
    return allocation.level - u32(allocation.domain == SUBQUAD && allocation.level > 0u);
}

// The last grid point.
fn extent(allocation: Allocation) -> vec2u {
    let n = 1u << cell_bits(allocation);
    return select(allocation.gaps, vec2(n, select(n, 0u, allocation.domain == LINE)), IS_UNIFORM);
}

fn is_cone(allocation: Allocation) -> bool {
    return !IS_UNIFORM && allocation.domain == TRIANGLE;
}

// The last grid point of row y.
fn row_end(allocation: Allocation, y: u32) -> u32 {
    return extent(allocation).x - select(0u, y, IS_UNIFORM && allocation.domain == TRIANGLE);
}

fn place(allocation: Allocation, axis: u32, index: u32) -> u32 {
    if IS_UNIFORM {
        return index << (WIDTH_BITS - cell_bits(allocation));
    }
    return line_at(allocation, axis, index).bits & (2u * WIDTH - 1u);
}

// A line's place as a parameter, from 0 to 1.
fn parameter(allocation: Allocation, axis: u32, index: u32) -> f32 {
    return f32(place(allocation, axis, index)) / f32(WIDTH);
}

// The lines across one axis, counted and measured from one of its ends.
struct Ruler {
    axis: u32,
    is_reversed: bool,
}

// The ruler that runs along a side, from its start.
fn side_ruler(allocation: Allocation, side: u32) -> Ruler {
    let of_square = square_side(allocation.domain, side);
    return Ruler(of_square % 2u, of_square >= 2u);
}

fn reversed(ruler: Ruler) -> Ruler {
    return Ruler(ruler.axis, !ruler.is_reversed);
}

fn place_on(allocation: Allocation, ruler: Ruler, index: u32) -> u32 {
    if IS_UNIFORM {
        return place(allocation, 0u, index);
    }
    let from_start = select(index, of_axis(allocation.gaps, ruler.axis) - index, ruler.is_reversed);
    let found = place(allocation, ruler.axis, from_start);
    return select(found, WIDTH - found, ruler.is_reversed);
}

// A grid point's parameters in its patch.
fn parameters(allocation: Allocation, at: vec2u) -> vec2f {
    return vec2(parameter(allocation, 0u, at.x), parameter(allocation, 1u, at.y));
}

// The last line on a ruler whose place is at most `limit`.
fn last_within(allocation: Allocation, ruler: Ruler, limit: u32) -> u32 {
    if IS_UNIFORM {
        return limit >> (WIDTH_BITS - cell_bits(allocation));
    }
    var low = 0u;
    var high = of_axis(allocation.gaps, ruler.axis);
    while low < high {
        let middle = (low + high + 1u) / 2u;
        let is_within = place_on(allocation, ruler, middle) <= limit;
        low = select(low, middle, is_within);
        high = select(middle - 1u, high, is_within);
    }
    return low;
}

// The grid point `t` lines along a side.
fn side_point(allocation: Allocation, side: u32, t: u32) -> vec2u {
    let last = extent(allocation);
    let of_square = square_side(allocation.domain, side);
    var at = vec2(0u, last.y - t);
    if of_square == 0u {
        at = vec2(t, 0u);
    } else if of_square == 1u {
        at = vec2(row_end(allocation, t), t);
    } else if of_square == 2u {
        at = vec2(last.x - t, last.y);
    }
    return at;
}

// The segments of each side of an adaptive grid's square.
fn rim_segments(allocation: Allocation) -> vec4u {
    let near = allocation.segments & vec2(0xffffu);
    let far = allocation.segments >> vec2(16u);
    return vec4(near.x, far.y, far.x, near.y);
}

fn sum(values: vec4u) -> u32 {
    return values.x + values.y + values.z + values.w;
}

fn adaptive_vertices(allocation: Allocation) -> u32 {
    let inside = max(allocation.cells, vec2(1u)) - 1u;
    return sum(rim_segments(allocation)) + inside.x * inside.y + u32(allocation.domain == LINE);
}

// The vertex at a point of an adaptive grid, given the ranks of its two lines.
fn ranked_vertex(allocation: Allocation, at: vec2u, x: vec3u, y: vec3u) -> u32 {
    let rim = rim_segments(allocation);
    var index = sum(rim) + (y.x - 1u) * (allocation.cells.x - 1u) + x.x - 1u;
    index = select(index, sum(rim) - y.y, at.x == 0u);
    index = select(index, rim.x + rim.y + rim.z - x.z, at.y == allocation.gaps.y);
    index = select(index, rim.x + y.z, at.x == allocation.gaps.x);
    return allocation.first_vertex + select(index, x.y, at.y == 0u);
}

// The index of a point among those of a triangle that has n cells to a side.
fn index_in_triangle(n: u32, at: vec2u) -> u32 {
    return at.y * (n + 1u) - (at.y * at.y - at.y) / 2u + at.x;
}

fn uniform_vertex(allocation: Allocation, at: vec2u) -> u32 {
    let n = extent(allocation).x;
    let is_triangle = allocation.domain == TRIANGLE;
    let rim = select(4u, 3u, is_triangle) * n;
    let inside = at - 1u;
    var index = rim + select(inside.y * (n - 1u) + inside.x, index_in_triangle(n - 3u, inside), is_triangle);
    index = select(index, rim - at.y, at.x == 0u);
    index = select(index, rim - n - at.x, at.y == n);
    index = select(index, n + at.y, at.x == row_end(allocation, at.y));
    return allocation.first_vertex + select(index, at.x, at.y == 0u);
}

// A cone's last row has only its first vertex.
fn is_past_apex(allocation: Allocation, at: vec2u) -> bool {
    return is_cone(allocation) && at.y == allocation.gaps.y && at.x > 0u;
}

fn sample_index(allocation: Allocation, at: vec2u) -> u32 {
    return allocation.first_vertex + at.y * (allocation.gaps.x + 1u) + at.x;
}

const NO_VERTEX = 0xffffffffu;

// The vertex at a grid point, if there is one.
fn vertex_index(allocation: Allocation, at: vec2u) -> u32 {
    if IS_UNIFORM {
        return uniform_vertex(allocation, at);
    }
    let x = line_at(allocation, 0u, at.x);
    let y = line_at(allocation, 1u, at.y);
    let stubs = vec2(stubs_of(x), stubs_of(y));
    let sides = vec2u(at == vec2(0u)) * NEAR_STUB + vec2u(at == allocation.gaps) * FAR_STUB;
    let is_vertex = all((stubs == vec2(0u)) | ((stubs & sides.yx) != vec2(0u))) && !is_past_apex(allocation, at);
    let ranked = ranked_vertex(allocation, at, ranks_of(x), ranks_of(y));
    return select(NO_VERTEX, select(ranked, sample_index(allocation, at), allocation.segments.x == 0u), is_vertex);
}

fn has_vertex(allocation: Allocation, at: vec2u) -> bool {
    return IS_UNIFORM || vertex_index(allocation, at) != NO_VERTEX;
}

fn side_segments(allocation: Allocation, side: u32) -> u32 {
    let is_side = vec4(square_side(allocation.domain, side)) == vec4(0u, 1u, 2u, 3u);
    return select(sum(rim_segments(allocation) * vec4u(is_side)), extent(allocation).x, IS_UNIFORM);
}

// The vertex `t` segments along a side. It reads no lines, so it serves for a patch of another page too.
fn side_vertex(allocation: Allocation, side: u32, t: u32) -> u32 {
    let last = extent(allocation);
    let of_uniform = vec4(last, select(last.x, 0u, allocation.domain == TRIANGLE), last.y);
    let rim = select(rim_segments(allocation), of_uniform, IS_UNIFORM);
    let index = sum(rim * vec4u(vec4(square_side(allocation.domain, side)) > vec4(0u, 1u, 2u, 3u))) + t;
    return allocation.first_vertex + select(index, 0u, index == sum(rim) && allocation.domain != LINE);
}
