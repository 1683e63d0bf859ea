// Names each vertex on a patch's boundary for the point of its owner that it stands for.
//
// This is how an export is stitched. Its pages take turns in one buffer, so an owner may have gone by the time that a
// neighbour needs its position, and the CPU keeps the first position that it sees under each name.

import package::tessellate::patches::chunk::{allocations, chunk, patches};
import package::tessellate::patches::grid::{
    WIDTH, extent, has_vertex, of_axis, place_on, side_point, side_ruler, side_vertex, vertex_index,
};
import package::tessellate::patches::patch::{LINE, UnpackedEdgeRef, side_count, unpack_edge_ref};

struct PointName {
    // Four times the owner, plus its side.
    side: u32,
    // One more than the place on that side. Zero for a vertex that is not shared.
    along: u32,
}

// Cleared beforehand.
var<storage, read_write> names: array<PointName>;

// `place` is along the part of the owner's side that `edge_ref` gives.
fn name_of(edge_ref: UnpackedEdgeRef, place: u32) -> PointName {
    let on_owner = (edge_ref.start * (WIDTH - place) + edge_ref.end * place) / 2u;
    return PointName(4u * edge_ref.owner + edge_ref.side, on_owner + 1u);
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
        names[side_vertex(allocation, side, 0u)] = name_of(corner, 0u);
    }
    if side < side_count(allocation.domain) {
        let edge_ref = unpack_edge_ref(patches[in_batch].sides[side]);
        let ruler = side_ruler(allocation, side);
        for (var t = 1u; t < of_axis(extent(allocation), ruler.axis); t++) {
            let at = side_point(allocation, side, t);
            if has_vertex(allocation, at) {
                names[vertex_index(allocation, at)] = name_of(edge_ref, place_on(allocation, ruler, t));
            }
        }
    }
}
