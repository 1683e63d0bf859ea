// Measures the very triangles that a choice of levels would give, those that meet a coarser side included.

// The bits of non-negative floats, which order as the floats do.
struct Distances {
    // The worst among the triangles that each side has pulled out of shape.
    at_sides: array<atomic<u32>, 4>,
    // The worst among the rest; and among those of their edges that run along x, along y, or stray most at the border.
    inside: array<atomic<u32>, 4>,
}

// The placement that each patch would have.
@group(0) @binding(10) var<storage> trials: array<Placement>;
@group(0) @binding(11) var<storage, read_write> distances: array<Distances>;
@group(0) @binding(12) var<storage> hard_sides: array<u32>;

fn largest(values: vec3f, counts: vec3<bool>) -> f32 {
    let counted = select(vec3(0.0), values, counts);
    return max(counted.x, max(counted.y, counted.z));
}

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
    let span = coarse_cells(job, place, stride);
    var inner = vec4(0.0);
    var at_sides = vec4(0.0);
    for (var y = span.first.y; y <= span.last.y; y++) {
        for (var i = 2u * span.first.x + job.lane; i < min(2u * span.last.x + 2u, row_slots(place.shape, n, y)); i += LANES) {
            if !(place.shape == LINE && i % 2u == 1u) {
                let at = cell_triangle(place.shape, vec2(i / 2u, y), i % 2u == 1u);
                let kept = array(kept_point(trial, at[0]), kept_point(trial, at[1]), kept_point(trial, at[2]));
                let pulled = pulled_by(trial, at[0]) | pulled_by(trial, at[1]) | pulled_by(trial, at[2]);
                let changes_x = vec3(kept[0].x, kept[1].x, kept[2].x) != vec3(kept[1].x, kept[2].x, kept[0].x);
                let changes_y = vec3(kept[0].y, kept[1].y, kept[2].y) != vec3(kept[1].y, kept[2].y, kept[0].y);
                if all(changes_x | changes_y) || place.shape == LINE {
                    let found = deviation(place, array(kept[0] * stride, kept[1] * stride, kept[2] * stride), stride, hard_sides[job.index]);
                    at_sides = max(at_sides, vec4f(pulled) * max(found.distance, found.overlap));
                    let own = vec4(found.distance, largest(found.along, !changes_y), largest(found.along, !changes_x), found.at_border);
                    inner = max(inner, own * f32(!any(pulled)));
                }
            }
        }
    }
    for (var i = 0u; i < 4u; i++) {
        atomicMax(&distances[job.index].at_sides[i], bitcast<u32>(at_sides[i]));
        atomicMax(&distances[job.index].inside[i], bitcast<u32>(inner[i]));
    }
}

// Which side has moved a point, if any has.
fn pulled_by(trial: Placement, point: vec2u) -> vec4<bool> {
    let at = on_axes(trial, point);
    return vec4(any(at != kept_point(trial, point))) & (vec4(side_of(trial, at)) == vec4(0u, 1u, 2u, 3u));
}
