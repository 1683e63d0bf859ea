// Patches, and the grids of vertices that they become.
//
// A grid of n cells to a side has its corners at (0, 0), (n, 0), (n, n) and (0, n); a triangle lacks the third, and
// a line is the first row alone. Side k runs from corner k to the next. Every patch has vertices of its own, in rows.

const MAX_LEVEL: u32 = 10;

const QUAD: u32 = 0;
// The part of an n-gon around one of its corners. It has half the cells of a quad at the same level.
const SUBQUAD: u32 = 1;
const TRIANGLE: u32 = 2;
const LINE: u32 = 3;

// The patch is a straight line, which one segment draws exactly.
const STRAIGHT: u32 = 1;
// One of the patch's edges has a vertex in its middle, so that it can only meet other levels from level 1 up.
const SPLIT_EDGE: u32 = 2;
// At level 0, where an n-gon is a fan of its own corners, this subquad draws one of the n - 2 triangles.
const IN_FAN: u32 = 4;
// All patches with this flag must have the same level.
const ONE_LEVEL: u32 = 8;

// How a patch meets its neighbours: who owns the positions at each corner and along each side.
//
// An owner names itself, so no chain is ever followed. A side that has collapsed to a point names that point.
struct Patch {
    corners: array<EdgeRef, 4>,
    sides: array<EdgeRef, 4>,
    flags: u32,
    // Which corner of its face a subquad is at.
    rank: u32,
    // Its shape and its look, as an index among the scene's draw items.
    item: u32,
    domain: u32,
}

// Part of one side of one patch.
struct EdgeRef {
    bits: u32,
}

// The ends count halves of the side, and are equal for a single point.
struct UnpackedEdgeRef {
    owner: u32,
    side: u32,
    start: u32,
    end: u32,
}

fn unpack_edge_ref(packed: EdgeRef) -> UnpackedEdgeRef {
    let bits = packed.bits;
    return UnpackedEdgeRef(bits >> 6u, (bits >> 4u) & 3u, (bits >> 2u) & 3u, bits & 3u);
}

// A patch's level, and where its vertices and triangles lie in their page.
struct Allocation {
    domain: u32,
    level: u32,
    // A `Spacing` for x and for y. They may be coarser than the grid, so that a cylinder takes few triangles along it.
    axis_spacings: u32,
    // A `Spacing` for each side: what all the patches that share it have in common.
    side_spacings: u32,
    first_vertex: u32,
    first_triangle: u32,
}

fn side_count(domain: u32) -> u32 {
    let of_surface = select(4u, 3u, domain == TRIANGLE);
    return select(of_surface, 0u, domain == LINE);
}

fn cells(domain: u32, level: u32) -> u32 {
    return max((1u << level) >> u32(domain == SUBQUAD), 1u);
}

// Which lines of a grid are used: those of level x, and towards the ends, ever closer ones down to level y. That
// resolves a narrow semi-sharp crease with a few lines. A subquad has them only at its cage edges. It packs in a byte.
alias Spacing = vec2u;

fn unpack_spacing(bytes: u32, index: u32) -> Spacing {
    return (vec2(bytes >> (8u * index)) >> vec2(0u, 4u)) & vec2(15u);
}

// Even sides run along x, and odd ones along y.
fn axis_spacing(allocation: Allocation, side: u32) -> Spacing {
    return unpack_spacing(allocation.axis_spacings, side % 2u);
}

fn side_spacing(allocation: Allocation, side: u32) -> Spacing {
    return unpack_spacing(allocation.side_spacings, side);
}

fn segments(domain: u32, spacing: Spacing) -> u32 {
    return cells(domain, spacing.x) + select(2u, 1u, domain == SUBQUAD) * (spacing.y - spacing.x);
}

// How far a patch's grid reaches.
fn extent(allocation: Allocation) -> vec2u {
    let n = cells(allocation.domain, allocation.level);
    return vec2(n, select(n, 0u, allocation.domain == LINE));
}

// The vertices and triangles that a patch has room for.
fn capacity(domain: u32, level: u32) -> vec2u {
    let n = cells(domain, level);
    let triangle = vec2((n + 1u) * (n + 2u) / 2u, n * n);
    let surface = select(vec2((n + 1u) * (n + 1u), 2u * n * n), triangle, domain == TRIANGLE);
    return select(surface, vec2(n + 1u, n), domain == LINE);
}

fn vertex_index(allocation: Allocation, at: vec2u) -> u32 {
    let lost = select(0u, (at.y * at.y - at.y) / 2u, allocation.domain == TRIANGLE);
    return allocation.first_vertex + at.y * (cells(allocation.domain, allocation.level) + 1u) - lost + at.x;
}

// The grid point `t` cells along a side.
fn side_point(allocation: Allocation, side: u32, t: u32) -> vec2u {
    let n = cells(allocation.domain, allocation.level);
    let is_triangle = allocation.domain == TRIANGLE;
    var at = vec2(0u, n - t);
    if side == 0u {
        at = vec2(t, 0u);
    } else if side == 1u {
        at = vec2(select(n, n - t, is_triangle), t);
    } else if side == 2u && !is_triangle {
        at = vec2(n - t, n);
    }
    return at;
}
