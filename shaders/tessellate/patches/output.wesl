// Where every evaluator puts its points.

import super::grid::{Allocation, IS_UNIFORM, NO_VERTEX, vertex_index};
import super::patch::LINE;
import super::vertex::{Vertex, pack_vertex};

var<storage, read_write> vertices: array<Vertex>;

// When set, a vertex gets its mean and Gaussian curvature in place of its position.
override CURVATURE: bool;

// A point of a surface, with its derivatives.
struct Jet {
    position: vec3f,
    du: vec3f,
    dv: vec3f,
    duu: vec3f,
    duv: vec3f,
    dvv: vec3f,
}

fn put_point(allocation: Allocation, at: vec2u, position: vec3f, normal: vec3f) {
    let index = vertex_index(allocation, at);
    if IS_UNIFORM || index != NO_VERTEX {
        vertices[index] = pack_vertex(position, normal, allocation.level);
    }
}

// From the two fundamental forms, with each parameter scaled so that its derivative is a unit vector.
fn curvature(jet: Jet) -> vec3f {
    let scale = 1.0 / max(vec2(length(jet.du), length(jet.dv)), vec2(1e-15));
    let area = cross(jet.du * scale.x, jet.dv * scale.y);
    let determinant = max(dot(area, area), 1e-12);
    let second = (area * inverseSqrt(determinant)) * mat3x3(jet.duu, jet.duv, jet.dvv) * scale.xxy * scale.xyy;
    let f = dot(jet.du * scale.x, jet.dv * scale.y);
    let mean = (2.0 * f * second.y - second.x - second.z) / (2.0 * determinant);
    let gaussian = (second.x * second.z - second.y * second.y) / determinant;
    return vec3(clamp(vec2(mean, gaussian), vec2(-1e12), vec2(1e12)), 0.0);
}

// `inward` leads from the point towards the middle of its polynomial piece. The derivatives are taken a hair's breadth
// that way, which gives the limit from inside where an edge has collapsed, and changes nothing elsewhere.
fn put_jet(allocation: Allocation, at: vec2u, jet: Jet, inward: vec2f) {
    let nudge = 1e-4 * inward;
    let normal = cross(jet.du + nudge.y * jet.duv, jet.dv + nudge.x * jet.duv);
    let value = select(jet.position, curvature(jet), CURVATURE);
    // A curve keeps its tangent in the normal's place.
    put_point(allocation, at, value, select(normal, jet.du, allocation.domain == LINE));
}
