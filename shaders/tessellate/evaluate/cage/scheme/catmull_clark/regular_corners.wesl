// Evaluates the quarter of an irregular face at a regular corner. One step parts it from what is irregular, so it is
// one tile.

import package::tessellate::evaluate::cage::corner::{
    centre_at, corner_of, edge_sharpness_at, face_point, first_ring_level, scale_of,
};
import package::tessellate::evaluate::cage::tile::{Net, Tile, transposed, view_from};
import package::tessellate::patches::chunk::allocations;
import package::tessellate::patches::grid::extent;
import package::tessellate::patches::jobs::{QUARTER_BLOCKS, Span, WORKGROUP_SIZE, block_points, has_job, take_job};
import super::net::gather_net;
import super::tiles::draw_tile;

@compute @workgroup_size(WORKGROUP_SIZE)
fn evaluate_regular_corners(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(QUARTER_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(QUARTER_BLOCKS, thread.x);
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
    let n = extent(allocation).x;
    let second = vec2u(vec2(job.corner == 1u || job.corner == 2u, job.corner >= 2u));
    let width = f32(n) / 2.0;
    let tile = Tile(net, centre_at(corner, level), scale_of(level), creases, vec2f(second) * width, width);
    let span = block_points(job, (n + second) / 2u);
    let start = second * (n / 2u);
    draw_tile(tile, view_from(allocation, 0u), Span(start + max(span.first, second), start + span.last), job.lane);
}
