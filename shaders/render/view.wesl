// What every render pass knows. Overlays arrive in the scene's unit space, where it fits the unit sphere. View space
// has the same scale, with the eye at the origin looking down -z.

struct ViewUniforms {
    view_from_unit: mat4x4f,
    clip_from_view: mat4x4f,
    view_from_clip: mat4x4f,
    // In pixels.
    viewport: vec2f,
    // Pixels to a point, the unit of line widths.
    scale: f32,
    // The depth of the near plane: 0, or 1 where depth is reversed.
    near_depth: f32,
    // The equation of the section's plane, which is positive where the scene is cut away.
    section: vec4f,
    // The direction that a mould is pulled in, and the least draft in radians.
    pull: vec3f,
    draft_angle: f32,
    // The direction on screen across the zebra's stripes, and how many there are to a radian.
    across_stripes: vec2f,
    stripes: f32,
    // What a curvature is multiplied by for its colour.
    curvature_scale: f32,
    // The shading's colours, at even steps from 0 to 1, in sRGB.
    palette: array<vec4f, 11>,
}

var<uniform> view: ViewUniforms;

// Whether the target does not encode sRGB itself.
override ENCODES_SRGB: bool;

fn to_view(position: vec3f) -> vec3f {
    return (view.view_from_unit * vec4(position, 1.0)).xyz;
}

fn to_clip(in_view: vec3f) -> vec4f {
    return view.clip_from_view * vec4(in_view, 1.0);
}

// How far a point lies beyond the near plane, in clip space.
fn beyond_near(clip: vec4f) -> f32 {
    return select(clip.z, clip.w - clip.z, view.near_depth == 1.0);
}

fn towards_eye(in_view: vec3f) -> vec3f {
    let is_orthographic = view.clip_from_view[2].w == 0.0;
    return select(normalize(-in_view), vec3(0.0, 0.0, 1.0), is_orthographic);
}

fn linear_from_srgb(c: vec3f) -> vec3f {
    return select(pow((c + 0.055) / 1.055, vec3(2.4)), c / 12.92, c <= vec3(0.04045));
}

// A linear colour as the target wants it, with premultiplied alpha.
fn to_target(c: vec3f, alpha: f32) -> vec4f {
    let srgb = select(1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, 12.92 * c, c <= vec3(0.0031308));
    return vec4(select(c, srgb, ENCODES_SRGB), 1.0) * alpha;
}

fn palette(share: f32) -> vec3f {
    let at = saturate(share) * 10.0;
    let below = min(u32(at), 9u);
    return linear_from_srgb(mix(view.palette[below].rgb, view.palette[below + 1u].rgb, at - f32(below)));
}
