// A batch's share of a cage.
//
// A component is a vertex, an edge or a face of the cage, and so also the point that it becomes after one step. That
// step leaves only quads (or triangles), and extraordinary vertices only at components. A ring lists the components
// around one component.

struct Ring {
    centre: u32,
    first_slot: u32,
    size: u32,
    // Its regularity, if no sharpness spoils it.
    at_best: f32,
}

// A regular vertex has quads in a grid round it: four inside, two on a boundary, or one in a corner. Or it has six
// triangles.
const REGULAR: f32 = 2.0;
const REGULAR_ONCE_STEPPED: f32 = 1.0;
const IRREGULAR: f32 = 0.0;

// One edge of a ring, and the face that follows it counter-clockwise.
struct Slot {
    // After one step: the far end of the edge, and the far corner of the face.
    edge_point: u32,
    face_point: u32,
    // Before any step: the far end of the edge. Only rings of cage vertices have one.
    far: u32,
    // The component that has the edge's sharpness.
    edge: u32,
    // The next slot and the previous one, in LINK_BITS each, and above them whether it is an echo.
    links: u32,
}

const LINK_BITS: u32 = 14;
const LINK_MASK = (1u << LINK_BITS) - 1u;

// The rings at a patch's corners, and the patch's slot in each.
struct Corners {
    rings: vec4u,
    slots: vec4u,
}

// For each component: a vertex's position, and a vertex's or an edge's sharpness.
var<storage> controls: array<vec4f>;
var<storage> rings: array<Ring>;
var<storage> slots: array<Slot>;
var<storage> corners: array<Corners>;
// For each component, its point after one step; and in w, a vertex's or an edge's regularity, or a face's weight,
// which is less.
var<storage, read_write> stepped: array<vec4f>;

fn slot_at(ring: Ring, i: u32) -> Slot {
    return slots[ring.first_slot + i];
}

// At an open end of a fan, a slot is its own neighbour.
fn next_slot(slot: Slot) -> u32 {
    return slot.links & LINK_MASK;
}

fn previous_slot(slot: Slot) -> u32 {
    return (slot.links >> LINK_BITS) & LINK_MASK;
}

// A non-manifold edge has a slot in each fan that it bounds. All but the first are echoes, and do not count as edges.
fn is_echo(slot: Slot) -> bool {
    return (slot.links >> (2u * LINK_BITS)) != 0u;
}

fn sharpness(component: u32) -> f32 {
    return controls[component].w;
}
