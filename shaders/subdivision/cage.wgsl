// A batch's share of a cage.
//
// A component is a vertex, an edge or a face of the cage, and so also the point that it becomes after one step. That step
// leaves only quads (or triangles), and extraordinary vertices only at components. A ring lists the components around one component.

struct Ring {
    centre: u32,
    first_slot: u32,
    size: u32,
    // Its regularity, if no sharpness spoils it.
    at_best: f32,
}

// A regular vertex has quads in a grid round it: four inside, two on a boundary, or one in a corner. Any other is 0.
const REGULAR = 2.0;
const REGULAR_ONCE_STEPPED = 1.0;

// One edge of a ring, and the face that follows it counter-clockwise.
struct Slot {
    // After one step: the far end of the edge, and the far corner of the face.
    spoke: u32,
    wedge: u32,
    // Before any step: the far end of the edge. Only rings of cage vertices have one.
    far: u32,
    // The component that has the edge's sharpness.
    edge: u32,
    links: u32,
}

// The rings at a patch's corners, and the patch's slot in each.
struct Corners {
    rings: vec4u,
    slots: vec4u,
}

// For each component: a vertex's position, and a vertex's or an edge's sharpness.
@group(0) @binding(10) var<storage> controls: array<vec4f>;
@group(0) @binding(11) var<storage> rings: array<Ring>;
@group(0) @binding(12) var<storage> slots: array<Slot>;
@group(0) @binding(13) var<storage> corners: array<Corners>;
// For each component, its point after one step; and in w, a vertex's or an edge's regularity, or a face's weight, which is
// less.
@group(0) @binding(14) var<storage, read_write> stepped: array<vec4f>;

// The polygons or rings that an edit has reached.
struct Touched {
    count: u32,
    items: array<u32>,
}

@group(0) @binding(22) var<storage> touched: Touched;

fn slot_at(ring: Ring, i: u32) -> Slot {
    return slots[ring.first_slot + i];
}

// At an open end of a fan, a slot is its own neighbour.
fn next_slot(slot: Slot) -> u32 {
    return slot.links & 16383u;
}

fn previous_slot(slot: Slot) -> u32 {
    return (slot.links >> 14u) & 16383u;
}

// A non-manifold edge has a slot in each fan that it bounds. All but the first are echoes, and do not count as edges.
fn is_echo(slot: Slot) -> bool {
    return (slot.links >> 28u) != 0u;
}

fn sharpness(component: u32) -> f32 {
    return controls[component].w;
}
