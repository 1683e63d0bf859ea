// Chooses each patch's level for a view.
//
// A patch first has a demand: the level, as a real number, at which it would just be good enough. It is then raised to
// within one of its neighbours', so that no side is much coarser than its patch. If the store cannot hold the result,
// every demand is lowered by the same bias.

struct Sight {
    // The frustum's four sides and its near plane, facing in.
    planes: array<vec4f, 5>,
    // A point's w in clip space, which divides lengths on screen.
    depth: vec4f,
    // Pixels to a unit of length where w is 1, and the w of the near plane.
    focal_length: f32,
    near: f32,
    pixels: f32,
    // The levels that the survey measured.
    surveyed: u32,
}

// How many patches of each shape come to each level, or leave it, as the bias takes each step.
const BIAS_STEPS = 96u;
const BIAS_STEP = 0.125;

struct Ledger {
    capacity: vec2f,
    changes: array<array<array<atomic<i32>, MAX_LEVEL + 1>, 4>, BIAS_STEPS>,
}

struct Choice {
    relaid: atomic<u32>,
    triangles: u32,
    used: vec2u,
    bias: atomic<u32>,
    levels: atomic<u32>,
}

@group(0) @binding(0) var<uniform> run: Run;
@group(0) @binding(1) var<storage> patches: array<Patch>;
@group(0) @binding(2) var<storage, read_write> placements: array<Placement>;
// The layout's `Totals`, with the fields that many threads write.
@group(0) @binding(3) var<storage, read_write> totals: Choice;
@group(0) @binding(13) var<uniform> sight: Sight;
@group(0) @binding(14) var<storage, read_write> demands: array<f32>;
@group(0) @binding(15) var<storage, read_write> ledger: Ledger;

const NO_DEMAND = -2.0;
// A level is kept until it is this much more than enough, so that a moving camera does not make it flicker.
const HYSTERESIS = 0.35;

// The most pixels that a unit of length spans on the visible part of a patch. Zero if none is visible.
fn magnification(index: u32) -> f32 {
    var most = 0.0;
    for (var quarter = 0u; quarter < 4u; quarter++) {
        let ball = surveys[index].balls[quarter];
        let centre = vec4(ball.xyz, 1.0);
        var is_visible = true;
        for (var plane = 0u; plane < 5u; plane++) {
            is_visible &= dot(sight.planes[plane], centre) > -ball.w;
        }
        // Where the eye is in the ball, the surface is not taken to touch it.
        let w = dot(sight.depth, centre);
        let nearest = max(w - ball.w * length(sight.depth.xyz), clamp(w / 2.0, sight.near, 10.0 * sight.near));
        most = max(most, select(0.0, sight.focal_length / nearest, is_visible));
    }
    return most;
}

// A patch's distance and angle at a level that was surveyed.
fn surveyed(index: u32, level: u32) -> vec2f {
    let angle = sqrt(f32(atomicLoad(&surveys[index].angles[level])) / ANGLE_UNIT);
    return vec2(bitcast<f32>(atomicLoad(&surveys[index].distances[level])), angle);
}

// How many times too large a level's errors are on screen. An error of the normal shows less in a smaller triangle,
// and not at all in one of a few pixels.
fn excess(errors: vec2f, scale: f32, cell: f32) -> f32 {
    let cell_pixels = cell * scale / sight.pixels;
    return max(max(errors.x * scale / sight.pixels, min(errors.y * sqrt(cell_pixels) / 0.11, cell_pixels / 7.0)), 1e-9);
}

fn demand(index: u32, shape: u32) -> f32 {
    let scale = magnification(index);
    let size = 2.0 * max(max(surveys[index].balls[0].w, surveys[index].balls[1].w), surveys[index].balls[2].w);
    // Past the survey, errors go on shrinking as they last did: fourfold where smooth, and slower at a singular point.
    let finest = surveyed(index, sight.surveyed - 1u);
    let decay = clamp(finest / max(surveyed(index, sight.surveyed - 2u), vec2(1e-30)), vec2(0.25), vec2(0.4, 0.55));
    var found = NO_DEMAND;
    var finer = 1e-9;
    for (var level = i32(MAX_LEVEL); level >= 0; level--) {
        let known = min(u32(level), sight.surveyed - 1u);
        let errors = surveyed(index, known) * pow(decay, vec2(f32(u32(level) - known)));
        let own = excess(errors * vec2(1.0, f32(shape != LINE)), scale, size / f32(cells(shape, u32(level))));
        if own > 1.0 && found == NO_DEMAND {
            found = f32(level) + max(log2(own) / log2(own / finer), 1e-3);
        }
        finer = min(own, 1.0);
    }
    return found;
}

