// Splits and merges the strips that `measure` has marked. Every patch's lines go to a new pool, which leaves no gaps.
//
// A patch whose lines change stays awake, so a few rounds bring it from any view to any other. A split that would pass
// the pool, the page or the budget is refused, and the patch stays as it is, awake, until the CPU has made room.

import package::tessellate::meshing::cuts::{HIDDEN, LineList, RECUT, cuts, line_list, own_lines, own_place};
import package::tessellate::patches::chunk::{allocations, chunk};
import package::tessellate::patches::grid::{MAX_LEVEL, WIDTH};
import package::tessellate::patches::patch::SUBQUAD;
import super::measure::{SPLIT, may_merge};
import super::round::{IS_TOLERANCE, LARGE_GRID, earlier, progress, sample_count, samples_needed, this_round};
import super::sights::{AWAKE, DROPPED, SAMPLED, fewest_strips, shape_views, sights, steady_magnification};

var<storage, read_write> next_lines: array<u32>;

// The narrowest strip that has room for its samples.
const NARROWEST = 4u;

fn must_split(list: LineList, strip: u32) -> bool {
    let is_marked = (atomicLoad(&own_lines[list.first + strip]) & SPLIT) != 0u;
    return is_marked && own_place(list, strip + 1u) - own_place(list, strip) > NARROWEST;
}

// How many strips across one axis must be split, and how many may be merged with the next.
fn count_marks(list: LineList, fewest: u32) -> vec2u {
    var counts = vec2(0u);
    for (var strip = 0u; strip < list.cells; strip++) {
        counts += vec2u(vec2(must_split(list, strip), may_merge(list, strip, fewest)));
    }
    return counts;
}

// A patch's vertices, and the stubs that it may give its neighbours.
fn room_for(cells: vec2u) -> u32 {
    return sample_count(cells) + 2u * (cells.x + cells.y) - 1u;
}

fn line_count(cells: vec2u) -> u32 {
    return cells.x + cells.y + 2u;
}

fn is_granted(before: vec2u, after: vec2u) -> bool {
    let batch = this_round.batch;
    let more = vec2(line_count(after) - line_count(before), room_for(after) - room_for(before));
    let asked = vec2(atomicAdd(&progress[batch].lines_asked, more.x), atomicAdd(&progress[batch].room_asked, more.y));
    let taken = vec2(atomicLoad(&earlier[batch].lines), atomicLoad(&earlier[batch].room));
    let drawn = f32(atomicLoad(&earlier[batch].cells[0])) + 4294967296.0 * f32(atomicLoad(&earlier[batch].cells[1]));
    return all(taken + asked + more <= vec2(this_round.lines, this_round.room)) && drawn <= this_round.budget;
}

// The strips that a patch is to have, once it has been measured. Splits go first, and merges take one axis at a time,
// since each was measured alone.
fn strips_wanted(index: u32, cells: vec2u) -> vec2u {
    let fewest = fewest_strips(index);
    let x = count_marks(line_list(chunk.first_in_scene + index, 0u), fewest.x);
    let y = count_marks(line_list(chunk.first_in_scene + index, 1u), fewest.y);
    let most = (1u << MAX_LEVEL) >> u32(allocations[index].domain == SUBQUAD);
    let asked = cells + vec2(x.x, y.x);
    let split = select(cells, asked, asked <= vec2(most));
    if any(split != cells) && sample_count(2u * split) < this_round.most_samples {
        return split;
    }
    let merges = select(vec2(0u, y.y), vec2(x.y, 0u), x.y > y.y);
    return cells - select(merges, vec2(0u), x.x + y.x > 0u);
}

// A view need not measure a patch again after splits that halve a small excess, or merges that leave none to spare.
fn is_surely_enough(excess: f32) -> bool {
    return !IS_TOLERANCE && excess > 0.15 && excess < 1.8;
}

