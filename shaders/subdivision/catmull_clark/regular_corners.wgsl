// Evaluates the quarter of an irregular face at a regular corner. One step parts it from what is irregular, so it is
// one tile.

@compute @workgroup_size(64)
fn evaluate_regular_corners(@builtin(global_invocation_id) thread: vec3u) {
    if !has_job(QUARTER_BLOCKS, thread.x) {
        return;
    }
    let job = take_job(QUARTER_BLOCKS, thread.x);
    let place = allocations[job.index];
    let corner = corner_of(job, place, 0u);
    let layer = first_layer(place);
    var net = gather_net(job, place, corner, layer);
    net[0][0] = wedge(corner, layer, corner.after_v);

    // Turned to the patch's own axes, the tile's rows are rows in memory.
    var creases = vec4(
        spoke_sharpness_at(corner, layer, corner.u),
        0.0,
        0.0,
        spoke_sharpness_at(corner, layer, corner.v),
    );
    for (var turns = 0u; turns < job.corner; turns++) {
        net = transposed(Net(net[3], net[2], net[1], net[0]));
        creases = creases.wxyz;
    }
    let n = extent(place).x;
    let second = vec2u(vec2(job.corner == 1u || job.corner == 2u, job.corner >= 2u));
    let width = f32(n) / 2.0;
    let tile = Tile(net, centre_at(corner, layer), scale_of(layer), creases, vec2f(second) * width, width);
    let span = block_points(job, (n + second) / 2u);
    let start = second * (n / 2u);
    draw_tile(tile, view_from(place, 0u), Span(start + max(span.first, second), start + span.last), job.lane);
}
