// The error model: how far the surface strays from one cell, in place and in normal, and which axis is to blame.
//
// Errors are excesses: multiples of what is allowed. Over a small cell the surface is near to a quadric, so it lies off
// any triangles of the cell by no more than its bulge along u, plus its bulge along v, plus its twist. A plane has none
// of these however its lines curve, and a cylinder has only one.

import package::tessellate::patches::grid::{Allocation, NO_VERTEX, is_cone, sample_index};
import package::tessellate::patches::output::vertices;
import package::tessellate::patches::patch::LINE;
import package::tessellate::patches::vertex::unpack_normal;
import super::round::IS_TOLERANCE;
import super::sights::{ShapeView, magnification};

// A curve has its tangent in the normal's place.
struct Sample {
    position: vec3f,
    normal: vec3f,
}

// Where a patch's samples lie. With a whole `Allocation` passed to every read, SwiftShader takes ten times as long to
// compile this stage.
struct Samples {
    first: u32,
    stride: u32,
    // The row that has only its first sample, if there is one.
    apex_row: u32,
}

fn samples_of(allocation: Allocation) -> Samples {
    let apex_row = select(NO_VERTEX, allocation.gaps.y, is_cone(allocation));
    return Samples(allocation.first_vertex, sample_index(allocation, vec2(0u, 1u)) - allocation.first_vertex, apex_row);
}

fn sample_at(samples: Samples, at: vec2u) -> Sample {
    let vertex = vertices[samples.first + at.y * samples.stride + select(at.x, 0u, at.y == samples.apex_row)];
    return Sample(vertex.position, unpack_normal(vertex.packed));
}

// What lines of samples along one axis say of their chords. Lengths are in allowed errors.
struct Bend {
    chord: f32,
    // From the line to its chord, and the parts of that along the normal and against it, and within the surface.
    distance: f32,
    bulge: vec2f,
    aside: f32,
    // The excess of the shading.
    shading: f32,
}

fn worse(a: Bend, b: Bend) -> Bend {
    let bulge = max(a.bulge, b.bulge);
    let aside = max(a.aside, b.aside);
    return Bend(max(a.chord, b.chord), max(a.distance, b.distance), bulge, aside, max(a.shading, b.shading));
}

// An error of the normal shows less in a smaller cell, and not at all in one of a few pixels. At half a pixel, these
// allow 3 degrees in a cell of 10 pixels, and anything in one of 2.5.
const SHADING_ALLOWED = 0.23;
const TOO_SMALL_TO_SHADE = 5.0;

fn shading_excess(angle: f32, size: f32) -> f32 {
    return min(angle * sqrt(size) / SHADING_ALLOWED, size / TOO_SMALL_TO_SHADE);
}

// A smooth deviation peaks within 15% of its value in the middle. One that bulges one way is at most 4/3 of its value
// at the quarter nearer its peak, even if that peak is a narrow semi-sharp crease at the very end.
const PAST_MIDDLE = 1.15;
const PAST_QUARTER = 4.0 / 3.0;

// For one sample between the ends of a chord. `unseen` weighs what the normal says of peaks between the samples.
fn bend_at(start: Sample, sample: Sample, end: Sample, scale: f32, unseen: f32) -> Bend {
    let chord = (end.position - start.position) * scale;
    let to_sample = (sample.position - start.position) * scale;
    let t = saturate(dot(to_sample, chord) / max(dot(chord, chord), 1e-12));
    let offset = to_sample - t * chord;
    let shaded = mix(start.normal, end.normal, t);
    let angle = length(sample.normal - shaded * inverseSqrt(max(dot(shaded, shaded), 1e-12)));
    // A sample that lies beside the cell lies over a neighbour, which leans away.
    let beside = length(offset) * distance(start.normal, end.normal) / 2.0;
    let above = dot(offset, sample.normal);
    let bulge = clamp(vec2(above, -above) + beside, vec2(0.0), vec2(length(offset)));
    let size = length(chord);
    let aside = length(offset - above * sample.normal);
    // Between two narrow creases the middle's normal is the mean of the ends', yet the others are not. The bulge shows
    // that: it falls short of the arc that the ends' normals promise. Their error is about half the slope so missed.
    let of_arc = dot(end.normal - start.normal, chord) * t * (1.0 - t) / 2.0;
    let uneven = 2.0 * abs(of_arc - above) / max(size, 1e-6);
    let shading = shading_excess(max(angle, uneven), size);
    return Bend(size, length(offset) + unseen * size * angle, bulge, aside, shading);
}

