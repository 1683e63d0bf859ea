// Writes the vertex at each irregular corner of a face: its ring's limit, with the normal of the face's own sector.

import package::tessellate::patches::chunk::allocations;
import package::tessellate::patches::grid::{Allocation, side_point, side_segments, side_vertex};
import package::tessellate::patches::jobs::{CORNER_BLOCKS, Job, WORKGROUP_SIZE, has_job, take_job};
import package::tessellate::patches::output::{CURVATURE, Jet, curvature, put_point, vertices};
import super::corner::{Corner, corner_of, edge_point, edge_sharpness, face_point, scale_of};
import super::creases::INFINITE;
import super::eigenvectors::turn;
import super::ring_points::{fate_of, limit_at, normal_at, ring_points, spoke_of};
import super::scheme::{
    HAS_FACE_POINTS, REGULAR_VALENCE, derivative_weights, eigenvalue, share_of_crease_end, tangent_weights,
};

// The faces between two infinitely sharp edges. Round a pinned vertex with none, the whole fan.
struct Sector {
    first: u32,
    last: u32,
    faces: u32,
}

fn sector_of(corner: Corner) -> Sector {
    var sector = Sector(corner.u, corner.v, 1u);
    while edge_sharpness(corner, sector.first) < INFINITE && sector.first != sector.last {
        sector.first = spoke_of(corner.rows, sector.first).previous;
        sector.faces++;
    }
    while edge_sharpness(corner, sector.last) < INFINITE && sector.first != sector.last {
        sector.last = spoke_of(corner.rows, sector.last).next;
        sector.faces++;
    }
    return sector;
}

// At a crease vertex, one tangent runs along the crease, and the other comes from the left eigenvector that makes half
// a period across the sector. At a corner the surface has no tangent plane unless the sector is one face, so the faces'
// mean will do.
fn sector_normal(corner: Corner) -> vec3f {
    let level = fate_of(corner.rows).settled;
    let sector = sector_of(corner);
    let share = 0.5 / f32(sector.faces);
    let lambda = eigenvalue(share);
    var across = vec4(0.0);
    var area = vec3(0.0);
    var slot = sector.first;
    for (var i = 0u; i < sector.faces; i++) {
        let next = spoke_of(corner.rows, slot).next;
        let weights = tangent_weights(lambda, turn(f32(i) * share).y, turn(f32(i + 1u) * share).y);
        let points = mat2x3(edge_point(corner, level, slot), face_point(corner, level, slot));
        across += vec4(points * weights, weights.x + weights.y);
        area += cross(edge_point(corner, level, slot), edge_point(corner, level, next));
        slot = next;
    }
    let first = edge_point(corner, level, sector.first);
    let last = edge_point(corner, level, sector.last);
    let sine = turn(share).y;
    let passed_on = share_of_crease_end(tangent_weights(lambda, 0.0, sine).y, tangent_weights(lambda, sine, 0.0).x);
    let end_weight = (passed_on - across.w / 8.0) / max(lambda - 0.25, 0.01);
    let at_crease = cross(first - last, across.xyz + end_weight * (first + last));
    return select(area, at_crease, sector.faces > 1u && fate_of(corner.rows).sharp_edges == 2u);
}

// At a smooth vertex of regular valence, the ring holds all the derivatives.
fn regular_curvature(corner: Corner) -> vec3f {
    let level = fate_of(corner.rows).settled;
    var jet = Jet();
    for (var i = 0u; i < REGULAR_VALENCE; i++) {
        let across_face = face_point(corner, level, i) * f32(HAS_FACE_POINTS);
        let points = mat2x3(edge_point(corner, level, i), across_face) * scale_of(level);
        let w = derivative_weights(turn(f32(i) / f32(REGULAR_VALENCE)));
        jet = Jet(
            jet.position,
            jet.du + points * w[0],
            jet.dv + points * w[1],
            jet.duu + points * w[2],
            jet.duv + points * w[3],
            jet.dvv + points * w[4],
        );
    }
    return curvature(jet);
}

fn has_curvature(corner: Corner) -> bool {
    return corner.rows.size == REGULAR_VALENCE && fate_of(corner.rows).sharp_edges == 0u;
}

// One thread of all those that work on a corner.
fn is_at_vertex(job: Job) -> bool {
    return all(job.block == vec2(0u)) && job.lane == 0u;
}

fn put_cage_vertex(job: Job, allocation: Allocation, corner: Corner) {
    var normal = ring_points[normal_at(corner.rows)];
    if fate_of(corner.rows).sharp_edges >= 2u {
        normal = sector_normal(corner);
    }
    var value = ring_points[limit_at(corner.rows)];
    if CURVATURE {
        value = select(vec3(0.0), regular_curvature(corner), has_curvature(corner));
    }
    put_point(allocation, side_point(allocation, job.corner, 0u), value, normal);
}

// A vertex that may have no curvature takes that of the next point along, if that is not a corner too.
@compute @workgroup_size(WORKGROUP_SIZE)
fn borrow_curvature(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(CORNER_BLOCKS, thread) {
        return;
    }
    let job = take_job(CORNER_BLOCKS, thread);
    let allocation = allocations[job.index];
    let has_next = side_segments(allocation, job.corner) > 1u;
    if is_at_vertex(job) && has_next && !has_curvature(corner_of(job, allocation, 0u)) {
        let next = vertices[side_vertex(allocation, job.corner, 1u)].position;
        vertices[side_vertex(allocation, job.corner, 0u)].position = next;
    }
}
