// Finds how much of the sky each pixel's surroundings hide, from the depth alone.
//
// Along a line through the pixel it looks for the horizon on both sides (after Bavoil, Sainz and Dimitrov, 2008), in pairs
// of opposite points. On a plane their elevations cancel, and on anything convex they add up to less, so no normal is
// needed. Each pixel of a block of 4 x 4 takes other lines, and `darken.wesl` averages them.

import super::quad::square_corner;
import super::stroke::pixel_at;
import super::view::{to_clip, towards_eye, view};

var depths: texture_depth_multisampled_2d;

// How far away a surface still shades another, in the scene's radii, and at most in pixels.
const REACH = 0.25;
const MAX_PIXELS: u32 = 96;
const LINES = 3;
const STEPS = 4;
// A fold of less than this many radians is not shaded, which hides the facets of a smooth hollow.
const LEAST_FOLD = 0.12;
// A few roundings of a depth near 1.
const DEPTH_NOISE = 4e-7;
const RIGHT_ANGLE = 1.5707964;

@vertex
fn place_vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4(square_corner(corner), 0.0, 1.0);
}

fn position_at(pixel: vec2i, depth: f32) -> vec3f {
    let device = (2.0 * (vec2f(pixel) + 0.5) / view.viewport - 1.0) * vec2(1.0, -1.0);
    let position = view.view_from_clip * vec4(device, depth, 1.0);
    return position.xyz / position.w;
}

// The sine of the angle by which a pixel's surface rises towards the eye from `centre`. It sinks to -1 with distance.
fn rise(centre: vec3f, to_eye: vec3f, reach: f32, pixel: vec2i) -> f32 {
    let within = clamp(pixel, vec2(0), vec2i(view.viewport) - 1);
    let depth = textureLoad(depths, within, 0);
    let offset = position_at(within, depth) - centre;
    let distance = length(offset);
    let sine = mix(dot(offset, to_eye) / distance, -1.0, smoothstep(reach, 3.0 * reach, distance));
    return select(sine, -1.0, any(within != pixel) || depth == 1.0 - view.near_depth);
}

// The share that is hidden, and the surface's z from the scene's middle.
@fragment
fn colour_fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(at.xy);
    let depth = textureLoad(depths, pixel, 0);
    if depth == 1.0 - view.near_depth {
        discard;
    }
    let centre = position_at(pixel, depth * (1.0 + DEPTH_NOISE * (2.0 * view.near_depth - 1.0)));
    let to_eye = towards_eye(centre);
    let pixel_size = pixel_at(to_clip(centre));
    let pixels = clamp(REACH / pixel_size, 2.0, f32(MAX_PIXELS));
    let reach = pixels * pixel_size;
    let place = (pixel.x & 3) + 4 * (pixel.y & 3);

    var hidden = 0.0;
    for (var slice = 0; slice < LINES; slice++) {
        let angle = 2.0 * RIGHT_ANGLE * (f32(slice) + f32(place) / 16.0) / f32(LINES);
        let direction = vec2(cos(angle), sin(angle));
        let jitter = (f32((7 * place + 5 * slice) & 15) + 0.5) / 16.0;
        var fold = 0.0;
        for (var count = 0; count < STEPS; count++) {
            let share = (f32(count) + jitter) / f32(STEPS);
            let offset = vec2i(round(direction * mix(1.5, pixels, share * share)));
            let rises = vec2(rise(centre, to_eye, reach, pixel + offset), rise(centre, to_eye, reach, pixel - offset));
            let elevations = asin(clamp(rises, vec2(-1.0), vec2(1.0)));
            fold = max(fold, elevations.x + elevations.y);
        }
        hidden += saturate((fold - LEAST_FOLD) / (1.5 * RIGHT_ANGLE));
    }
    return vec4(hidden / f32(LINES), centre.z - view.view_from_unit[3].z, 0.0, 0.0);
}
