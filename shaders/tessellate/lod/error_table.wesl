// What level choice knows of a patch, whatever the view: where it is, and how far off each coarse level would be.

const MEASURED_LEVELS: u32 = 8;

struct ErrorTable {
    // A sphere round each quarter of the patch.
    spheres: array<vec4f, 4>,
    // The bits of non-negative floats, which order as the floats do.
    distances: array<atomic<u32>, MEASURED_LEVELS>,
    // The mean square of each triangle's worst angle, in fixed point. A bad normal at one vertex counts for little, and
    // one all along a crease for much.
    angles: array<atomic<u32>, MEASURED_LEVELS>,
}

var<storage, read_write> error_tables: array<ErrorTable>;

const ANGLE_UNIT = 536870912.0;
