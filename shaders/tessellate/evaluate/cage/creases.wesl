// Semi-sharp creases and corners (DeRose, Kass and Truong, 1998), as OpenSubdiv blends them.
// Points are offsets from the vertex in question.

const INFINITE: f32 = 10.0;

fn decayed(s: f32, steps: u32) -> f32 {
    return select(max(s - f32(steps), 0.0), INFINITE, s >= INFINITE);
}

// The new point on an edge. `flanks` is the sum of the two points beside it, which each have `weight` when smooth.
fn new_edge_point(ends: vec3f, flanks: vec3f, weight: f32, s: f32) -> vec3f {
    let w = weight * (1.0 - saturate(s));
    return (0.5 - w) * ends + w * flanks;
}

// What is sharp at a vertex before and after one step.
struct Tally {
    // The sum of the sharp edges' far ends, and their number. The vertex's own sharpness counts as three edges.
    before: vec4f,
    after: vec4f,
    // The sum of the sharpnesses that run out in this step, and their number.
    fading: vec2f,
}

fn count_in(tally: Tally, s: f32, edges: vec4f) -> Tally {
    let before = f32(s > 0.0);
    let after = f32(s > 1.0);
    return Tally(
        tally.before + before * edges,
        tally.after + after * edges,
        tally.fading + (before - after) * vec2(s, 1.0),
    );
}

fn tally_vertex(s: f32) -> Tally {
    return count_in(Tally(), s, vec4(0.0, 0.0, 0.0, 3.0));
}

fn tally_edge(tally: Tally, s: f32, far: vec3f) -> Tally {
    return count_in(tally, s, vec4(far, 1.0));
}

// Fewer than two sharp edges leave a vertex smooth, two make a crease, and more make a corner.
fn by_rule(sharp: vec4f, when_smooth: vec3f) -> vec3f {
    let when_sharp = select(vec3(0.0), sharp.xyz / 8.0, sharp.w == 2.0);
    return select(when_sharp, when_smooth, sharp.w < 2.0);
}

// Where one step moves a vertex.
fn new_vertex_point(tally: Tally, when_smooth: vec3f) -> vec3f {
    let old_share = tally.fading.x / max(tally.fading.y, 1.0);
    return mix(by_rule(tally.after, when_smooth), by_rule(tally.before, when_smooth), old_share);
}
