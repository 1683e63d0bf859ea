// What is known of a whole layout.

struct Totals {
    // Nonzero when some patch has a new grid, a new place, or has come into sight or left it.
    has_new_triangles: atomic<u32>,
    // A bit for each level that is drawn.
    levels: atomic<u32>,
    // Those of the patches that are drawn.
    vertices: atomic<u32>,
    // Nonzero when some grid found no room in its page, and so is not drawn.
    has_overflowed: atomic<u32>,
}

var<storage, read_write> totals: Totals;

fn note_new_triangles() {
    if atomicLoad(&totals.has_new_triangles) == 0u {
        atomicStore(&totals.has_new_triangles, 1u);
    }
}
