// Evaluates each regular face as one tile, straight from the cage.

import package::tessellate::patches::chunk::{allocations, chunk};
import package::tessellate::patches::grid::{WIDTH, extent};
import package::tessellate::patches::jobs::{PATCH_BLOCKS, WORKGROUP_SIZE, block_points, has_job, take_job};
import super::scheme::draw_face;
import super::tables::{controls, sharpness};
import super::tile::{Net, Tile};

struct Neighbourhood {
    // Four rows of vertex components. Where the weights are zero, as past a boundary, any component.
    rows: array<vec4u, 4>,
    sides: vec4u,
}

var<storage> neighbourhoods: array<Neighbourhood>;

fn offsets(components: vec4u, origin: vec3f) -> mat4x3f {
    return mat4x3(
        controls[components.x].xyz - origin,
        controls[components.y].xyz - origin,
        controls[components.z].xyz - origin,
        controls[components.w].xyz - origin,
    );
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_regular_faces(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(PATCH_BLOCKS, thread) {
        return;
    }
    let job = take_job(PATCH_BLOCKS, thread);
    let allocation = allocations[job.index];
    let face = neighbourhoods[chunk.first_in_batch + job.index];
    let origin = controls[face.rows[1].y].xyz;
    let net = Net(
        offsets(face.rows[0], origin),
        offsets(face.rows[1], origin),
        offsets(face.rows[2], origin),
        offsets(face.rows[3], origin),
    );
    let creases = vec4(
        sharpness(face.sides.x),
        sharpness(face.sides.y),
        sharpness(face.sides.z),
        sharpness(face.sides.w),
    );
    let tile = Tile(net, origin, 1.0, creases, vec2(0.0), f32(WIDTH));
    draw_face(tile, allocation, block_points(job, extent(allocation)), job.lane);
}
