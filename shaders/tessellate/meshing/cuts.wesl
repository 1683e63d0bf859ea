// Each patch's own lines, which `lod` chooses and meshing turns into adaptive grids.
//
// Every strip between two of a patch's own lines comes from halving its width again and again. So neighbours that need
// like detail have the same lines, and a change of detail moves no vertex.

import package::tessellate::patches::grid::{WIDTH, of_axis};
import package::tessellate::patches::patch::EdgeRef;

struct Cuts {
    // For each side of its square, the next patch in the ring of those that share the side, and that patch's side of
    // its square. The ends are this patch's own, on the side of the owner.
    sharers: array<EdgeRef, 4>,
    // Its strips across each axis.
    cells: vec2u,
    // Where its lines start in `own_lines`: those across x, and then those across y.
    first: u32,
    state: u32,
}

// Bits of the state that meshing clears: the lines across x have changed, those across y have, and the surface has.
const RECUT = 1u;
const EDITED = 4u;
// The patch is out of sight.
const HIDDEN = 8u;
// The first bit that is left for `lod`.
const FIRST_LOD_BIT = 16u;

// For every patch of the scene.
var<storage, read_write> cuts: array<Cuts>;
// The place of each line, and above it what `lod` has found of the strip that starts there.
var<storage, read_write> own_lines: array<atomic<u32>>;

const PLACE_MASK = 2u * WIDTH - 1u;

// The lines across one axis of one patch.
struct LineList {
    first: u32,
    cells: u32,
}

fn line_list(patch_in_scene: u32, axis: u32) -> LineList {
    let cells = cuts[patch_in_scene].cells;
    return LineList(cuts[patch_in_scene].first + axis * (cells.x + 1u), of_axis(cells, axis));
}

fn own_place(list: LineList, index: u32) -> u32 {
    return atomicLoad(&own_lines[list.first + index]) & PLACE_MASK;
}
