// Patches, and how they meet.
//
// A patch's corners are at (0, 0), (1, 0), (1, 1) and (0, 1). A triangle lacks the third, and a line is the first side
// alone. Side k runs from corner k to the next.

const QUAD: u32 = 0;
// The part of an n-gon around one of its corners. It has half the cells of a quad at the same level.
const SUBQUAD: u32 = 1;
const TRIANGLE: u32 = 2;
const LINE: u32 = 3;

// The patch is a straight line, which one segment draws exactly.
const STRAIGHT: u32 = 1;
// At level 0, where an n-gon is a fan of its own corners, this subquad draws one of the n - 2 triangles.
const IN_FAN: u32 = 2;

// Who owns the positions at each corner and along each side.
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

fn is_collapsed(packed: EdgeRef) -> bool {
    let edge_ref = unpack_edge_ref(packed);
    return edge_ref.start == edge_ref.end;
}

fn side_count(domain: u32) -> u32 {
    let of_surface = select(4u, 3u, domain == TRIANGLE);
    return select(of_surface, 0u, domain == LINE);
}

// Which side of the square a patch's side lies along, or for a triangle's second, runs like.
fn square_side(domain: u32, side: u32) -> u32 {
    return side + u32(domain == TRIANGLE && side == 2u);
}
