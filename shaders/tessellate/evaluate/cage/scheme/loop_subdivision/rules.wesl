// The rules of Loop subdivision (1987). `scheme.wesl` says what each function is for.
//
//     edge point     (3a + 3b + c + d) / 8, for the edge from a to b, with c and d opposite it
//     vertex point   v + beta(n) sum (e[i] - v), for the far ends e of n edges

import package::tessellate::evaluate::cage::eigenvectors::{dart_damping, turn};

const HAS_FACE_POINTS = false;
const FLANK_WEIGHT = 0.125;

fn eigenvalue(share: f32) -> f32 {
    return 0.375 + turn(share).x / 4.0;
}

fn beta(n: f32) -> f32 {
    let lambda = eigenvalue(1.0 / n);
    return (0.625 - lambda * lambda) / n;
}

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

fn share_of_crease_end(first_face: f32, first_edge: f32) -> f32 {
    return first_edge / 8.0;
}

const REGULAR_VALENCE = 6u;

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
