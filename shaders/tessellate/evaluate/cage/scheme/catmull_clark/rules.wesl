// The rules of Catmull-Clark subdivision (1978). Limit masks are from Halstead, Kass and DeRose (1993).
// `scheme.wesl` says what each function is for.
//
// These are the masks where all faces are quads and nothing is sharp. The edge is the one between the two 6s. The last
// two masks are for a vertex of valence n, at the lower left, and show one of its n faces.
//
//     face point       edge point            vertex point          limit point
//
//      1 --- 1       1 --- 6 --- 1              6 ----- 1           4 ----- 1
//      |     |       |     |     |              |       |           |       |
//      1 --- 1       1 --- 6 --- 1      4n^2 - 7n ----- 6         n^2 ----- 4
//
//      over 4           over 16                over 4n^2          over n (n + 5)
//
// The code uses the same rules in the form that holds for any polygon, from the new face points f:
//
//     face point     the mean of the face's corners
//     edge point     (a + b + f[left] + f[right]) / 4, for the edge from a to b
//     vertex point   v + (sum (e[i] - v) + sum (f[i] - v)) / n^2, for the edges' far ends e

import package::tessellate::evaluate::cage::eigenvectors::{dart_damping, turn};

const HAS_FACE_POINTS = true;
const FLANK_WEIGHT = 0.25;
// OpenSubdiv's weight for the face point of a triangle, under its smooth-triangle rule.
const SMOOTH_TRIANGLE_WEIGHT = 0.47;

fn smooth_vertex(n: f32, far_ends: vec3f, face_points: vec3f) -> vec3f {
    return (far_ends + face_points) / (n * n);
}

fn limit_centre_weight(n: f32) -> f32 {
    return n * n;
}

const SMOOTH_LIMIT_WEIGHTS = vec2(4.0, 1.0);

// At a dart the limit weights solve 7 e[i] = e[i-1] + e[i+1] + 20, whose rate of decay is (7 - sqrt 45) / 2.
fn dart_limit_weights(n: f32, i: f32) -> vec2f {
    let own = 4.0 * dart_damping(0.14589803, n, i);
    let next = 4.0 * dart_damping(0.14589803, n, i + 1.0);
    return vec2(select(own, (next + 10.0) / 3.0, i == 0.0), (own + next + 4.0) / 12.0);
}

fn eigenvalue(share: f32) -> f32 {
    let c = turn(share).x;
    return (5.0 + c + turn(share / 2.0).x * sqrt(2.0 * (9.0 + c))) / 16.0;
}

fn tangent_weights(lambda: f32, own: f32, next: f32) -> vec2f {
    return vec2((16.0 * lambda - 4.0) * own, own + next);
}

fn share_of_crease_end(first_face: f32, first_edge: f32) -> f32 {
    return first_face / 4.0 + first_edge / 16.0;
}

const REGULAR_VALENCE = 4u;

fn derivative_weights(e: vec2f) -> array<vec2f, 5> {
    let d = vec2(e.x - e.y, e.x + e.y);
    let bends = e * e - 1.0 / 3.0;
    return array(
        vec2(4.0 * e.x, d.x) / 12.0,
        vec2(4.0 * e.y, d.y) / 12.0,
        vec2(bends.x, 1.0 / 6.0),
        vec2(0.0, d.x * d.y / 4.0),
        vec2(bends.y, 1.0 / 6.0),
    );
}
