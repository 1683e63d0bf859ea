// Measures the very triangles that a choice of levels would give, those that meet a coarser side included.

// The placement that each patch would have.
@group(0) @binding(10) var<storage> trials: array<Placement>;
// For each patch: the worst distance among triangles that each side has pulled out of shape, and then among the rest.
@group(0) @binding(11) var<storage, read_write> distances: array<array<atomic<u32>, 5>>;

@compute @workgroup_size(64)
fn measure(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread.x);
    let place = placements[job.index];
    let trial = trials[job.index];
    let n = cells(trial.shape, trial.level);
    let stride = extent(place).x / n;
    if stride < 2u {
        return;
    }
    let strides = side_strides(trial);
    let span = coarse_cells(job, place, stride);
    var inner = 0.0;
    var at_sides = vec4(0.0);
    for (var y = span.first.y; y <= span.last.y; y++) {
        for (var i = 2u * span.first.x + job.lane; i < min(2u * span.last.x + 2u, row_slots(place.shape, n, y)); i += LANES) {
            if !(place.shape == LINE && i % 2u == 1u) {
                let at = cell_triangle(place.shape, vec2(i / 2u, y), i % 2u == 1u);
                let kept = array(kept_point(trial, strides, at[0]), kept_point(trial, strides, at[1]), kept_point(trial, strides, at[2]));
                let pulled = pulled_by(trial, at[0], kept[0]) | pulled_by(trial, at[1], kept[1]) | pulled_by(trial, at[2], kept[2]);
                let distance = deviation(place, array(kept[0] * stride, kept[1] * stride, kept[2] * stride), stride).x;
                at_sides = max(at_sides, vec4f(pulled) * distance);
                inner = max(inner, select(distance, 0.0, any(pulled)));
            }
        }
    }
    for (var side = 0u; side < 4u; side++) {
        atomicMax(&distances[job.index][side], bitcast<u32>(at_sides[side]));
    }
    atomicMax(&distances[job.index][4], bitcast<u32>(inner));
}

// Which side has moved a point, if any has.
fn pulled_by(trial: Placement, at: vec2u, kept: vec2u) -> vec4<bool> {
    return vec4(any(at != kept)) & (vec4(side_of(trial, at)) == vec4(0u, 1u, 2u, 3u));
}
