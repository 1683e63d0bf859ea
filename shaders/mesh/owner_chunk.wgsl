// The chunk whose patches own the sides and corners that a stage looks at. It may be the stage's own chunk.

@group(0) @binding(7) var<uniform> owner_chunk: Chunk;

fn is_in_owner_chunk(edge_ref: EdgeRef) -> bool {
    return edge_ref.owner - owner_chunk.first_in_model < owner_chunk.patch_count;
}

fn index_in_owner_chunk(edge_ref: EdgeRef) -> u32 {
    return edge_ref.owner - owner_chunk.first_in_model;
}
