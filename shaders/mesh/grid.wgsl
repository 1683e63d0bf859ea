// Patches, and the grids of vertices that they become.
//
// A grid of n cells to a side has its corners at (0, 0), (n, 0), (n, n) and (0, n); a triangle lacks the third, and
// a line is the first row alone. Side k runs from corner k to the next. Every patch has vertices of its own, in rows.

const MAX_LEVEL = 10u;

const QUAD = 0u;
// The part of an n-gon around one of its corners. It has half the cells of a quad at the same level.
const SUBQUAD = 1u;
const TRIANGLE = 2u;
const LINE = 3u;

// The patch is a straight line, which one segment draws exactly.
const STRAIGHT = 1u;
// One of the patch's edges has a vertex in its middle, so that it can only meet other levels from level 1 up.
const SPLIT_EDGE = 2u;
// At level 0, where an n-gon is a fan of its own corners, this subquad draws one of the n - 2 triangles.
const IN_FAN = 4u;

struct Patch {
    // For each corner and side, the `EdgeRef` of the patch that owns its positions.
    corners: vec4u,
    sides: vec4u,
    flags: u32,
    // A subquad's place in its face.
    rank: u32,
}

// Part of a patch's side. The ends count halves of the side, and are equal for a single point.
struct EdgeRef {
    owner: u32,
    side: u32,
    start: u32,
    end: u32,
}

fn unpack_edge_ref(bits: u32) -> EdgeRef {
    return EdgeRef(bits >> 6u, (bits >> 4u) & 3u, (bits >> 2u) & 3u, bits & 3u);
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

// Patches of one batch that go to one page.
struct Chunk {
    first_in_model: u32,
    first_in_batch: u32,
    patch_count: u32,
    opens_page: u32,
}

struct Totals {
    // Nonzero when levels have changed, so that every patch must be built again.
    reallocated: u32,
    triangles: u32,
    // How much of the page that is being filled is taken.
    used: vec2u,
    // For a view: by how many steps the budget has lowered every desired level, and a bit for each level in use.
    bias: u32,
    levels: u32,
}

fn side_count(domain: u32) -> u32 {
    return select(select(4u, 3u, domain == TRIANGLE), 0u, domain == LINE);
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
fn axis_spacing(place: Allocation, side: u32) -> Spacing {
    return unpack_spacing(place.axis_spacings, side % 2u);
}

fn side_spacing(place: Allocation, side: u32) -> Spacing {
    return unpack_spacing(place.side_spacings, side);
}

fn segments(domain: u32, spacing: Spacing) -> u32 {
    return cells(domain, spacing.x) + select(2u, 1u, domain == SUBQUAD) * (spacing.y - spacing.x);
}

// The vertices and triangles that a patch has room for.
fn capacity(domain: u32, level: u32) -> vec2u {
    let n = cells(domain, level);
    let triangle = vec2((n + 1u) * (n + 2u) / 2u, n * n);
    let surface = select(vec2((n + 1u) * (n + 1u), 2u * n * n), triangle, domain == TRIANGLE);
    return select(surface, vec2(n + 1u, n), domain == LINE);
}

fn vertex_index(place: Allocation, at: vec2u) -> u32 {
    let lost = select(0u, (at.y * at.y - at.y) / 2u, place.domain == TRIANGLE);
    return place.first_vertex + at.y * (cells(place.domain, place.level) + 1u) - lost + at.x;
}

// The grid point `t` cells along a side.
fn side_point(place: Allocation, side: u32, t: u32) -> vec2u {
    let n = cells(place.domain, place.level);
    let is_triangle = place.domain == TRIANGLE;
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
