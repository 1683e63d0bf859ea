// Lists the lines of each adaptive grid: the patch's own, and a stub for each other line that reaches its sides.
//
// All the patches on a side then have the same vertices along it, so there is no T-junction, and no patch needs to be
// finer inside because a neighbour is.

import package::tessellate::patches::chunk::{allocations, chunk, dirty_count, dirty_patch};
import package::tessellate::patches::grid::{
    Allocation, FAR_STUB, NEAR_STUB, WIDTH, is_cone, line_index, lines, pack_line,
};
import package::tessellate::patches::patch::{UnpackedEdgeRef, unpack_edge_ref};
import super::cuts::{LineList, RECUT, cuts, line_list, own_place};

struct Side {
    patch_in_scene: u32,
    of_square: u32,
}

fn link_of(side: Side) -> UnpackedEdgeRef {
    return unpack_edge_ref(cuts[side.patch_in_scene].sharers[side.of_square]);
}

fn next_sharer(side: Side) -> Side {
    let link = link_of(side);
    return Side(link.owner, link.side);
}

fn is_same(a: Side, b: Side) -> bool {
    return a.patch_in_scene == b.patch_in_scene && a.of_square == b.of_square;
}

// The offset and the factor that take a place along a side's axis to the owner's side. `f32` holds all these exactly.
fn owner_from_place(side: Side) -> vec2f {
    let link = link_of(side);
    let ends = vec2f(select(vec2(link.start, link.end), vec2(link.end, link.start), side.of_square >= 2u)) / 2.0;
    return vec2(ends.x * f32(WIDTH), ends.y - ends.x);
}

// Where a sharer's i-th line lies along our axis, counting in our direction.
fn shared_place(list: LineList, ours_from_theirs: vec2f, i: u32) -> f32 {
    let index = select(i, list.cells - i, ours_from_theirs.y < 0.0);
    return ours_from_theirs.x + ours_from_theirs.y * f32(own_place(list, index));
}

// The first place past `after` at which another patch has a line that reaches `side`, or else WIDTH.
fn next_shared(side: Side, after: u32) -> u32 {
    let ours = owner_from_place(side);
    // A division need not be exact.
    let inverse = sign(ours.y) * select(1.0, 2.0, abs(ours.y) < 1.0);
    var found = f32(WIDTH);
    for (var other = next_sharer(side); !is_same(other, side); other = next_sharer(other)) {
        let list = line_list(other.patch_in_scene, other.of_square % 2u);
        let ours_from_theirs = (owner_from_place(other) - vec2(ours.x, 0.0)) * inverse;
        var low = 0u;
        var high = list.cells + 1u;
        while low < high {
            let middle = (low + high) / 2u;
            let place = shared_place(list, ours_from_theirs, middle);
            let is_past = place > f32(after);
            found = select(found, min(found, place), is_past);
            low = select(middle + 1u, low, is_past);
            high = select(high, middle, is_past);
        }
    }
    return u32(found);
}

fn has_recut_sharer(side: Side) -> bool {
    var is_recut = false;
    var other = side;
    loop {
        is_recut |= (cuts[other.patch_in_scene].state & (RECUT << (other.of_square % 2u))) != 0u;
        other = next_sharer(other);
        if is_same(other, side) {
            break;
        }
    }
    return is_recut;
}

fn near_side(index: u32, axis: u32) -> Side {
    return Side(chunk.first_in_scene + index, 3u * axis);
}

fn far_side(index: u32, axis: u32) -> Side {
    return Side(chunk.first_in_scene + index, 2u - axis);
}

// Where a merge of three sorted lists has got to: the patch's own lines, those of the near side and those of the far.
struct Merge {
    place: u32,
    // Which lists have a line here, the next place in each, and the ranks of this line.
    has_line: vec3<bool>,
    next: vec3u,
    ranks: vec3u,
}

fn start_merge() -> Merge {
    return Merge(0u, vec3(true), vec3(0u), vec3(0u));
}

fn next_line(before: Merge, allocation: Allocation, index: u32, axis: u32) -> Merge {
    var next = before.next;
    if before.has_line.x {
        next.x = own_place(line_list(chunk.first_in_scene + index, axis), before.ranks.x + 1u);
    }
    if before.has_line.y {
        next.y = next_shared(near_side(index, axis), before.place);
    }
    if before.has_line.z {
        next.z = next_shared(far_side(index, axis), before.place);
    }
    let place = min(next.x, min(next.y, next.z));
    let has_line = next == vec3(place);
    let has_side = vec3(true, true, !(is_cone(allocation) && axis == 0u));
    return Merge(place, has_line, next, before.ranks + vec3u((has_line | has_line.xxx) & has_side));
}

// The gaps, cells and segments across one axis of a grid.
fn count_axis(allocation: Allocation, index: u32, axis: u32) -> vec3u {
    var merge = start_merge();
    var gaps = 0u;
    while merge.place < WIDTH {
        merge = next_line(merge, allocation, index, axis);
        gaps++;
    }
    // A curve has only the one side.
    let has_far_side = line_list(chunk.first_in_scene + index, 1u).cells > 0u;
    return vec3(gaps, merge.ranks.x, merge.ranks.y | ((merge.ranks.z * u32(has_far_side)) << 16u));
}

// Sizes each grid whose lines have changed. One thread takes both axes, since on Metal a store to one component of a
// vector may write the others too.
@compute @workgroup_size(64)
fn count_lines(@builtin(global_invocation_id) thread: vec3u) {
    let index = thread.x;
    if index >= chunk.patch_count {
        return;
    }
    for (var axis = 0u; axis < 2u; axis++) {
        if line_list(chunk.first_in_scene + index, axis).cells == 0u {
            continue;
        }
        let allocation = allocations[index];
        let is_new = allocation.cells[axis] == 0u;
        if is_new || has_recut_sharer(near_side(index, axis)) || has_recut_sharer(far_side(index, axis)) {
            let counts = count_axis(allocation, index, axis);
            let is_axis = vec2(0u, 1u) == vec2(axis);
            allocations[index].gaps = select(allocation.gaps, counts.xx, is_axis);
            allocations[index].cells = select(allocation.cells, counts.yy, is_axis);
            allocations[index].segments = select(allocation.segments, counts.zz, is_axis);
            allocations[index].is_recut = 1u;
        }
    }
}

// A thread takes one axis of one dirty patch.
@compute @workgroup_size(64)
fn write_lines(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x / 2u >= dirty_count() {
        return;
    }
    let index = dirty_patch(thread.x / 2u);
    let axis = thread.x % 2u;
    let allocation = allocations[index];
    var merge = start_merge();
    lines[line_index(allocation, axis, 0u)] = pack_line(0u, 0u, merge.ranks);
    for (var i = 1u; i <= select(allocation.gaps.x, allocation.gaps.y, axis == 1u); i++) {
        merge = next_line(merge, allocation, index, axis);
        let stubs = select(u32(merge.has_line.y) * NEAR_STUB + u32(merge.has_line.z) * FAR_STUB, 0u, merge.has_line.x);
        lines[line_index(allocation, axis, i)] = pack_line(merge.place, stubs, merge.ranks);
    }
}
