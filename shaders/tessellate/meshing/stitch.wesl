// Makes the mesh watertight: each position on a shared side or corner is copied from the one patch that owns it.
// Normals stay, so a crease keeps one for each side. An owner's positions are never written, so the order is free.

import package::tessellate::patches::chunk::{allocations, chunk, dirty_count, dirty_patch, patches};
import package::tessellate::patches::grid::{Allocation, UnpackedEdgeRef, side_count, unpack_edge_ref};
import package::tessellate::patches::output::vertices;
import package::tessellate::patches::vertex::Vertex;
import super::owner_chunk::{index_in_owner_chunk, is_in_owner_chunk};
import super::shared_points::{FINEST_STEPS, place_on_owner, steps_along, vertex_along};

var<storage> owner_allocations: array<Allocation>;
var<storage> owner_vertices: array<Vertex>;

// One buffer cannot be bound twice if either binding writes.
override ACROSS_PAGES: bool;

// The owner's position at t/n of the way along part of its side.
fn owned_position(owner: Allocation, edge_ref: UnpackedEdgeRef, t: u32, n: u32) -> vec3f {
    let index = vertex_along(owner, edge_ref.side, place_on_owner(edge_ref, t, n), FINEST_STEPS);
    if ACROSS_PAGES {
        return owner_vertices[index].position;
    }
    return vertices[index].position;
}

fn is_borrowed(edge_ref: UnpackedEdgeRef, index: u32, side: u32) -> bool {
    let is_own = edge_ref.owner == chunk.first_in_model + index && edge_ref.side == side && edge_ref.start == 0u;
    return is_in_owner_chunk(edge_ref) && !is_own;
}

@compute @workgroup_size(64)
fn stitch(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x / 4u >= dirty_count() {
        return;
    }
    let index = dirty_patch(thread.x / 4u);
    let side = thread.x % 4u;
    let allocation = allocations[index];
    if side >= side_count(allocation.domain) {
        return;
    }

    let corner = unpack_edge_ref(patches[chunk.first_in_batch + index].corners[side]);
    if is_borrowed(corner, index, side) {
        let position = owned_position(owner_allocations[index_in_owner_chunk(corner)], corner, 0u, 1u);
        vertices[vertex_along(allocation, side, 0u, 1u)].position = position;
    }

    let edge_ref = unpack_edge_ref(patches[chunk.first_in_batch + index].sides[side]);
    if is_borrowed(edge_ref, index, side) || (edge_ref.start == edge_ref.end && is_in_owner_chunk(edge_ref)) {
        let owner = owner_allocations[index_in_owner_chunk(edge_ref)];
        let n = steps_along(allocation, side);
        for (var t = 1u; t < n; t++) {
            vertices[vertex_along(allocation, side, t, n)].position = owned_position(owner, edge_ref, t, n);
        }
    }
}