fn widened(bend: Bend, factor: f32) -> Bend {
    return Bend(bend.chord, factor * bend.distance, factor * bend.bulge, factor * bend.aside, bend.shading);
}

// Heavy weights crowd the samples at one end. What lies in a gap longer than `usual` is bounded by how far it turns.
fn in_gap(start: Sample, end: Sample, scale: f32, usual: f32) -> f32 {
    let gap = distance(start.position, end.position) * scale;
    return select(0.0, gap * distance(start.normal, end.normal) / 4.0, gap > usual);
}

// With one sample, a cubic that is flat in the middle, or a crease at the end, shows only in the normal.
const UNSEEN_BY_ONE = 1.0 / 18.0;

fn bend_of_three(a: Sample, b: Sample, c: Sample, scale: f32) -> Bend {
    var bend = widened(bend_at(a, b, c, scale, UNSEEN_BY_ONE), PAST_MIDDLE);
    bend.distance += max(in_gap(a, b, scale, 0.8 * bend.chord), in_gap(b, c, scale, 0.8 * bend.chord));
    return bend;
}

// For `count` lines of five samples. `along` leads from one sample to the next, and `across` from line to line.
fn bend_of_fives(samples: Samples, first: vec2u, along: vec2u, across: vec2u, count: u32, scale: f32) -> Bend {
    var worst = Bend();
    for (var line = 0u; line < count; line++) {
        let start = first + line * across;
        let a = sample_at(samples, start);
        let b = sample_at(samples, start + along);
        let c = sample_at(samples, start + 2u * along);
        let d = sample_at(samples, start + 3u * along);
        let e = sample_at(samples, start + 4u * along);
        let at_quarters = worse(bend_at(a, b, e, scale, 0.0), bend_at(a, d, e, scale, 0.0));
        var bend = worse(widened(at_quarters, PAST_QUARTER), widened(bend_at(a, c, e, scale, 0.0), PAST_MIDDLE));
        let usual = 0.6 * bend.chord;
        let at_ends = max(in_gap(a, b, scale, usual), in_gap(d, e, scale, usual));
        bend.distance += max(at_ends, max(in_gap(b, c, scale, usual), in_gap(c, d, scale, usual)));
        worst = worse(worst, bend);
    }
    return worst;
}

// The most that a triangle lies off the bilinear surface through four corners, which is half the gap between diagonals.
fn twist_of(a: vec3f, b: vec3f, c: vec3f, d: vec3f, scale: f32) -> f32 {
    let normal = cross((c - a) * scale, (d - b) * scale);
    return abs(dot(((a - b) + (c - d)) * scale, normal)) / max(4.0 * length(normal), 1e-12);
}

// Twice the area of a cell's least triangle. Those at a cone's apex have none, and are not drawn.
fn least_area(corners: mat4x3f) -> f32 {
    var least = 1e30;
    for (var k = 0; k < 4; k++) {
        let area = length(cross(corners[(k + 1) % 4] - corners[k], corners[(k + 3) % 4] - corners[k]));
        least = select(least, min(least, area), area > 0.0);
    }
    return least;
}

// A cell that has no width would be split without end, so a fold asks for at most this many times the accuracy.
const MOST_FOLDING = 4.0;

// A side that strays by more than the cell is wide would turn a triangle over. In a view, that is too thin to show.
fn folding_excess(corners: mat4x3f, u: Bend, v: Bend, tapers: bool) -> vec2f {
    let chords = vec2(u.chord, v.chord);
    let area = length(cross(corners[2] - corners[0], corners[3] - corners[1])) / 2.0;
    let excess = vec2(u.distance, v.distance) * min(2.0 * chords / max(area, 1e-6), vec2(MOST_FOLDING));
    if !tapers {
        return excess;
    }
    // A stub's triangle may reach from one end of a side to the cell's narrow end. The side's tangent strays four times
    // as far there as its middle does from its chord.
    let at_narrow_end = min(4.0 * chords / max(least_area(corners), 1e-6), vec2(MOST_FOLDING));
    return max(excess, vec2(u.aside, v.aside) * at_narrow_end);
}

