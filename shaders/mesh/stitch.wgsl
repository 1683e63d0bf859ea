// Makes the mesh watertight: each position on a shared side or corner is copied from the one patch that owns it.
// Normals stay, so a crease keeps one for each side. An owner's positions are never written, so the order is free.

@group(0) @binding(6) var<storage, read_write> vertices: array<Vertex>;
@group(0) @binding(10) var<storage> peer_placements: array<Placement>;
@group(0) @binding(11) var<storage> peer_vertices: array<Vertex>;

// One buffer cannot be bound twice if either binding writes.
override ACROSS_STORES = false;

// The owner's position at t/n of the way along a stretch.
fn owned_position(owner: Placement, stretch: Stretch, t: u32, n: u32) -> vec3f {
    let halves = (stretch.start * (n - t) + stretch.end * t) * cells(owner.shape, owner.level);
    let index = vertex_index(owner, side_point(owner, stretch.side, halves >> (firstTrailingBit(n) + 1u)));
    if ACROSS_STORES {
        return peer_vertices[index].position;
    }
    return vertices[index].position;
}

fn is_borrowed(stretch: Stretch, index: u32, side: u32) -> bool {
    let is_own = stretch.owner == run.first_in_model + index && stretch.side == side && stretch.start == 0u;
    return is_in_peer(stretch) && !is_own;
}

@compute @workgroup_size(64)
fn stitch(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x / 4u >= stale_count() {
        return;
    }
    let index = stale_patch(thread.x / 4u);
    let side = thread.x % 4u;
    let place = placements[index];
    if side >= side_count(place.shape) {
        return;
    }

    let corner = unpack_stretch(patches[run.first_in_batch + index].corners[side]);
    if is_borrowed(corner, index, side) {
        let position = owned_position(peer_placements[index_in_peer(corner)], corner, 0u, 1u);
        vertices[vertex_index(place, side_point(place, side, 0u))].position = position;
    }

    let stretch = unpack_stretch(patches[run.first_in_batch + index].sides[side]);
    if is_borrowed(stretch, index, side) || (stretch.start == stretch.end && is_in_peer(stretch)) {
        let owner = peer_placements[index_in_peer(stretch)];
        let n = cells(place.shape, side_spacing(place, side).y);
        let stride = cells(place.shape, place.level) / n;
        for (var t = 1u; t < n; t++) {
            let at = side_point(place, side, t * stride);
            vertices[vertex_index(place, at)].position = owned_position(owner, stretch, t, n);
        }
    }
}
