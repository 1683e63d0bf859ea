// Doo-Sabin subdivision (1978), with exact limit points and normals.
//
// After one step there is a cycle of points for each face and for each vertex of the cage. Every other face is a quad.
// The rule for a k-gon keeps its centroid, halves its part along the two subdominant eigenvectors (a cosine and a sine
// round the cycle), and quarters the rest, so a cycle at any step has a closed form. The surface over each corner of a
// face is a biquadratic B-spline of 3 x 3 points, but for a cycle at each end of its diagonal.

import package::tessellate::evaluate::cage::eigenvectors::turn;

struct Cycle {
    first: u32,
    size: u32,
    // A vertex's cycle may be held to its vertex, by moving the points that were made up to close it.
    is_open: u32,
}

// A point of a cycle. For a face: its vertex. For a vertex: a point of a face's cycle, reflected `reflections` times in
// the boundary, which makes the boundary the Chaikin curve of the cage's.
struct Source {
    vertex: u32,
    point: u32,
    reflections: u32,
    far_ends: array<u32, 2>,
}

// A corner of a face: its two cycles with its rank in each, and the net's two other diagonal points.
struct Quadrant {
    cycles: vec2u,
    ranks: vec2u,
    diagonals: vec2u,
}

var<storage> controls: array<vec4f>;
var<storage> cycles: array<Cycle>;
var<storage> sources: array<Source>;
var<storage> quadrants: array<array<Quadrant, 4>>;
var<storage, read_write> points: array<vec3f>;
// For each cycle: its centroid, and its projections on the two subdominant eigenvectors.
var<storage, read_write> projections: array<mat3x3f>;

fn subdominant_at(projection: mat3x3f, cycle: Cycle, rank: u32) -> vec3f {
    return mat2x3(projection[1], projection[2]) * turn(f32(rank) / f32(cycle.size));
}
