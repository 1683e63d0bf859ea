// The first step for vertices and edges, from the cage to `stepped`.

import super::creases::{INFINITE, decayed, new_edge_point, new_vertex_point, tally_edge, tally_vertex};
import super::scheme::{FLANK_WEIGHT, HAS_FACE_POINTS, smooth_vertex};
import super::tables::{
    IRREGULAR, REGULAR, REGULAR_ONCE_STEPPED, Ring, Slot, controls, is_echo, next_slot, previous_slot, rings, sharpness,
    slot_at, stepped,
};
import super::touched::touched;

// The two points beside an edge, summed, and the sum of their weights.
fn flanks(ring: Ring, slot: Slot) -> vec4f {
    let before = slot_at(ring, previous_slot(slot));
    if HAS_FACE_POINTS {
        return stepped[before.face_point] + stepped[slot.face_point];
    }
    return vec4(controls[before.far].xyz + controls[slot_at(ring, next_slot(slot)).far].xyz, 2.0 * FLANK_WEIGHT);
}

// Whether the surface around a grid vertex is a tensor product after some steps: its creases run straight through at
// one sharpness, and if two cross, one never decays.
fn is_tensor_product(ring: Ring, edges: vec4f, steps: u32) -> bool {
    let corner = decayed(sharpness(ring.centre), steps);
    let s = vec4(decayed(edges.x, steps), decayed(edges.y, steps), decayed(edges.z, steps), decayed(edges.w, steps));
    let is_straight = s[0] == s[2] && s[1] == s[3] && (min(s[0], s[1]) == 0.0 || max(s[0], s[1]) >= INFINITE);
    let runs_through = corner == 0.0 && (ring.size == 3u || is_straight);
    return select(runs_through, corner >= INFINITE, ring.size == 2u);
}

// `edges` are the last four sharpnesses round the ring, and `sharpest` is the highest of all.
fn regularity_with(ring: Ring, edges: vec4f, sharpest: f32) -> f32 {
    if !HAS_FACE_POINTS {
        return select(IRREGULAR, ring.at_best, sharpest == 0.0);
    }
    let once_stepped = select(IRREGULAR, REGULAR_ONCE_STEPPED, is_tensor_product(ring, edges, 1u));
    return min(ring.at_best, select(once_stepped, REGULAR, is_tensor_product(ring, edges, 0u)));
}

// Steps a vertex and its edges. Both ends of an edge write its point, from sums of the same two pairs, and so write
// the same bits.
@compute @workgroup_size(64)
fn step_vertices(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= touched.count {
        return;
    }
    let ring = rings[touched.items[thread.x]];
    let centre = controls[ring.centre].xyz;
    var tally = tally_vertex(sharpness(ring.centre));
    var far_ends = vec3(0.0);
    var face_points = vec3(0.0);
    var latest = vec4(0.0);
    var sharpest = sharpness(ring.centre);
    for (var i = 0u; i < ring.size; i++) {
        let slot = slot_at(ring, i);
        let far = controls[slot.far].xyz;
        let s = sharpness(slot.edge);
        let beside = flanks(ring, slot);
        let edge_point = new_edge_point(centre + far, beside.xyz, beside.w / 2.0, s);
        stepped[slot.edge_point] = vec4(edge_point, REGULAR_ONCE_STEPPED);
        tally = tally_edge(tally, select(s, 0.0, is_echo(slot)), far - centre);
        far_ends += far - centre;
        face_points += stepped[slot.face_point].xyz - centre;
        latest = vec4(latest.yzw, s);
        sharpest = max(sharpest, s);
    }
    let moved = new_vertex_point(tally, smooth_vertex(f32(ring.size), far_ends, face_points));
    stepped[ring.centre] = vec4(centre + moved, regularity_with(ring, latest, sharpest));
}
