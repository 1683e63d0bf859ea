// Where every evaluator puts its points.

@group(0) @binding(6) var<storage, read_write> vertices: array<Vertex>;

// A point of a surface, with its derivatives.
struct Jet {
    position: vec3f,
    du: vec3f,
    dv: vec3f,
    duu: vec3f,
    duv: vec3f,
    dvv: vec3f,
}

fn put_point(place: Placement, at: vec2u, position: vec3f, normal: vec3f) {
    vertices[vertex_index(place, at)] = pack_vertex(position, normal, place.level);
}

// `inward` leads from the point towards the middle of its polynomial piece. The derivatives are taken a hair's breadth
// that way, which gives the limit from inside where an edge has collapsed, and changes nothing elsewhere.
fn put_jet(place: Placement, at: vec2u, jet: Jet, inward: vec2f) {
    let nudge = 1e-4 * inward;
    let normal = cross(jet.du + nudge.y * jet.duv, jet.dv + nudge.x * jet.duv);
    // A curve keeps its tangent in the normal's place.
    put_point(place, at, jet.position, select(normal, jet.du, place.shape == LINE));
}
