// Patches that share a side pass things to each other at a slot of its owner.

// Two for each side of each of the peer's patches, cleared beforehand.
@group(0) @binding(10) var<storage, read_write> meetings: array<atomic<u32>>;

const NOWHERE = 0xffffffffu;

// Where the patches on a side meet, if that is in the peer. A collapsed side meets no one.
fn meeting(index: u32, side: u32) -> u32 {
    let stretch = unpack_stretch(patches[run.first_in_batch + index].sides[side]);
    let meets = is_in_peer(stretch) && stretch.start != stretch.end;
    return select(NOWHERE, 8u * index_in_peer(stretch) + 2u * stretch.side, meets);
}
