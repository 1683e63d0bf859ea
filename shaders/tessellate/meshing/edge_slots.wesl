// Patches that share a side pass things to each other at a slot of its owner.

import package::tessellate::patches::chunk::{chunk, patches};
import package::tessellate::patches::grid::unpack_edge_ref;
import super::owner_chunk::{index_in_owner_chunk, is_in_owner_chunk};

// Two for each side.
const SLOTS_PER_PATCH: u32 = 8;

// Those of the owner chunk's patches, cleared beforehand.
var<storage, read_write> edge_slots: array<atomic<u32>>;

const NOWHERE = 0xffffffffu;

// Where the patches on a side meet, if that is in the owner chunk. A collapsed side meets no one.
fn edge_slot(index: u32, side: u32) -> u32 {
    let edge_ref = unpack_edge_ref(patches[chunk.first_in_batch + index].sides[side]);
    let meets = is_in_owner_chunk(edge_ref) && edge_ref.start != edge_ref.end;
    return select(NOWHERE, SLOTS_PER_PATCH * index_in_owner_chunk(edge_ref) + 2u * edge_ref.side, meets);
}
