// Writes each patch's triangles.

@group(0) @binding(10) var<storage, read_write> indices: array<u32>;

fn indices_of(place: Allocation, at: array<vec2u, 3>) -> vec3u {
    return vec3(vertex_index(place, at[0]), vertex_index(place, at[1]), vertex_index(place, at[2]));
}

fn put_triangle(triangle: u32, corners: vec3u) {
    indices[3u * triangle] = corners.x;
    indices[3u * triangle + 1u] = corners.y;
    indices[3u * triangle + 2u] = corners.z;
}

// At level 0 an n-gon's subquads lie side by side, with four vertices each, and the first of each is a cage vertex.
fn put_fan_triangle(place: Allocation, outline: Patch) {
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
    let place = allocations[job.index];
    if place.domain == SUBQUAD && place.level == 0u {
        put_fan_triangle(place, patches[chunk.first_in_batch + job.index]);
        return;
    }
    let n = cells(place.domain, place.level);
    let is_line = place.domain == LINE;
    let first = job.block * BLOCK;
    for (var y = first.y; y < min(first.y + BLOCK, select(n, 1u, is_line)); y++) {
        let row = place.first_triangle + y * select(2u * n, 2u * n - y, place.domain == TRIANGLE);
        let slots = row_slots(place.domain, n, y);
        for (var x = first.x + job.lane; x < first.x + BLOCK && 2u * x < slots; x += LANES) {
            let cell = kept_cell(place, cell_at(vec2(x, y)));
            let is_across = is_cut_across(place, cell);
            let own = row + select(2u * x, x, is_line);
            put_triangle(own, indices_of(place, cell_triangle(place.domain, cell, is_across, false)));
            if !is_line && 2u * x + 1u < slots {
                put_triangle(own + 1u, indices_of(place, cell_triangle(place.domain, cell, is_across, true)));
            }
        }
    }
}
