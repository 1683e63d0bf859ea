// Refines the rings that irregular faces need, and finds their limits.
//
// Task k makes a ring's level k, and task RING_LEVELS finds its limit. Each goes round the ring twice at most. Lavapipe
// ends all loops after 65,535 iterations in one thread, so a ring of thousands of slots takes several dispatches.

import package::tessellate::patches::jobs::{REGULAR_RINGS, RINGS, WORKGROUP_SIZE, has_job, take_item};
import super::creases::{INFINITE, decayed, new_edge_point, new_vertex_point, tally_edge, tally_vertex};
import super::eigenvectors::turn;
import super::ring_points::{
    Fate, RING_LEVELS, Rows, Spoke, edge_point_at, face_point_at, fate_of, late_face_point_at, limit_at,
    new_face_point_at, normal_at, ring_depths, ring_points, rows_of, set_fate, set_spoke, shift_at,
};
import super::scheme::{
    FLANK_WEIGHT, HAS_FACE_POINTS, SMOOTH_LIMIT_WEIGHTS, dart_limit_weights, eigenvalue, limit_centre_weight,
    smooth_vertex, tangent_weights,
};
import super::tables::{Ring, is_echo, next_slot, previous_slot, rings, sharpness, slot_at, stepped};

struct Tasks {
    first: u32,
    // One past the last.
    end: u32,
}

// Those of this dispatch.
var<uniform> tasks: Tasks;

// The level by which a ring has all but converged, and every finite sharpness has run out.
const CONVERGED = 10u;

// The first level at which a sharpness has run out.
fn settles_at(s: f32) -> u32 {
    return select(max(u32(ceil(s)), 1u) - 1u, 0u, s >= INFINITE);
}

// Writes level 0.
fn start_ring(ring: Ring, rows: Rows, depth: u32) -> Fate {
    let centre = stepped[ring.centre].xyz;
    ring_points[shift_at(rows, 0u)] = centre;
    let corner = vertex_sharpness(ring);
    var settled = settles_at(corner);
    var infinite = 3u * u32(corner >= INFINITE);
    for (var i = 0u; i < ring.size; i++) {
        let slot = slot_at(ring, i);
        ring_points[edge_point_at(rows, 0u, i)] = stepped[slot.edge_point].xyz - centre;
        ring_points[face_point_at(rows, 0u, i)] = stepped[slot.face_point].xyz - centre;
        let s = sharpness(slot.edge);
        set_spoke(rows, i, Spoke(s, next_slot(slot), previous_slot(slot)));
        settled = max(settled, settles_at(s));
        infinite += u32(s >= INFINITE && !is_echo(slot));
    }
    // Darts and corners have no tangent masks, so their normals are read from a ring that has converged.
    settled = select(CONVERGED, settled, infinite == 0u || infinite == 2u);
    return Fate(max(depth, settled + 1u), settled, min(infinite, 3u));
}

// An edge's component has the sharpness of the edge, which is not that of the vertex in its middle.
fn vertex_sharpness(ring: Ring) -> f32 {
    return select(sharpness(ring.centre), 0.0, slot_at(ring, 0u).edge == ring.centre);
}

fn current_face_point_at(rows: Rows, fate: Fate, level: u32, slot: u32) -> u32 {
    return select(face_point_at(rows, level, slot), late_face_point_at(rows, slot), level > max(fate.settled, 1u));
}

fn step_ring(ring: Ring, rows: Rows, fate: Fate, level: u32) {
    var tally = tally_vertex(decayed(vertex_sharpness(ring), level + 1u));
    var far_ends = vec3(0.0);
    var face_points = vec3(0.0);
    for (var i = 0u; i < ring.size; i++) {
        let slot = slot_at(ring, i);
        let far = ring_points[edge_point_at(rows, level, i)];
        tally = tally_edge(tally, select(decayed(sharpness(slot.edge), level + 1u), 0.0, is_echo(slot)), far);
        far_ends += far;
        if HAS_FACE_POINTS {
            let next = ring_points[edge_point_at(rows, level, next_slot(slot))];
            let new_face_point = (far + ring_points[current_face_point_at(rows, fate, level, i)] + next) / 4.0;
            ring_points[new_face_point_at(rows, i)] = new_face_point;
            face_points += new_face_point;
        }
    }
    let shift = new_vertex_point(tally, smooth_vertex(f32(ring.size), far_ends, face_points));
    ring_points[shift_at(rows, level + 1u)] = shift;

    for (var i = 0u; i < ring.size; i++) {
        let slot = slot_at(ring, i);
        var flanks: vec3f;
        if HAS_FACE_POINTS {
            let new_face_point = ring_points[new_face_point_at(rows, i)];
            ring_points[current_face_point_at(rows, fate, level + 1u, i)] = 2.0 * (new_face_point - shift);
            flanks = new_face_point + ring_points[new_face_point_at(rows, previous_slot(slot))];
        } else {
            flanks = ring_points[edge_point_at(rows, level, next_slot(slot))]
                + ring_points[edge_point_at(rows, level, previous_slot(slot))];
        }
        let s = decayed(sharpness(slot.edge), level + 1u);
        let edge_point = new_edge_point(ring_points[edge_point_at(rows, level, i)], flanks, FLANK_WEIGHT, s);
        ring_points[edge_point_at(rows, level + 1u, i)] = 2.0 * (edge_point - shift);
    }
}

