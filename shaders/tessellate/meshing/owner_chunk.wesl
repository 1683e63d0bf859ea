// The chunk whose patches own the sides and corners that a stage looks at. It may be the stage's own chunk.

import package::tessellate::patches::chunk::Chunk;
import package::tessellate::patches::grid::UnpackedEdgeRef;

var<uniform> owner_chunk: Chunk;

fn is_in_owner_chunk(edge_ref: UnpackedEdgeRef) -> bool {
    return edge_ref.owner - owner_chunk.first_in_model < owner_chunk.patch_count;
}

fn index_in_owner_chunk(edge_ref: UnpackedEdgeRef) -> u32 {
    return edge_ref.owner - owner_chunk.first_in_model;
}
