// Where triangles go.

var<storage, read_write> indices: array<u32>;

fn put_triangle(triangle: u32, corners: vec3u) {
    indices[3u * triangle] = corners.x;
    indices[3u * triangle + 1u] = corners.y;
    indices[3u * triangle + 2u] = corners.z;
}

// Whether a cell is cut from its second corner to its fourth. That is only to run into a corner of the patch: a
// triangle that cut the corner off would be the twin of one in any neighbour that shares both sides there.
fn is_cut_across(cell: vec2u, cells: vec2u) -> bool {
    let is_at_corner = all(cell == vec2(cells.x - 1u, 0u)) || all(cell == vec2(0u, cells.y - 1u));
    return is_at_corner && all(cells > vec2(1u));
}

// A segment is a triangle with its second end repeated.
fn put_segment(triangle: u32, first_end: u32) {
    put_triangle(triangle, vec3(first_end, first_end + 1u, first_end + 1u));
}
