// Writes each patch's triangles.
//
// Where a side has a lower level than its patch, the vertices that the side lacks are replaced by the nearest that it
// has. Both patches then use the same points, with no T-junction. The triangles that this flattens stay in the buffer,
// where the rasteriser drops them, so that every offset has a closed form.

@group(0) @binding(10) var<storage, read_write> indices: array<u32>;

// The multiple of `stride` nearest to `t`. A tie goes towards the nearer end, which keeps corners from folding.
fn snap(t: u32, stride: u32, n: u32) -> u32 {
    return (t + (stride - u32(2u * t <= n)) / 2u) & ~(stride - 1u);
}

// `strides` holds, for each side, how many of the patch's cells one of its segments spans.
fn kept_vertex(place: Placement, strides: vec4u, at: vec2u) -> u32 {
    let n = cells(place.shape, place.level);
    let is_triangle = place.shape == TRIANGLE;
    var kept = at;
    if at.y == 0u {
        kept.x = snap(at.x, strides[0], n);
    } else if at.x == 0u {
        kept.y = n - snap(n - at.y, select(strides[3], strides[2], is_triangle), n);
    } else if at.x == select(n, n - at.y, is_triangle) {
        kept = side_point(place, 1u, snap(at.y, strides[1], n));
    } else if at.y == n {
        kept.x = n - snap(n - at.x, strides[2], n);
    }
    return vertex_index(place, kept);
}

fn put_triangle(triangle: u32, corners: vec3u) {
    indices[3u * triangle] = corners.x;
    indices[3u * triangle + 1u] = corners.y;
    indices[3u * triangle + 2u] = corners.z;
}

// At level 0 an n-gon's subquads lie side by side, with four vertices each, and the first of each is a cage vertex.
fn put_fan_triangle(place: Placement, outline: Patch) {
    let own = place.first_vertex;
    let fan = vec3(own - 4u * outline.rank, own, own + 4u);
    put_triangle(place.first_triangle, select(vec3(own), fan, (outline.flags & IN_FAN) != 0u));
    put_triangle(place.first_triangle + 1u, vec3(own));
}

@compute @workgroup_size(64)
fn triangulate(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread.x);
    let place = placements[job.index];
    if place.shape == SUBQUAD && place.level == 0u {
        put_fan_triangle(place, patches[run.first_in_batch + job.index]);
        return;
    }
    let n = cells(place.shape, place.level);
    let is_triangle = place.shape == TRIANGLE;
    let is_line = place.shape == LINE;
    let strides = n / vec4(side_cells(place, 0u), side_cells(place, 1u), side_cells(place, 2u), side_cells(place, 3u));
    let first = job.block * BLOCK;
    for (var y = first.y; y < min(first.y + BLOCK, select(n, 1u, is_line)); y++) {
        let row = place.first_triangle + y * select(2u * n, 2u * n - y, is_triangle);
        let width = select(n, n - y, is_triangle);
        for (var x = first.x + job.lane; x < min(first.x + BLOCK, width); x += LANES) {
            let a = kept_vertex(place, strides, vec2(x, y));
            let b = kept_vertex(place, strides, vec2(x + 1u, y));
            let c = kept_vertex(place, strides, vec2(x + 1u, y + 1u));
            let d = kept_vertex(place, strides, vec2(x, y + 1u));
            // A segment is stored as a triangle with its second end repeated.
            put_triangle(row + select(2u * x, x, is_line), vec3(a, b, select(select(c, d, is_triangle), b, is_line)));
            if !is_line && !(is_triangle && x + 1u == width) {
                put_triangle(row + 2u * x + 1u, vec3(select(a, b, is_triangle), c, d));
            }
        }
    }
}
