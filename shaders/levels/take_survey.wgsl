// Surveys each stale patch, from a tessellation at one level.

fn quarter_point(place: Placement, at: vec2u) -> vec3f {
    let along = at * extent(place) / 4u;
    let last = extent(place).x - select(0u, along.y, place.shape == TRIANGLE);
    return vertices[vertex_index(place, vec2(min(along.x, last), along.y))].position;
}

@compute @workgroup_size(64)
fn plan_survey(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= stale_count() {
        return;
    }
    let index = stale_patch(thread.x);
    let place = placements[index];
    let survey = &surveys[run.first_in_batch + index];
    for (var quarter = 0u; quarter < 4u; quarter++) {
        let first = 2u * vec2(quarter % 2u, quarter / 2u);
        let centre = quarter_point(place, first + 1u);
        var radius = 0.0;
        for (var i = 0u; i < 9u; i++) {
            radius = max(radius, distance(centre, quarter_point(place, first + vec2(i % 3u, i / 3u))));
        }
        // The margin is for what bulges between the samples.
        (*survey).balls[quarter] = vec4(centre, 1.15 * radius);
    }
    for (var level = 0u; level < SURVEYED_LEVELS; level++) {
        atomicStore(&(*survey).distances[level], 0u);
        atomicStore(&(*survey).angles[level], 0u);
    }
    add_blocks(PATCH_BLOCKS, index, 0u, extent(place));
}

@compute @workgroup_size(64)
fn take_survey(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread.x);
    let place = placements[job.index];
    for (var level = 0u; level < place.level; level++) {
        let n = cells(place.shape, level);
        let stride = extent(place).x / n;
        let span = coarse_cells(job, place, stride);
        var worst = 0.0;
        var squares = 0.0;
        for (var y = span.first.y; y <= span.last.y; y++) {
            for (var i = 2u * span.first.x + job.lane; i < end_of_row(place.shape, n, span, y); i += LANES) {
                if !(place.shape == LINE && i % 2u == 1u) {
                    let at = cell_triangle(place.shape, cell_at(vec2(i / 2u, y)), place.shape == TRIANGLE, i % 2u == 1u);
                    let errors = deviation(place, array(at[0] * stride, at[1] * stride, at[2] * stride), stride, 15u);
                    worst = max(worst, errors.distance);
                    squares += errors.angle * errors.angle;
                }
            }
        }
        let survey = &surveys[run.first_in_batch + job.index];
        atomicMax(&(*survey).distances[level], bitcast<u32>(worst));
        atomicAdd(&(*survey).angles[level], u32(squares / f32(room(place.shape, level).y) * ANGLE_UNIT));
    }
}
