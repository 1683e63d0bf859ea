// Makes the mesh watertight: each position on a shared side or corner is copied from the one patch that owns it.
// Normals stay, so a crease keeps one for each side. An owner's positions are never written, so the order is free.

import package::tessellate::patches::chunk::{Chunk, allocations, chunk, dirty_count, dirty_patch, patches};
import package::tessellate::patches::grid::{Allocation, side_segments, side_vertex};
import package::tessellate::patches::output::vertices;
import package::tessellate::patches::patch::{UnpackedEdgeRef, side_count, unpack_edge_ref};
import package::tessellate::patches::vertex::Vertex;

// The chunk whose patches are copied from. It may be the stage's own.
var<uniform> owner_chunk: Chunk;
var<storage> owner_allocations: array<Allocation>;
var<storage> owner_vertices: array<Vertex>;

// One buffer cannot be bound twice if either binding writes.
override ACROSS_PAGES: bool;

const MIDDLE = 1u;

fn owned_position(index: u32) -> vec3f {
    if ACROSS_PAGES {
        return owner_vertices[index].position;
    }
    return vertices[index].position;
}

fn is_in_owner_chunk(edge_ref: UnpackedEdgeRef) -> bool {
    return edge_ref.owner - owner_chunk.first_in_scene < owner_chunk.patch_count;
}

fn is_borrowed(edge_ref: UnpackedEdgeRef, index: u32, side: u32) -> bool {
    let is_own = edge_ref.owner == chunk.first_in_scene + index && edge_ref.side == side && edge_ref.start == 0u;
    return is_in_owner_chunk(edge_ref) && !is_own;
}

fn owner_of(edge_ref: UnpackedEdgeRef) -> Allocation {
    return owner_allocations[edge_ref.owner - owner_chunk.first_in_scene];
}

// A thread takes one side of one dirty patch, and the corner that it starts at.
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

    // A corner in the middle of an owner's side is copied with the half that ends there.
    let corner = unpack_edge_ref(patches[chunk.first_in_batch + index].corners[side]);
    if is_borrowed(corner, index, side) && corner.start != MIDDLE {
        let owner = owner_of(corner);
        let t = side_segments(owner, corner.side) * (corner.start / 2u);
        vertices[side_vertex(allocation, side, 0u)].position = owned_position(side_vertex(owner, corner.side, t));
    }

    let edge_ref = unpack_edge_ref(patches[chunk.first_in_batch + index].sides[side]);
    let step = sign(i32(edge_ref.end) - i32(edge_ref.start));
    if is_borrowed(edge_ref, index, side) || (step == 0 && is_in_owner_chunk(edge_ref)) {
        let owner = owner_of(edge_ref);
        let n = side_segments(allocation, side);
        // The two have the same vertices, so they are counted from whichever end is one of the owner's too.
        let ends = vec2i(side_segments(owner, edge_ref.side) * (vec2(edge_ref.start, edge_ref.end) / 2u));
        let first = select(ends.x, ends.y - step * i32(n), edge_ref.start == MIDDLE);
        for (var t = u32(edge_ref.start != MIDDLE); t < n + u32(edge_ref.end == MIDDLE); t++) {
            let source = side_vertex(owner, edge_ref.side, u32(first + step * i32(t)));
            vertices[side_vertex(allocation, side, t)].position = owned_position(source);
        }
    }
}
