// For passes that need to know which corner of its triangle a vertex is, and so fetch it themselves.

@group(1) @binding(0) var<storage> vertices: array<Vertex>;
@group(1) @binding(1) var<storage> indices: array<u32>;

fn fetch_position(index: u32) -> vec3f {
    return vertices[indices[index]].position;
}
