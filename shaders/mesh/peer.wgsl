// The run whose patches own the sides and corners that a stage looks at. It may be the stage's own run.

@group(0) @binding(7) var<uniform> peer: Run;

fn is_in_peer(stretch: Stretch) -> bool {
    return stretch.owner - peer.first_in_model < peer.patch_count;
}

fn index_in_peer(stretch: Stretch) -> u32 {
    return stretch.owner - peer.first_in_model;
}
