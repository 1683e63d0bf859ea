// Chooses each patch's level for a view.
//
// A patch first has a desired level: the level, as a real number, at which it would just be good enough. That is then
// raised to within one of its neighbours', so that no side is much coarser than its patch. If the page cannot hold the
// result, every desired level is lowered by the same bias.

import package::tessellate::meshing::edge_slots::{NOWHERE, edge_slot, edge_slots};
import package::tessellate::patches::chunk::{allocations, chunk, patches, totals};
import package::tessellate::patches::grid::{LINE, MAX_LEVEL, SPLIT_EDGE, STRAIGHT, capacity, cells, side_count};
import super::error_table::{ANGLE_UNIT, error_tables};

struct ViewUniforms {
    // The frustum's four sides and its near plane, facing in.
    planes: array<vec4f, 5>,
    // A point's w in clip space, which divides lengths on screen.
    depth: vec4f,
    // Pixels to a unit of length where w is 1, and the w of the near plane.
    focal_length: f32,
    near: f32,
    pixels: f32,
    // The levels that the error table measured.
    measured: u32,
}

const BIAS_STEPS = 96u;
const BIAS_STEP = 0.125;

struct BudgetHistogram {
    capacity: vec2f,
    // How many patches of each domain come to each level, or leave it, as the bias takes each step.
    changes: array<array<array<atomic<i32>, MAX_LEVEL + 1>, 4>, BIAS_STEPS>,
}

var<uniform> view: ViewUniforms;
var<storage, read_write> desired_levels: array<f32>;
var<storage, read_write> budget_histogram: BudgetHistogram;

const NO_DESIRED_LEVEL = -2.0;
// A level is kept until it is this much more than enough, so that a moving camera does not make it flicker.
const HYSTERESIS = 0.35;

// The most pixels that a unit of length spans on the visible part of a patch. Zero if none is visible.
fn magnification(index: u32) -> f32 {
    var most = 0.0;
    for (var quarter = 0u; quarter < 4u; quarter++) {
        let sphere = error_tables[index].spheres[quarter];
        let centre = vec4(sphere.xyz, 1.0);
        var is_visible = true;
        for (var plane = 0u; plane < 5u; plane++) {
            is_visible &= dot(view.planes[plane], centre) > -sphere.w;
        }
        // Where the eye is in the sphere, the surface is not taken to touch it.
        let w = dot(view.depth, centre);
        let nearest = max(w - sphere.w * length(view.depth.xyz), clamp(w / 2.0, view.near, 10.0 * view.near));
        most = max(most, select(0.0, view.focal_length / nearest, is_visible));
    }
    return most;
}

// A patch's distance and angle at a level that was measured.
fn measured(index: u32, level: u32) -> vec2f {
    let angle = sqrt(f32(atomicLoad(&error_tables[index].angles[level])) / ANGLE_UNIT);
    return vec2(bitcast<f32>(atomicLoad(&error_tables[index].distances[level])), angle);
}

// How many times too large a level's errors are on screen. An error of the normal shows less in a smaller triangle,
// and not at all in one of a few pixels.
fn excess(errors: vec2f, scale: f32, cell: f32) -> f32 {
    let cell_pixels = cell * scale / view.pixels;
    return max(max(errors.x * scale / view.pixels, min(errors.y * sqrt(cell_pixels) / 0.11, cell_pixels / 7.0)), 1e-9);
}

fn desired_level(index: u32, domain: u32) -> f32 {
    let scale = magnification(index);
    let spheres = &error_tables[index].spheres;
    let size = 2.0 * max(max((*spheres)[0].w, (*spheres)[1].w), (*spheres)[2].w);
    // Past the table, errors go on shrinking as they last did: fourfold where smooth, and slower at a singular point.
    let finest = measured(index, view.measured - 1u);
    let decay = clamp(finest / max(measured(index, view.measured - 2u), vec2(1e-30)), vec2(0.25), vec2(0.4, 0.55));
    var found = NO_DESIRED_LEVEL;
    var finer = 1e-9;
    for (var level = i32(MAX_LEVEL); level >= 0; level--) {
        let known = min(u32(level), view.measured - 1u);
        let errors = measured(index, known) * pow(decay, vec2(f32(u32(level) - known)));
        let own = excess(errors * vec2(1.0, f32(domain != LINE)), scale, size / f32(cells(domain, u32(level))));
        if own > 1.0 && found == NO_DESIRED_LEVEL {
            found = f32(level) + max(log2(own) / log2(own / finer), 1e-3);
        }
        finer = min(own, 1.0);
    }
    return found;
}

