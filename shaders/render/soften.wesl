// Blurs a footprint's tight shade a little and its broad one more, along one axis.

import super::quad::square_corner;

var sharp: texture_2d<f32>;

override IS_ALONG_ROWS: bool;

// The Gaussians' standard deviations, and three of the wider, in texels.
const DEVIATIONS = vec2(1.8, 8.0);
const TAPS = 24;

@vertex
fn place_vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4(square_corner(corner), 0.0, 1.0);
}

@fragment
fn colour_fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let last = vec2i(textureDimensions(sharp)) - 1;
    let axis = select(vec2(0, 1), vec2(1, 0), IS_ALONG_ROWS);
    var sum = vec2(0.0);
    var total = vec2(0.0);
    for (var tap = -TAPS; tap <= TAPS; tap++) {
        let weights = exp(-0.5 * f32(tap * tap) / (DEVIATIONS * DEVIATIONS));
        sum += weights * textureLoad(sharp, clamp(vec2i(at.xy) + tap * axis, vec2(0), last), 0).xy;
        total += weights;
    }
    return vec4(sum / total, 0.0, 0.0);
}
