// For passes that need to know which corner of its triangle a vertex is, and so fetch it themselves.

import package::tessellate::patches::vertex::Vertex;

var<storage> vertices: array<Vertex>;
var<storage> indices: array<u32>;

fn fetch_position(index: u32) -> vec3f {
    return vertices[indices[index]].position;
}