// Writes `cells` strips from `first` on. Their number says whether the marked strips are split or merged.
fn rewrite_lines(list: LineList, first: u32, cells: u32, fewest: u32, is_dropped: bool) {
    next_lines[first] = 0u;
    var strip = 0u;
    var is_half_done = false;
    for (var line = 1u; line <= cells; line++) {
        let is_middle = cells > list.cells && !is_half_done && must_split(list, strip);
        strip += u32(cells < list.cells && may_merge(list, strip, fewest));
        let end = own_place(list, strip + 1u);
        let place = select(end, (own_place(list, strip) + end) / 2u, is_middle);
        next_lines[first + line] = select(place, line * (WIDTH >> firstTrailingBit(cells)), is_dropped);
        strip += u32(!is_middle);
        is_half_done = is_middle;
    }
}

fn add_to_budget(index: u32, cells: vec2u) {
    let fewest = max(fewest_strips(index), vec2(1u));
    let more = f32(cells.x * max(cells.y, 1u) - fewest.x * fewest.y);
    // More than this is past any budget all the same.
    let amount = u32(min(more * f32(shape_views[sights[index].shape].instances), 2147483648.0));
    if amount > 0u {
        let before = atomicAdd(&progress[this_round.batch].cells[0], amount);
        if before + amount < before {
            atomicAdd(&progress[this_round.batch].cells[1], 1u);
        }
    }
}

fn note_awake(cells: vec2u) {
    atomicAdd(&progress[this_round.batch].awake, 1u);
    atomicAdd(&progress[this_round.batch].samples, min(samples_needed(cells), LARGE_GRID));
    atomicMax(&progress[this_round.batch].largest_samples, samples_needed(cells));
}

@compute @workgroup_size(64)
fn refine(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= chunk.patch_count {
        return;
    }
    let report = &progress[this_round.batch];
    let in_scene = chunk.first_in_scene + index;
    let before = cuts[in_scene];
    let fewest = fewest_strips(index);
    let is_dropped = (before.state & DROPPED) != 0u;
    var cells = select(before.cells, fewest, is_dropped);
    var state = before.state & ~(SAMPLED | DROPPED);
    if (before.state & SAMPLED) != 0u && !is_dropped {
        let worst = atomicLoad(&sights[index].worst);
        state = select(state & ~HIDDEN, state | HIDDEN, worst == 0u);
        sights[index].magnification = steady_magnification(index);
        let wanted = strips_wanted(index, cells);
        if all(wanted == cells) {
            state &= ~AWAKE;
            atomicMax(&(*report).stuck, select(0u, worst, bitcast<f32>(worst) > 1.0));
        } else if all(wanted <= cells) || is_granted(cells, wanted) {
            state &= ~select(0u, AWAKE, is_surely_enough(bitcast<f32>(worst)));
            cells = wanted;
        } else {
            atomicAdd(&(*report).refused, 1u);
        }
    } else if (state & AWAKE) != 0u {
        // Until it has been measured, it may be in sight.
        state &= ~HIDDEN;
    }

    let first = this_round.first_line + atomicAdd(&(*report).lines, line_count(cells));
    rewrite_lines(line_list(in_scene, 0u), first, cells.x, fewest.x, is_dropped);
    rewrite_lines(line_list(in_scene, 1u), first + cells.x + 1u, cells.y, fewest.y, is_dropped);
    let recut = vec2u(cells != before.cells);
    cuts[in_scene].cells = cells;
    cuts[in_scene].first = first;
    cuts[in_scene].state = state | (RECUT * (recut.x + 2u * recut.y));

    atomicAdd(&(*report).room, room_for(cells));
    add_to_budget(index, cells);
    if (state & AWAKE) != 0u {
        note_awake(cells);
    }
    if any(cells != before.cells) || is_dropped || ((state ^ before.state) & HIDDEN) != 0u {
        atomicStore(&(*report).has_changed, 1u);
    }
}
