// One corner of a patch, with its ring.

struct Corner {
    ring: Ring,
    rows: Rows,
    // The slots of the patch's two sides there, and of the next spoke beyond each.
    u: u32,
    v: u32,
    before_u: u32,
    after_v: u32,
}

// `corner` counts on round the patch.
fn corner_of(job: Job, place: Allocation, corner: u32) -> Corner {
    let k = (job.corner + corner) % side_count(place.domain);
    let index = corners[chunk.first_in_batch + job.index].rings[k];
    let u = corners[chunk.first_in_batch + job.index].slots[k];
    let ring = rings[index];
    let v = next_slot(slot_at(ring, u));
    return Corner(ring, rows_of(index), u, v, previous_slot(slot_at(ring, u)), next_slot(slot_at(ring, v)));
}

fn spoke(corner: Corner, layer: u32, slot: u32) -> vec3f {
    return ring_points[spoke_at(corner.rows, layer, slot)];
}

fn wedge(corner: Corner, layer: u32, slot: u32) -> vec3f {
    return ring_points[wedge_at(corner.rows, layer, slot)];
}

fn shift(corner: Corner, layer: u32) -> vec3f {
    return ring_points[shift_at(corner.rows, layer)];
}

fn spoke_sharpness(corner: Corner, slot: u32) -> f32 {
    return sharpness(slot_at(corner.ring, slot).edge);
}

fn spoke_sharpness_at(corner: Corner, layer: u32, slot: u32) -> f32 {
    return decayed(spoke_sharpness(corner, slot), layer + 1u);
}

// The first layer at which each corner has a square of the patch to itself.
fn first_layer(place: Allocation) -> u32 {
    return u32(place.domain == SUBQUAD);
}

// Where the ring's centre is at that layer.
fn centre_at(corner: Corner, layer: u32) -> vec3f {
    return shift(corner, 0u) + select(vec3(0.0), shift(corner, 1u), layer == 1u);
}

// The length of a layer's unit.
fn scale_of(layer: u32) -> f32 {
    return 1.0 / f32(1u << layer);
}