@compute @workgroup_size(64)
fn find_demands(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < run.patch_count {
        demands[thread.x] = demand(run.first_in_batch + thread.x, placements[thread.x].shape);
    }
}

@compute @workgroup_size(64)
fn offer_demands(@builtin(global_invocation_id) thread: vec3u) {
    for (var side = 0u; thread.x < run.patch_count && side < side_count(placements[thread.x].shape); side++) {
        let slot = meeting(thread.x, side);
        if slot != NOWHERE {
            atomicMax(&meetings[slot], bitcast<u32>(demands[thread.x] - NO_DEMAND));
        }
    }
}

@compute @workgroup_size(64)
fn grade_demands(@builtin(global_invocation_id) thread: vec3u) {
    for (var side = 0u; thread.x < run.patch_count && side < side_count(placements[thread.x].shape); side++) {
        let slot = meeting(thread.x, side);
        if slot != NOWHERE {
            demands[thread.x] = max(demands[thread.x], bitcast<f32>(atomicLoad(&meetings[slot])) + NO_DEMAND - 1.0);
        }
    }
}

fn level_for(demand: f32, bias: u32, current: u32, flags: u32) -> u32 {
    let wanted = demand - f32(bias) * BIAS_STEP;
    let is_kept = wanted <= f32(current) && f32(current) < wanted + 1.0 + HYSTERESIS;
    let level = select(u32(clamp(ceil(wanted), 0.0, f32(MAX_LEVEL))), current, is_kept);
    return select(max(level, u32((flags & SPLIT_EDGE) != 0u)), 0u, (flags & STRAIGHT) != 0u);
}

@compute @workgroup_size(64)
fn count_levels(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= run.patch_count {
        return;
    }
    let place = placements[thread.x];
    let flags = patches[run.first_in_batch + thread.x].flags;
    let demand = demands[thread.x];
    let lowest = level_for(NO_DEMAND, 0u, 0u, flags);
    var level = level_for(demand, 0u, place.level, flags);
    atomicAdd(&ledger.changes[0][place.shape][level], 1);
    for (var bias = 1u; level > lowest && bias < BIAS_STEPS; bias++) {
        let lower = level_for(demand, bias, place.level, flags);
        if lower != level {
            atomicAdd(&ledger.changes[bias][place.shape][level], -1);
            atomicAdd(&ledger.changes[bias][place.shape][lower], 1);
            level = lower;
        }
    }
}

// Finds the least bias at which one store's patches fit it, and empties the ledger for the next view.
@compute @workgroup_size(1)
fn fit_budget() {
    var counts = array<array<i32, MAX_LEVEL + 1>, 4>();
    for (var bias = 0u; bias < BIAS_STEPS; bias++) {
        var needed = vec2(0.0);
        for (var shape = 0u; shape < 4u; shape++) {
            for (var level = 0u; level <= MAX_LEVEL; level++) {
                counts[shape][level] += atomicExchange(&ledger.changes[bias][shape][level], 0);
                needed += f32(counts[shape][level]) * vec2f(room(shape, level));
            }
        }
        if any(needed > ledger.capacity) {
            atomicMax(&totals.bias, bias + 1u);
        }
    }
}

@compute @workgroup_size(64)
fn apply_levels(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= run.patch_count {
        return;
    }
    let current = placements[thread.x].level;
    let flags = patches[run.first_in_batch + thread.x].flags;
    let level = level_for(demands[thread.x], atomicLoad(&totals.bias), current, flags);
    if level != current {
        atomicStore(&totals.relaid, 1u);
    }
    if (atomicLoad(&totals.levels) & (1u << level)) == 0u {
        atomicOr(&totals.levels, 1u << level);
    }
    placements[thread.x].level = level;
    placements[thread.x].axis_spacings = level * 0x1111u;
    placements[thread.x].side_spacings = level * 0x11111111u;
}
