// How large each patch looms: the errors allowed to a unit of its length. A tolerance is a view that has one such
// magnification everywhere.

import package::tessellate::meshing::cuts::FIRST_LOD_BIT;

// The view from the unit space of one shape, as its largest instance has it.
struct ShapeView {
    // The frustum's four sides and its near plane, facing in.
    planes: array<vec4f, 5>,
    // A point's w in clip space, which divides lengths on screen.
    depth: vec4f,
    // The magnification where w is 1, and the w of the near plane.
    focal_length: f32,
    near: f32,
    // The magnification in sight or out of it: that of a tolerance, or the most that any other instance has.
    least_magnification: f32,
    // How many instances are drawn.
    instances: u32,
}

// What is known of a patch since it was last measured.
struct Sight {
    // A sphere round it. The radius is the bits of a float, which order as the floats do.
    centre: vec3f,
    radius: atomic<u32>,
    // What `steady_magnification` then was.
    magnification: f32,
    // How far edits may have moved it, and how far they may have moved its surface from its triangles.
    travel: f32,
    drift: f32,
    // The bits of its cells' greatest excess. Zero if none was in sight.
    worst: atomic<u32>,
    shape: u32,
    // The fewest strips that it may have across x, and 16 bits up, across y.
    fewest: u32,
}

// Bits of a patch's state. It must be measured; it has been in this round; it must go back to its fewest strips.
const AWAKE: u32 = FIRST_LOD_BIT;
const SAMPLED = 2u * AWAKE;
const DROPPED: u32 = 4u * AWAKE;

// For every patch of the batch.
var<storage, read_write> sights: array<Sight>;
var<storage> shape_views: array<ShapeView>;

// In unit space, the least error that can be measured through the rounding of f32.
const FINEST: f32 = 8e-7;

fn fewest_strips(index: u32) -> vec2u {
    return vec2(sights[index].fewest & 0xffffu, sights[index].fewest >> 16u);
}

// How far a point is inside the frustum.
fn clearance(view: ShapeView, point: vec3f) -> f32 {
    let p = vec4(point, 1.0);
    let sides = p * mat4x4(view.planes[0], view.planes[1], view.planes[2], view.planes[3]);
    return min(min(min(sides.x, sides.y), min(sides.z, sides.w)), dot(p, view.planes[4]));
}

// The greatest magnification in a sphere. Zero if it is out of sight.
fn magnification(view: ShapeView, centre: vec3f, radius: f32) -> f32 {
    // Where the eye is in the sphere, the surface is not taken to touch it.
    let w = dot(view.depth, vec4(centre, 1.0));
    let nearest = max(w - radius * length(view.depth.xyz), clamp(w / 2.0, view.near, 10.0 * view.near));
    let own = select(0.0, view.focal_length / nearest, clearance(view, centre) > -radius);
    return min(max(own, view.least_magnification), 1.0 / FINEST);
}

const UNSTEADY = -1.0;
// In a sphere whose radius is less than this share of its distance, one magnification serves for every cell.
const SMALL = 0.1;

// A patch's magnification, or UNSTEADY if that may differ much between its cells.
fn steady_magnification(index: u32) -> f32 {
    let view = shape_views[sights[index].shape];
    let centre = sights[index].centre;
    let radius = bitcast<f32>(atomicLoad(&sights[index].radius)) + sights[index].travel;
    let inside = clearance(view, centre);
    let is_small = radius * length(view.depth.xyz) < SMALL * dot(view.depth, vec4(centre, 1.0));
    return select(UNSTEADY, magnification(view, centre, radius), inside <= -radius || (inside > radius && is_small));
}
