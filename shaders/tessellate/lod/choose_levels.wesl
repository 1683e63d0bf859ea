// Chooses each patch's level for a view.
//
// A patch first has a desired level: the level, as a real number, at which it would just be good enough. That is then
// raised to within one of its neighbours', so that no side is much coarser than its patch. If the result passes the
// budget, or its page cannot hold it, every desired level is lowered by the same bias.

import package::tessellate::meshing::edge_slots::{NOWHERE, edge_slot, edge_slots};
import package::tessellate::patches::chunk::{allocations, chunk, patches, totals};
import package::tessellate::patches::grid::{LINE, MAX_LEVEL, SPLIT_EDGE, STRAIGHT, capacity, cells, side_count};
import super::error_table::{ANGLE_UNIT, error_tables};

struct Choice {
    // The error allowed on screen.
    pixels: f32,
    // The levels that the error table measured.
    measured: u32,
}

// The view from the unit space of one shape, as its largest instance has it.
struct ShapeView {
    // The frustum's four sides and its near plane, facing in.
    planes: array<vec4f, 5>,
    // A point's w in clip space, which divides lengths on screen.
    depth: vec4f,
    // Pixels to a unit of length where w is 1, and the w of the near plane.
    focal_length: f32,
    near: f32,
    // The most pixels that a unit of length spans on any other instance.
    least_magnification: f32,
    // How many instances are drawn.
    instances: u32,
}

const BIAS_STEPS = 96u;
const BIAS_STEP = 0.125;

// A sum that may pass 32 bits.
struct Sum {
    low: atomic<u32>,
    high: atomic<u32>,
}

// What one page's patches take above their lowest levels: vertices, triangles, and triangles drawn in all instances.
struct BudgetHistogram {
    // The most that they may, and the vertices and triangles that the page has room for now.
    budget: vec3f,
    capacity: vec2f,
    // What each step of the bias saves.
    savings: array<array<Sum, 3>, BIAS_STEPS>,
}

var<uniform> choice: Choice;
var<storage> shape_views: array<ShapeView>;
// For each draw item, the index of its shape.
var<storage> item_shapes: array<u32>;
var<storage, read_write> desired_levels: array<f32>;
var<storage, read_write> budget_histogram: BudgetHistogram;

fn shape_of(index: u32) -> u32 {
    return item_shapes[patches[index].item];
}

const NO_DESIRED_LEVEL = -2.0;
// A level is kept until it is this much more than enough, so that a moving camera does not make it flicker.
const HYSTERESIS = 0.35;

// The most pixels that a unit of length spans on the visible part of a patch. Zero if none is visible.
fn magnification(index: u32) -> f32 {
    let view = &shape_views[shape_of(index)];
    var most = (*view).least_magnification;
    for (var quarter = 0u; quarter < 4u; quarter++) {
        let sphere = error_tables[index].spheres[quarter];
        let centre = vec4(sphere.xyz, 1.0);
        var is_visible = true;
        for (var plane = 0u; plane < 5u; plane++) {
            is_visible &= dot((*view).planes[plane], centre) > -sphere.w;
        }
        // Where the eye is in the sphere, the surface is not taken to touch it.
        let w = dot((*view).depth, centre);
        let near = (*view).near;
        let nearest = max(w - sphere.w * length((*view).depth.xyz), clamp(w / 2.0, near, 10.0 * near));
        most = max(most, select(0.0, (*view).focal_length / nearest, is_visible));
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
    let cell_pixels = cell * scale / choice.pixels;
    let of_normal = min(errors.y * sqrt(cell_pixels) / 0.11, cell_pixels / 7.0);
    return max(max(errors.x * scale / choice.pixels, of_normal), 1e-9);
}

fn desired_level(index: u32, domain: u32) -> f32 {
    let scale = magnification(index);
    let spheres = &error_tables[index].spheres;
    let size = 2.0 * max(max((*spheres)[0].w, (*spheres)[1].w), (*spheres)[2].w);
    // Past the table, errors go on shrinking as they last did: fourfold where smooth, and slower at a singular point.
    let finest = measured(index, choice.measured - 1u);
    let decay = clamp(finest / max(measured(index, choice.measured - 2u), vec2(1e-30)), vec2(0.25), vec2(0.4, 0.55));
    var found = NO_DESIRED_LEVEL;
    var finer = 1e-9;
    for (var level = i32(MAX_LEVEL); level >= 0; level--) {
        let known = min(u32(level), choice.measured - 1u);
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

fn add_saving(bias: u32, kind: u32, amount: u32) {
    let before = atomicAdd(&budget_histogram.savings[bias][kind].low, amount);
    if before + amount < before {
        atomicAdd(&budget_histogram.savings[bias][kind].high, 1u);
    }
}

// Leaves zero, for the next view.
fn take_saving(bias: u32, kind: u32) -> f32 {
    let high = atomicExchange(&budget_histogram.savings[bias][kind].high, 0u);
    return 4294967296.0 * f32(high) + f32(atomicExchange(&budget_histogram.savings[bias][kind].low, 0u));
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
    let instances = f32(shape_views[shape_of(chunk.first_in_batch + thread.x)].instances);
    for (var bias = 1u; level > lowest && bias < BIAS_STEPS; bias++) {
        let lower = level_for(desired, bias, allocation.level, flags);
        if lower != level {
            let saved = capacity(allocation.domain, level) - capacity(allocation.domain, lower);
            add_saving(bias, 0u, saved.x);
            add_saving(bias, 1u, saved.y);
            // More than this is past any budget all the same.
            add_saving(bias, 2u, u32(min(f32(saved.y) * instances, 2147483648.0)));
            level = lower;
        }
    }
}

// Finds the least bias at which one page's patches fit it, and by how much the page falls short of what the budget
// would allow.
@compute @workgroup_size(1)
fn fit_budget() {
    var needed = vec3(0.0);
    var allowed = vec2(0.0);
    for (var bias = BIAS_STEPS - 1u; bias > 0u; bias--) {
        // This is now what one step less of bias needs.
        needed += vec3(take_saving(bias, 0u), take_saving(bias, 1u), take_saving(bias, 2u));
        let is_in_budget = all(needed <= budget_histogram.budget);
        allowed = select(allowed, needed.xy, is_in_budget);
        if !is_in_budget || any(needed.xy > budget_histogram.capacity) {
            atomicMax(&totals.bias, bias);
        }
    }
    if any(allowed > budget_histogram.capacity) {
        let shortfall = allowed / budget_histogram.capacity;
        atomicMax(&totals.shortfall, bitcast<u32>(max(shortfall.x, shortfall.y)));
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
