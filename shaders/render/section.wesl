// The plane that cuts the scene open. Points are in view space.

import super::view::view;

override IS_SECTIONED: bool;

// Surfaces are cut this far short of the plane, and lines this far past it, so that rounding does not speckle a face
// that lies in it. It is some tens of roundings of a point at the camera's usual distance.
const SLACK = 2e-5;

// Positive on the side where surfaces are cut away.
fn past_cut(position: vec3f) -> f32 {
    return dot(view.section, vec4(position, 1.0)) + SLACK;
}

fn is_cut_away(position: vec3f) -> bool {
    return IS_SECTIONED && past_cut(position) > 0.0;
}

struct Remnant {
    start: vec3f,
    end: vec3f,
    is_gone: bool,
}

// What the plane leaves of a segment.
fn remnant(start: vec3f, end: vec3f) -> Remnant {
    if !IS_SECTIONED {
        return Remnant(start, end, false);
    }
    let past = vec2(past_cut(start), past_cut(end)) - 2.0 * SLACK;
    let crossing = mix(start, end, past.x / (past.x - past.y));
    return Remnant(select(start, crossing, past.x > 0.0), select(end, crossing, past.y > 0.0), all(past > vec2(0.0)));
}
