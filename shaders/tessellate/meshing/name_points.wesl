// Names each vertex on a patch's boundary for the point of its owner that it stands for.
//
// This is how an export is stitched. Its pages take turns in one buffer, so an owner may have gone by the time that a
// neighbour needs its position, and the CPU keeps the first position that it sees under each name.

import package::tessellate::patches::chunk::{allocations, chunk, patches};
import package::tessellate::patches::grid::{LINE, UnpackedEdgeRef, side_count, unpack_edge_ref};
import super::shared_points::{place_on_owner, steps_along, vertex_along};

struct PointName {
    // Four times the owner, plus its side.
    side: u32,
    // One more than the place on that side. Zero for a vertex that is not shared.
    along: u32,
}

// Cleared beforehand.
var<storage, read_write> names: array<PointName>;

fn name_of(edge_ref: UnpackedEdgeRef, t: u32, n: u32) -> PointName {
    return PointName(4u * edge_ref.owner + edge_ref.side, place_on_owner(edge_ref, t, n) + 1u);
}

@compute @workgroup_size(64)
fn name_points(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x / 4u;
    let side = thread.x % 4u;
    if index >= chunk.patch_count {
        return;
    }
    let allocation = allocations[index];
    let in_batch = chunk.first_in_batch + index;
    // A line has no sides, but its two ends are corners.
    if side < select(side_count(allocation.domain), 2u, allocation.domain == LINE) {
        let corner = unpack_edge_ref(patches[in_batch].corners[side]);
        names[vertex_along(allocation, side, 0u, 1u)] = name_of(corner, 0u, 1u);
    }
    if side < side_count(allocation.domain) {
        let edge_ref = unpack_edge_ref(patches[in_batch].sides[side]);
        let n = steps_along(allocation, side);
        for (var t = 1u; t < n; t++) {
            names[vertex_along(allocation, side, t, n)] = name_of(edge_ref, t, n);
        }
    }
}
