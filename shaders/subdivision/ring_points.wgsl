// The points of each ring, step by step. Layer k is the ring after k + 1 steps.
//
// A ring at one step depends only on itself at the step before, so rings are refined apart from the faces. Points are
// offsets from the centre, doubled at each step, or f32 would lose the normal long before the limit.

const LAYERS = MAX_LEVEL + 1u;
// Each ring starts with a point for each layer, its limit, its normal, and its `Fate`.
const HEADER = LAYERS + 3u;

@group(0) @binding(15) var<storage, read_write> ring_points: array<vec3f>;

// Where a ring's points lie in `ring_points`.
struct Rows {
    header: u32,
    size: u32,
}

fn rows_of(index: u32) -> Rows {
    return Rows(index * HEADER + rings[index].first_slot * (2u * LAYERS + 1u), rings[index].size);
}

// Layer 0 has the centre's position. Each later one has how far the centre moved, in the units of the layer before.
fn shift_at(rows: Rows, layer: u32) -> u32 {
    return rows.header + layer;
}

fn limit_at(rows: Rows) -> u32 {
    return rows.header + LAYERS;
}

fn normal_at(rows: Rows) -> u32 {
    return rows.header + LAYERS + 1u;
}

fn spoke_at(rows: Rows, layer: u32, slot: u32) -> u32 {
    return rows.header + HEADER + layer * rows.size + slot;
}

fn wedge_at(rows: Rows, layer: u32, slot: u32) -> u32 {
    return spoke_at(rows, LAYERS + layer, slot);
}

// Room for the face points of the step under way.
fn new_wedge_at(rows: Rows, slot: u32) -> u32 {
    return spoke_at(rows, 2u * LAYERS, slot);
}

// For each ring, how many layers the faces around it need. Zero if they need none.
@group(0) @binding(16) var<storage, read_write> ring_depths: array<atomic<u32>>;

struct Fate {
    layers: u32,
    // The layer that the limit is taken from. It does not depend on any level, so neither does the limit.
    settled: u32,
    // The number of infinitely sharp edges, up to 3, which is also the number for a pinned vertex.
    sharp_edges: u32,
}

fn fate_of(rows: Rows) -> Fate {
    let numbers = vec3u(ring_points[normal_at(rows) + 1u]);
    return Fate(numbers.x, numbers.y, numbers.z);
}

fn set_fate(rows: Rows, fate: Fate) {
    ring_points[normal_at(rows) + 1u] = vec3f(vec3(fate.layers, fate.settled, fate.sharp_edges));
}
