// The points of each ring, step by step. Level k is the ring after k + 1 steps.
//
// A ring at one step depends only on itself at the step before, so rings are refined apart from the faces. Points are
// offsets from the centre, doubled at each step, or f32 would lose the normal long before the limit.

import package::tessellate::patches::grid::WIDTH_BITS;
import super::tables::rings;

// Enough for the line nearest to a subquad's corner, or to a cone's apex.
const RING_LEVELS: u32 = WIDTH_BITS + 2u;
// Each ring starts with a point for each level, its limit, its normal, and its `Fate`.
const HEADER: u32 = RING_LEVELS + 3u;
// Each slot has an edge point for each level, its `Spoke`, three face points that are kept and two that come and go.
const POINTS_PER_SLOT: u32 = RING_LEVELS + 6u;

var<storage, read_write> ring_points: array<vec3f>;

// Where a ring's points lie in `ring_points`.
struct Rows {
    header: u32,
    size: u32,
}

fn rows_of(index: u32) -> Rows {
    return Rows(index * HEADER + rings[index].first_slot * POINTS_PER_SLOT, rings[index].size);
}

// Level 0 has the centre's position. Each later one has how far the centre moved, in the units of the level before.
fn shift_at(rows: Rows, level: u32) -> u32 {
    return rows.header + level;
}

fn limit_at(rows: Rows) -> u32 {
    return rows.header + RING_LEVELS;
}

fn normal_at(rows: Rows) -> u32 {
    return rows.header + RING_LEVELS + 1u;
}

fn edge_point_at(rows: Rows, level: u32, slot: u32) -> u32 {
    return rows.header + HEADER + level * rows.size + slot;
}

// Face points are kept for levels 0 and 1, and for the level at which the ring has settled.
fn face_point_at(rows: Rows, level: u32, slot: u32) -> u32 {
    return edge_point_at(rows, RING_LEVELS + min(level, 2u), slot);
}

// Those of any later level.
fn late_face_point_at(rows: Rows, slot: u32) -> u32 {
    return edge_point_at(rows, RING_LEVELS + 3u, slot);
}

// Those of the step under way.
fn new_face_point_at(rows: Rows, slot: u32) -> u32 {
    return edge_point_at(rows, RING_LEVELS + 4u, slot);
}

// What faces need to know of a slot. With it here, their stages stay within eight storage buffers.
struct Spoke {
    sharpness: f32,
    next: u32,
    previous: u32,
}

fn spoke_of(rows: Rows, slot: u32) -> Spoke {
    let numbers = ring_points[edge_point_at(rows, RING_LEVELS + 5u, slot)];
    return Spoke(numbers.x, u32(numbers.y), u32(numbers.z));
}

fn set_spoke(rows: Rows, slot: u32, spoke: Spoke) {
    let numbers = vec3(spoke.sharpness, f32(spoke.next), f32(spoke.previous));
    ring_points[edge_point_at(rows, RING_LEVELS + 5u, slot)] = numbers;
}

// For each ring, how many levels the faces around it need. Zero if they need none.
var<storage, read_write> ring_depths: array<atomic<u32>>;

struct Fate {
    levels: u32,
    // The level that the limit is taken from. It does not depend on any level, so neither does the limit.
    settled: u32,
    // The number of infinitely sharp edges, up to 3, which is also the number for a pinned vertex.
    sharp_edges: u32,
}

fn fate_of(rows: Rows) -> Fate {
    let numbers = vec3u(ring_points[normal_at(rows) + 1u]);
    return Fate(numbers.x, numbers.y, numbers.z);
}

fn set_fate(rows: Rows, fate: Fate) {
    ring_points[normal_at(rows) + 1u] = vec3f(vec3(fate.levels, fate.settled, fate.sharp_edges));
}
