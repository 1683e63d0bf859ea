// One segment of a line on the surface, shared by the compute and render passes.

struct Segment {
    // Two neighbouring vertices on the rim of a grid.
    start: u32,
    end: u32,
    // The sRGB colour, and in the top byte the width in sixteenths of a point.
    ink: u32,
}

const WIDTH_STEPS: f32 = 16.0;
