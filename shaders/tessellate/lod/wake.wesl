// Finds the patches that must be measured again, after a new view or an edit. All others keep their lines.

import package::tessellate::meshing::cuts::{EDITED, HIDDEN, cuts};
import package::tessellate::patches::chunk::{chunk, dirty_count, dirty_patch};
import super::sights::{AWAKE, DROPPED, UNSTEADY, sights, steady_magnification};

// A patch sleeps while its magnification stays between these shares of the one that it was measured at.
const FARTHER = 0.75;
const NEARER = 1.1;
// It also sleeps through edits, until it has drifted by this share of the error allowed.
const FARTHEST_DRIFT = 0.5;

// For each dirty patch, how far an edit has moved it.
var<storage> shifts: array<f32>;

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

@compute @workgroup_size(64)
fn note_edits(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < dirty_count() {
        let index = dirty_patch(thread.x);
        cuts[chunk.first_in_scene + index].state |= EDITED;
        sights[index].drift += shifts[thread.x];
    }
}
