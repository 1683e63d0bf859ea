// How far the surface strays from a coarse triangle, read from a finer tessellation of the same patch. It knows nothing
// of how the points were computed, so it serves every scheme and every spline.

import package::tessellate::meshing::cells::{INSIDE, row_slots, side_of};
import package::tessellate::patches::grid::{Allocation, extent, vertex_index};
import package::tessellate::patches::jobs::{BLOCK, Job, Span};
import package::tessellate::patches::output::vertices;
import package::tessellate::patches::vertex::unpack_normal;

struct Sample {
    position: vec3f,
    normal: vec3f,
}

fn sample_at(allocation: Allocation, at: vec2u) -> Sample {
    let vertex = vertices[vertex_index(allocation, at)];
    return Sample(vertex.position, unpack_normal(vertex.packed));
}

fn distance_to_segment(p: vec3f, a: vec3f, b: vec3f) -> f32 {
    return length(p - a - (b - a) * saturate(dot(p - a, b - a) / max(dot(b - a, b - a), 1e-36)));
}

// How far a sample is from the mesh. One that lies beside the triangle lies over a neighbour, unless it is on the
// surface's boundary or on a sharp crease, which the side from a to b must follow.
// The neighbour leans away by two or three times what the sample's own normal does.
fn distance_to_mesh(sample: Sample, a: vec3f, b: vec3f, c: vec3f, is_on_boundary: bool) -> f32 {
    let p = sample.position;
    let area = cross(b - a, c - a);
    let scaled = area / max(max(abs(area.x), abs(area.y)), max(abs(area.z), 1e-36));
    let normal = scaled / max(length(scaled), 1e-6);
    let inside = normal * mat3x3(cross(b - a, p - a), cross(c - b, p - b), cross(a - c, p - c));
    let to_edge = min(distance_to_segment(p, a, b), min(distance_to_segment(p, b, c), distance_to_segment(p, c, a)));
    let above = abs(dot(p - a, normal));
    let beside = sqrt(max(to_edge * to_edge - above * above, 0.0));
    let over_neighbour = min(to_edge, above + beside * 3.0 * length(sample.normal - normal));
    let to_surface = select(over_neighbour, above, all(inside > vec3(0.0)));
    return select(to_surface, distance_to_segment(p, a, b), is_on_boundary);
}

struct Deviation {
    // From the surface to the mesh: the worst, and the worst along each of the triangle's sides.
    distance: f32,
    along: vec3f,
    // The worst along a side whose bulge leans towards an end which is on the patch's boundary.
    at_boundary: f32,
    // From the surface's normal to the interpolated one.
    angle: f32,
    // The triangle's height if it is turned over, and so covers what others do.
    overlap: f32,
}

// The corners are grid points, `stride` cells apart or more. Samples lie at quarters, or where the stride is 2, at
// halves. `hard_sides` has a bit for each side of the patch that the surface may not go on smoothly across.
//
// A deviation that bulges one way is at most 4/3 of its value at the quarter nearer its peak, even if that peak is a
// narrow semi-sharp crease at the very end. A smooth one peaks within 15% of the middle samples.
fn deviation(allocation: Allocation, corners: array<vec2u, 3>, stride: u32, hard_sides: u32) -> Deviation {
    var at = corners;
    var a = sample_at(allocation, at[0]);
    var b = sample_at(allocation, at[1]);
    var c = sample_at(allocation, at[2]);
    var worst = Deviation();
    let area = cross(b.position - a.position, c.position - a.position);
    let perimeter = distance(a.position, b.position) + distance(b.position, c.position)
        + distance(c.position, a.position);
    let is_turned = all(area * mat3x3(a.normal, b.normal, c.normal) < vec3(0.0));
    worst.overlap = select(0.0, 2.0 * length(area) / max(perimeter, 1e-30), is_turned);
    let step = select(2u, 1u, stride > 2u);
    for (var side = 0u; side < 3u; side++) {
        var last = a;
        var on_side = 0.0;
        var quarters = vec3(0.0);
        // The fifth sample is inside, towards corner a.
        for (var i = step; i <= 5u; i += step) {
            let w = select(vec3(4u - i, i, 0u), vec3(2u, 1u, 1u), i == 5u);
            let point = (w.x * at[0] + w.y * at[1] + w.z * at[2]) / 4u;
            let here = sample_at(allocation, point);
            let is_on_boundary = i < 5u && ((hard_sides >> side_of(allocation, point)) & 1u) != 0u;
            var distance = distance_to_mesh(here, a.position, b.position, c.position, is_on_boundary);
            quarters = select(quarters, vec3(distance), vec3(i) == vec3(1u, 2u, 3u));
            distance *= select(1.15, 4.0 / 3.0, i % 2u == 1u);
            // Heavy weights crowd the samples at one end. What lies in the long gap is bounded by how far it turns.
            let gap = length(here.position - last.position);
            let is_crowded = step == 1u && i < 5u && gap > 0.6 * length(b.position - a.position);
            distance += select(0.0, gap * length(here.normal - last.normal) / 4.0, is_crowded);
            let shaded = mat3x3(a.normal, b.normal, c.normal) * vec3f(w);
            worst.distance = max(worst.distance, distance);
            worst.angle = max(worst.angle, length(here.normal - shaded / max(length(shaded), 1e-6)));
            on_side = max(on_side, select(distance, 0.0, i == 5u));
            last = here;
        }
        // At its quarters, an even bulge is 3/4 as deep as in its middle.
        let ends_on_boundary = vec2(side_of(allocation, at[0]) < INSIDE, side_of(allocation, at[1]) < INSIDE);
        let peaks = (quarters.xz > 0.85 * quarters.yy) & ends_on_boundary;
        worst.at_boundary = max(worst.at_boundary, select(0.0, on_side, any(peaks)));
        worst.along = vec3(worst.along.yz, on_side);
        let first = a;
        a = b;
        b = c;
        c = first;
        at = array(at[1], at[2], at[0]);
    }
    return worst;
}

// The cells of a grid `stride` times coarser that start in a job's block.
fn coarse_cells(job: Job, allocation: Allocation, stride: u32) -> Span {
    let end = min(job.block * BLOCK + BLOCK, max(extent(allocation), vec2(1u)));
    return Span((job.block * BLOCK + stride - 1u) / stride, (end - 1u) / stride);
}

// One past the last triangle that those cells have in row y of the coarse grid, which has n cells to a side.
fn end_of_row(domain: u32, n: u32, cells: Span, y: u32) -> u32 {
    return min(2u * cells.last.x + 2u, row_slots(domain, n, y));
}