// Writes the limit point, and the normal of a smooth vertex or a dart.
fn limit_ring(ring: Ring, rows: Rows, fate: Fate) {
    let level = fate.settled;
    let sharp = fate.sharp_edges;
    var crease_ends = vec3(0.0);
    var sharp_slot = 0u;
    for (var i = 0u; i < ring.size; i++) {
        let slot = slot_at(ring, i);
        if sharpness(slot.edge) >= INFINITE && !is_echo(slot) {
            crease_ends += ring_points[edge_point_at(rows, level, i)];
            sharp_slot = i;
        }
    }

    let n = f32(ring.size);
    let lambda = eigenvalue(1.0 / n);
    var limit = vec4(0.0, 0.0, 0.0, limit_centre_weight(n));
    var tangents = mat2x3f();
    for (var i = 0u; i < ring.size; i++) {
        let slot = (sharp_slot + i) % ring.size;
        let face_point = select(vec3(0.0), ring_points[face_point_at(rows, level, slot)], HAS_FACE_POINTS);
        let points = mat2x3(ring_points[edge_point_at(rows, level, slot)], face_point);
        let weights = select(SMOOTH_LIMIT_WEIGHTS, dart_limit_weights(n, f32(i)), sharp == 1u);
        limit += vec4(points * weights, weights.x + weights.y);
        let own = turn(f32(i) / n);
        let next = turn(f32(i + 1u) / n);
        let masks = mat2x2(tangent_weights(lambda, own.x, next.x), tangent_weights(lambda, own.y, next.y));
        // Both masks vanish at valence 2, where the edges give one tangent and the faces the other.
        let is_pair = f32(ring.size == 2u);
        tangents += points * (masks * (1.0 - is_pair) + mat2x2(own.x, 0.0, 0.0, own.x) * is_pair);
    }

    let when_sharp = select(vec3(0.0), crease_ends / 6.0, sharp == 2u);
    var position = select(when_sharp, limit.xyz / limit.w, sharp < 2u);
    for (var k = level; k > 0u; k--) {
        position = position / 2.0 + ring_points[shift_at(rows, k)];
    }
    ring_points[limit_at(rows)] = ring_points[shift_at(rows, 0u)] + position;
    ring_points[normal_at(rows)] = cross(tangents[0], tangents[1]);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn refine_rings(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(RINGS, thread) {
        return;
    }
    let index = take_item(RINGS, thread);
    let ring = rings[index];
    let rows = rows_of(index);
    if tasks.first == 0u {
        set_fate(rows, start_ring(ring, rows, atomicLoad(&ring_depths[index])));
    }
    let fate = fate_of(rows);
    for (var level = max(tasks.first, 1u); level < min(tasks.end, fate.levels); level++) {
        step_ring(ring, rows, fate, level - 1u);
    }
    if tasks.end > RING_LEVELS {
        limit_ring(ring, rows, fate);
    }
}

// A regular corner's tile has its limit, so its ring needs only the level at which that tile starts.
@compute @workgroup_size(WORKGROUP_SIZE)
fn refine_regular_rings(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(REGULAR_RINGS, thread) {
        return;
    }
    let index = take_item(REGULAR_RINGS, thread);
    let ring = rings[index];
    let rows = rows_of(index);
    let depth = atomicLoad(&ring_depths[index]);
    start_ring(ring, rows, depth);
    for (var level = 1u; level < depth; level++) {
        step_ring(ring, rows, Fate(), level - 1u);
    }
}
