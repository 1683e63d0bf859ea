// For passes that need to know which corner of its triangle a vertex is, and so fetch it themselves.

import package::tessellate::patches::vertex::Vertex;
import super::items::{Item, item_at, place, view_from_vertex};

var<storage> vertices: array<Vertex>;
var<storage> vertex_items: array<u32>;
var<storage> indices: array<u32>;

fn fetch_item(index: u32) -> Item {
    return item_at(vertex_items[indices[index]]);
}

// In view space.
fn fetch_position(index: u32, instance: u32) -> vec3f {
    return place(vertices[indices[index]].position, view_from_vertex(fetch_item(index), instance));
}