@compute @workgroup_size(64)
fn find_desired_levels(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < chunk.patch_count {
        desired_levels[thread.x] = desired_level(chunk.first_in_batch + thread.x, allocations[thread.x].domain);
    }
}

@compute @workgroup_size(64)
fn offer_desired_levels(@builtin(global_invocation_id) thread: vec3u) {
    for (var side = 0u; thread.x < chunk.patch_count && side < side_count(allocations[thread.x].domain); side++) {
        let slot = edge_slot(thread.x, side);
        if slot != NOWHERE {
            atomicMax(&edge_slots[slot], bitcast<u32>(desired_levels[thread.x] - NO_DESIRED_LEVEL));
        }
    }
}

@compute @workgroup_size(64)
fn grade_desired_levels(@builtin(global_invocation_id) thread: vec3u) {
    for (var side = 0u; thread.x < chunk.patch_count && side < side_count(allocations[thread.x].domain); side++) {
        let slot = edge_slot(thread.x, side);
        if slot != NOWHERE {
            let highest = bitcast<f32>(atomicLoad(&edge_slots[slot])) + NO_DESIRED_LEVEL;
            desired_levels[thread.x] = max(desired_levels[thread.x], highest - 1.0);
        }
    }
}

fn level_for(desired: f32, bias: u32, current: u32, flags: u32) -> u32 {
    let wanted = desired - f32(bias) * BIAS_STEP;
    let is_kept = wanted <= f32(current) && f32(current) < wanted + 1.0 + HYSTERESIS;
    let level = select(u32(clamp(ceil(wanted), 0.0, f32(MAX_LEVEL))), current, is_kept);
    return select(max(level, u32((flags & SPLIT_EDGE) != 0u)), 0u, (flags & STRAIGHT) != 0u);
}

@compute @workgroup_size(64)
fn count_levels(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= chunk.patch_count {
        return;
    }
    let allocation = allocations[thread.x];
    let flags = patches[chunk.first_in_batch + thread.x].flags;
    let desired = desired_levels[thread.x];
    let lowest = level_for(NO_DESIRED_LEVEL, 0u, 0u, flags);
    var level = level_for(desired, 0u, allocation.level, flags);
    atomicAdd(&budget_histogram.changes[0][allocation.domain][level], 1);
    for (var bias = 1u; level > lowest && bias < BIAS_STEPS; bias++) {
        let lower = level_for(desired, bias, allocation.level, flags);
        if lower != level {
            atomicAdd(&budget_histogram.changes[bias][allocation.domain][level], -1);
            atomicAdd(&budget_histogram.changes[bias][allocation.domain][lower], 1);
            level = lower;
        }
    }
}

// Finds the least bias at which one page's patches fit it, and empties the budget histogram for the next view.
@compute @workgroup_size(1)
fn fit_budget() {
    var counts = array<array<i32, MAX_LEVEL + 1>, 4>();
    for (var bias = 0u; bias < BIAS_STEPS; bias++) {
        var needed = vec2(0.0);
        for (var domain = 0u; domain < 4u; domain++) {
            for (var level = 0u; level <= MAX_LEVEL; level++) {
                counts[domain][level] += atomicExchange(&budget_histogram.changes[bias][domain][level], 0);
                needed += f32(counts[domain][level]) * vec2f(capacity(domain, level));
            }
        }
        if any(needed > budget_histogram.capacity) {
            atomicMax(&totals.bias, bias + 1u);
        }
    }
}

@compute @workgroup_size(64)
fn apply_levels(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= chunk.patch_count {
        return;
    }
    let current = allocations[thread.x].level;
    let flags = patches[chunk.first_in_batch + thread.x].flags;
    let level = level_for(desired_levels[thread.x], atomicLoad(&totals.bias), current, flags);
    if level != current {
        atomicStore(&totals.reallocated, 1u);
    }
    if (atomicLoad(&totals.levels) & (1u << level)) == 0u {
        atomicOr(&totals.levels, 1u << level);
    }
    allocations[thread.x].level = level;
    allocations[thread.x].axis_spacings = level * 0x1111u;
    allocations[thread.x].side_spacings = level * 0x11111111u;
}