struct Deviation {
    // A sphere round the cell.
    centre: vec3f,
    radius: f32,
    // For each axis, the excess that splitting it would lessen. Zero out of sight.
    excess: vec2f,
    // The excess of the whole cell.
    worst: f32,
}

// For what bulges between the samples.
const SPHERE_MARGIN = 1.2;

// `size` counts samples, and is 2 or 4 along each axis. Along y, a curve has 0.
fn deviation(allocation: Allocation, view: ShapeView, first: vec2u, size: vec2u, is_thorough: bool) -> Deviation {
    let samples = samples_of(allocation);
    let dx = vec2(size.x / 2u, 0u);
    let dy = vec2(0u, size.y / 2u);
    let a = sample_at(samples, first);
    let ab = sample_at(samples, first + dx);
    let b = sample_at(samples, first + 2u * dx);
    let da = sample_at(samples, first + dy);
    let middle = sample_at(samples, first + dx + dy);
    let bc = sample_at(samples, first + 2u * dx + dy);
    let d = sample_at(samples, first + 2u * dy);
    let cd = sample_at(samples, first + dx + 2u * dy);
    let c = sample_at(samples, first + size);

    let centre = middle.position;
    let radius = SPHERE_MARGIN * max(farthest(centre, a, b, c, d), farthest(centre, ab, bc, cd, da));
    let scale = magnification(view, centre, radius);
    let is_curve = allocation.domain == LINE;
    var u = worse(bend_of_three(a, ab, b, scale), bend_of_three(d, cd, c, scale));
    var v = worse(bend_of_three(a, da, d, scale), bend_of_three(b, bc, c, scale));
    u = worse(u, bend_of_three(da, middle, bc, scale));
    v = worse(v, bend_of_three(ab, middle, cd, scale));
    if is_thorough {
        u = bend_of_fives(samples, first, vec2(1u, 0u), vec2(0u, 1u), size.y + 1u, scale);
        v = bend_of_fives(samples, first, vec2(0u, 1u), vec2(1u, 0u), select(5u, 0u, is_curve), scale);
    }

    let is_shaded = f32(!IS_TOLERANCE && !is_curve);
    let chords = vec2(u.chord, v.chord);
    let distances = vec2(u.distance, v.distance);
    let corners = mat4x3(a.position, b.position, c.position, d.position) * scale;
    var folding = vec2(0.0);
    if IS_TOLERANCE && !is_curve {
        folding = folding_excess(corners, u, v, is_cone(allocation));
    }
    let alone = max(max(distances, folding), vec2(u.shading, v.shading) * is_shaded);

    let twist = PAST_MIDDLE * twist_of(a.position, b.position, c.position, d.position, scale);
    let twist_of_normals = length(a.normal - b.normal + c.normal - d.normal) / 4.0;
    let twisted_shading = shading_excess(twist_of_normals, min(u.chord, v.chord));
    let bulge = u.bulge + v.bulge;
    let together = max(max(bulge.x, bulge.y) + twist, twisted_shading * is_shaded) * f32(!is_curve);

    // A split takes three quarters off its axis's bulge. Either halves a twist, and the longer leaves better triangles.
    let bulges = vec2(max(u.bulge.x, u.bulge.y), max(v.bulge.x, v.bulge.y));
    let gains = 0.75 * bulges + twist * chords / max(u.chord + v.chord, 1e-6);
    let is_y = select(gains.y > gains.x, v.chord > u.chord, together > max(bulge.x, bulge.y) + twist);
    // An axis that is split for its own sake may be enough.
    let blame = select(vec2f(vec2(!is_y, is_y)) * together, vec2(0.0), any(alone > vec2(1.0)));
    let worst = max(max(alone.x, alone.y), together);
    return Deviation(centre, radius, max(alone, blame), select(0.0, max(worst, 1e-9), scale > 0.0));
}

fn farthest(centre: vec3f, a: Sample, b: Sample, c: Sample, d: Sample) -> f32 {
    let offsets = transpose(mat4x3(a.position - centre, b.position - centre, c.position - centre, d.position - centre));
    let squares = offsets[0] * offsets[0] + offsets[1] * offsets[1] + offsets[2] * offsets[2];
    return sqrt(max(max(squares.x, squares.y), max(squares.z, squares.w)));
}
