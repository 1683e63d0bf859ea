// Writes each patch's triangles.

@group(0) @binding(10) var<storage, read_write> indices: array<u32>;

fn kept_vertex(place: Placement, x: u32, y: u32) -> u32 {
    return vertex_index(place, kept_point(place, vec2(x, y)));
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
    let is_line = place.shape == LINE;
    let first = job.block * BLOCK;
    for (var y = first.y; y < min(first.y + BLOCK, select(n, 1u, is_line)); y++) {
        let row = place.first_triangle + y * select(2u * n, 2u * n - y, place.shape == TRIANGLE);
        let slots = row_slots(place.shape, n, y);
        for (var x = first.x + job.lane; x < first.x + BLOCK && 2u * x < slots; x += LANES) {
            // The two triangles of `cell_triangle`, which share their corners.
            let a = kept_vertex(place, x, y);
            let b = kept_vertex(place, x + 1u, y);
            let c = kept_vertex(place, x + 1u, y + 1u);
            let d = kept_vertex(place, x, y + 1u);
            let third = select(select(c, d, place.shape == TRIANGLE), b, is_line);
            put_triangle(row + select(2u * x, x, is_line), vec3(a, b, third));
            if !is_line && 2u * x + 1u < slots {
                put_triangle(row + 2u * x + 1u, vec3(select(a, b, place.shape == TRIANGLE), c, d));
            }
        }
    }
}
