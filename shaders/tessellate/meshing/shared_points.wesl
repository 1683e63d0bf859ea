// The points that a patch shares along one side, and where each lies on the side of the patch that owns it.

import package::tessellate::patches::grid::{
    Allocation, MAX_LEVEL, UnpackedEdgeRef, cells, side_point, side_spacing, vertex_index,
};

// How many steps a side is walked in: those of the closest lines that all its patches have.
fn steps_along(allocation: Allocation, side: u32) -> u32 {
    return cells(allocation.domain, side_spacing(allocation, side).y);
}

// The patch's own vertex at t/n of the way along a side. `n` is a power of two.
fn vertex_along(allocation: Allocation, side: u32, t: u32, n: u32) -> u32 {
    let along = (t * cells(allocation.domain, allocation.level)) >> firstTrailingBit(n);
    return vertex_index(allocation, side_point(allocation, side, along));
}

// The steps of the finest level, in which a place on an owner's side is given.
const FINEST_STEPS = 1u << MAX_LEVEL;

// Where the point at t/n of the way along part of an owner's side lies on the whole of that side.
fn place_on_owner(edge_ref: UnpackedEdgeRef, t: u32, n: u32) -> u32 {
    return ((edge_ref.start * (n - t) + edge_ref.end * t) * (FINEST_STEPS / 2u)) >> firstTrailingBit(n);
}
