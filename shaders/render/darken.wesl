// Smooths what `occlusion.wesl` found, and gives the factor by which the surface is darkened.

import super::quad::square_corner;
import super::view::view;

var occlusion: texture_2d<f32>;

// Pixels that are further apart in z than this, in the scene's radii, are of different surfaces.
const SAME_SURFACE = 0.04;
// How fast the light falls as the sky is hidden.
const FALLOFF = 2.6;

// It lies on the far plane, so that the depth test spares the background.
@vertex
fn place_vertex(@builtin(vertex_index) corner: u32) -> @builtin(position) vec4f {
    return vec4(square_corner(corner), 1.0 - view.near_depth, 1.0);
}

@fragment
fn colour_fragment(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let pixel = vec2i(at.xy);
    let own = textureLoad(occlusion, pixel, 0).xy;
    var sum = vec2(0.0);
    for (var place = 0; place < 16; place++) {
        let near = clamp(pixel + vec2(place & 3, place >> 2u) - 2, vec2(0), vec2i(view.viewport) - 1);
        let other = textureLoad(occlusion, near, 0).xy;
        sum += vec2(other.x, 1.0) * saturate(2.0 - 2.0 * abs(other.y - own.y) / SAME_SURFACE);
    }
    // Blending rounds a colour, even by a factor of 1.
    if sum.x == 0.0 {
        discard;
    }
    return vec4(vec3(exp(-FALLOFF * sum.x / max(sum.y, 1.0))), 1.0);
}
