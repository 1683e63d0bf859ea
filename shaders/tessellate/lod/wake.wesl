// Finds the patches that must be measured again, after a new view or an edit. All others keep their lines.

import package::tessellate::meshing::cuts::{EDITED, HIDDEN, LineList, cuts, line_list, own_place};
import package::tessellate::patches::chunk::{chunk, dirty_count, dirty_patch};
import package::tessellate::patches::grid::WIDTH;
import super::sights::{AWAKE, DROPPED, UNSTEADY, sights, steady_magnification};

// A patch sleeps while its magnification stays between these shares of the one that it was measured at.
const FARTHER = 0.75;
const NEARER = 1.1;
// It also sleeps through edits, until it has drifted by this share of the error allowed.
const FARTHEST_DRIFT = 0.5;

// What an edit has done to a patch. Lengths are in unit space.
struct Shift {
    // The farthest that any of its points has moved.
    travel: f32,
    // The most that its surface may have moved away from its triangles, however fine they are.
    drift: f32,
    // How far its control points have strayed from an affine map, and the most that this map lengthens anything.
    bend: f32,
    stretch: f32,
}

// One for each dirty patch.
var<storage> shifts: array<Shift>;

@compute @workgroup_size(64)
fn wake_patches(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= chunk.patch_count {
        return;
    }
    let state = &cuts[chunk.first_in_scene + thread.x].state;
    let before = sights[thread.x].magnification;
    let now = steady_magnification(thread.x);
    let is_same = now != UNSTEADY && now >= FARTHER * before && now <= NEARER * before;
    let has_drifted = sights[thread.x].drift * now > FARTHEST_DRIFT;
    if (is_same && !has_drifted) || (*state & AWAKE) != 0u {
        return;
    }
    if now == 0.0 {
        *state |= DROPPED | HIDDEN;
        sights[thread.x].magnification = 0.0;
    } else {
        *state |= AWAKE;
    }
}

// As a share of the patch.
fn widest_strip(list: LineList) -> f32 {
    var widest = 0u;
    for (var strip = 0u; strip < list.cells; strip++) {
        widest = max(widest, own_place(list, strip + 1u) - own_place(list, strip));
    }
    return f32(widest) / f32(WIDTH);
}

@compute @workgroup_size(64)
fn note_edits(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= dirty_count() {
        return;
    }
    let index = dirty_patch(thread.x);
    let in_scene = chunk.first_in_scene + index;
    let shift = shifts[thread.x];
    cuts[in_scene].state |= EDITED;
    // A cell of width h misses h^2 / 8 of the second differences along each axis. Those are at most four times the
    // bend, where control points zigzag. A smooth motion has far less, which leaves room for irregular corners.
    let width = max(widest_strip(line_list(in_scene, 0u)), widest_strip(line_list(in_scene, 1u)));
    sights[index].drift += shift.drift + shift.bend * width * width;
    sights[index].travel += shift.travel;
    // A patch that has grown is as one that has come nearer.
    sights[index].magnification /= shift.stretch;
}
