// One corner of a patch, with its ring.

import package::tessellate::patches::chunk::chunk;
import package::tessellate::patches::grid::Allocation;
import package::tessellate::patches::jobs::Job;
import package::tessellate::patches::patch::{SUBQUAD, side_count};
import super::creases::decayed;
import super::ring_points::{Rows, edge_point_at, face_point_at, ring_points, rows_of, shift_at, spoke_of};
import super::tables::corners;

struct Corner {
    rows: Rows,
    // The slots of the patch's two sides there, and of the next edge beyond each.
    u: u32,
    v: u32,
    before_u: u32,
    after_v: u32,
}

// `corner` counts on round the patch.
fn corner_of(job: Job, allocation: Allocation, corner: u32) -> Corner {
    let counted = job.corner + corner;
    let k = counted - select(0u, side_count(allocation.domain), counted >= side_count(allocation.domain));
    let rows = rows_of(corners[chunk.first_in_batch + job.index].rings[k]);
    let u = corners[chunk.first_in_batch + job.index].slots[k];
    let spoke = spoke_of(rows, u);
    return Corner(rows, u, spoke.next, spoke.previous, spoke_of(rows, spoke.next).next);
}

fn edge_point(corner: Corner, level: u32, slot: u32) -> vec3f {
    return ring_points[edge_point_at(corner.rows, level, slot)];
}

fn face_point(corner: Corner, level: u32, slot: u32) -> vec3f {
    return ring_points[face_point_at(corner.rows, level, slot)];
}

fn shift(corner: Corner, level: u32) -> vec3f {
    return ring_points[shift_at(corner.rows, level)];
}

fn edge_sharpness(corner: Corner, slot: u32) -> f32 {
    return spoke_of(corner.rows, slot).sharpness;
}

fn edge_sharpness_at(corner: Corner, level: u32, slot: u32) -> f32 {
    return decayed(edge_sharpness(corner, slot), level + 1u);
}

// The first level at which each corner has a square of the patch to itself.
fn first_ring_level(allocation: Allocation) -> u32 {
    return u32(allocation.domain == SUBQUAD);
}

// Where the ring's centre is at that level.
fn centre_at(corner: Corner, level: u32) -> vec3f {
    return shift(corner, 0u) + select(vec3(0.0), shift(corner, 1u), level == 1u);
}

// The length of a level's unit.
fn scale_of(level: u32) -> f32 {
    return 1.0 / f32(1u << level);
}
