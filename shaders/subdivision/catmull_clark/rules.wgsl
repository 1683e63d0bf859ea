// The rules of Catmull-Clark subdivision (1978). Limit masks are from Halstead, Kass and DeRose (1993).
// A pair of weights is for a spoke's far end, and for the far corner of the face after it.

const HAS_FACE_POINTS = true;
// In an edge point, the weight of each face point beside it.
const FLANK_WEIGHT = 0.25;
const SMOOTH_TRIANGLE_WEIGHT = 0.47;

// Where a smooth vertex moves, from the sums of its n far ends and of its new face points.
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

// The subdivision matrix's eigenvalue for a wave that advances by `share` of a turn from spoke to spoke.
fn eigenvalue(share: f32) -> f32 {
    let c = turn(share).x;
    return (5.0 + c + turn(share / 2.0).x * sqrt(2.0 * (9.0 + c))) / 16.0;
}

// That wave's tangent mask, from its values at this spoke and the next.
fn tangent_weights(lambda: f32, own: f32, next: f32) -> vec2f {
    return vec2((16.0 * lambda - 4.0) * own, own + next);
}

// What a crease's far end passes on to the sector's first face and first inner spoke, weighed by their masks.
fn share_of_crease_end(first_face: f32, first_spoke: f32) -> f32 {
    return first_face / 4.0 + first_spoke / 16.0;
}

const REGULAR_VALENCE = 4u;

// The masks of du, dv, duu, duv and dvv at a regular vertex, for the spoke in the direction `e`.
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
