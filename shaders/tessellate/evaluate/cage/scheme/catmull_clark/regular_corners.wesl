// Evaluates the quarter of an irregular face at a regular corner. One step parts it from what is irregular, so it is
// one tile.

import package::tessellate::evaluate::cage::corner::{
    centre_at, corner_of, edge_sharpness_at, face_point, first_ring_level, scale_of,
};
import package::tessellate::evaluate::cage::tile::{Net, Tile, last_of_quarter, transposed, view_from};
import package::tessellate::patches::chunk::allocations;
import package::tessellate::patches::grid::{WIDTH, extent};
import package::tessellate::patches::jobs::{
    Job, QUARTER_BLOCKS, Span, WORKGROUP_SIZE, block_points, has_job, take_job,
};
import super::net::gather_net;
import super::tiles::draw_tile;

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_regular_corners(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(QUARTER_BLOCKS, thread) {
        return;
    }
    let job = take_job(QUARTER_BLOCKS, thread);
    let allocation = allocations[job.index];
    let corner = corner_of(job, allocation, 0u);
    let level = first_ring_level(allocation);
    var net = gather_net(job, allocation, corner, level);
    net[0][0] = face_point(corner, level, corner.after_v);

    // Turned to the patch's own axes, the tile's rows are rows in memory.
    var creases = vec4(
        edge_sharpness_at(corner, level, corner.u),
        0.0,
        0.0,
        edge_sharpness_at(corner, level, corner.v),
    );
    for (var rotation = 0u; rotation < job.corner; rotation++) {
        net = transposed(Net(net[3], net[2], net[1], net[0]));
        creases = creases.wxyz;
    }
    let second = vec2(job.corner == 1u || job.corner == 2u, job.corner >= 2u);
    let width = f32(WIDTH / 2u);
    let tile = Tile(net, centre_at(corner, level), scale_of(level), creases, vec2f(second) * width, width);
    let view = view_from(allocation, 0u);
    let middle = last_of_quarter(view);
    let start = select(vec2(0u), middle + 1u, second);
    // The blocks were counted from the corner, whose axes may be the patch's the other way about.
    let turned = Job(job.index, job.corner, select(job.block, job.block.yx, job.corner % 2u == 1u), job.lane);
    let span = block_points(turned, select(middle, extent(allocation), second) - start);
    draw_tile(tile, view, Span(start + span.first, start + span.last), job.lane);
}
