// The rules of Loop subdivision (1987). A pair of weights is for a spoke's far end, and for a face point: there is
// none.

const HAS_FACE_POINTS = false;
// In an edge point, the weight of each opposite vertex.
const FLANK_WEIGHT = 0.125;

// The subdivision matrix's eigenvalue for a wave that advances by `share` of a turn from spoke to spoke.
fn eigenvalue(share: f32) -> f32 {
    return 0.375 + turn(share).x / 4.0;
}

fn beta(n: f32) -> f32 {
    let lambda = eigenvalue(1.0 / n);
    return (0.625 - lambda * lambda) / n;
}

// Where a smooth vertex moves, from the sum of its n far ends.
fn smooth_vertex(n: f32, far_ends: vec3f, face_points: vec3f) -> vec3f {
    return beta(n) * far_ends;
}

fn limit_centre_weight(n: f32) -> f32 {
    return 0.375 / beta(n);
}

const SMOOTH_LIMIT_WEIGHTS = vec2(1.0, 0.0);

// At a dart the limit weights solve 5 e[i] = e[i-1] + e[i+1] + 3, whose rate of decay is (5 - sqrt 21) / 2.
fn dart_limit_weights(n: f32, i: f32) -> vec2f {
    let weight = dart_damping(0.20871215, n, max(i, 1.0));
    return vec2(select(weight, weight / 2.0 + 0.75, i == 0.0), 0.0);
}

fn tangent_weights(lambda: f32, own: f32, next: f32) -> vec2f {
    return vec2(own, 0.0);
}

// What a crease's far end passes on to the sector's first inner spoke, weighed by its mask.
fn share_of_crease_end(first_face: f32, first_spoke: f32) -> f32 {
    return first_spoke / 8.0;
}

const REGULAR_VALENCE = 6u;

// The masks of du, dv, duu, duv and dvv at a regular vertex, for the spoke in the direction `e`.
fn derivative_weights(e: vec2f) -> array<vec2f, 5> {
    let third = vec2(1.0 / 3.0, 0.0);
    return array(
        e.x * third,
        e.y * third,
        (4.0 * e.x * e.x - 1.0) * third,
        4.0 * e.x * e.y * third,
        (4.0 * e.y * e.y - 1.0) * third,
    );
}
