// The face points of the first step, which is the only one that meets faces with any number of sides.

import super::scheme::catmull_clark::rules::{FLANK_WEIGHT, SMOOTH_TRIANGLE_WEIGHT};
import super::tables::{controls, stepped};
import super::touched::touched;

struct Polygon {
    component: u32,
    first: u32,
    size: u32,
}

var<storage> polygons: array<Polygon>;
var<storage> polygon_components: array<u32>;

// Leaves in w the weight that edge points give the face point. A face's control says if it is a smooth triangle.
@compute @workgroup_size(64)
fn step_faces(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= touched.count {
        return;
    }
    let polygon = polygons[touched.items[thread.x]];
    let first = controls[polygon_components[polygon.first]].xyz;
    var sum = vec3(0.0);
    for (var i = 1u; i < polygon.size; i++) {
        sum += controls[polygon_components[polygon.first + i]].xyz - first;
    }
    let weight = select(FLANK_WEIGHT, SMOOTH_TRIANGLE_WEIGHT, controls[polygon.component].x != 0.0);
    stepped[polygon.component] = vec4(first + sum / f32(polygon.size), weight);
}
