// Copies one sample of each pixel's depth to a buffer, since a multisampled texture cannot be read back.

var attachment: texture_depth_multisampled_2d;
// From the top row down.
var<storage, read_write> depths: array<f32>;

// A thread takes this many pixels of one column, so that the largest picture fits one dispatch.
const ROWS: u32 = 16;

@compute @workgroup_size(64)
fn resolve_depth(@builtin(global_invocation_id) thread: vec3u) {
    let size = textureDimensions(attachment);
    let x = thread.x % size.x;
    let top = thread.x / size.x * ROWS;
    for (var y = top; y < min(top + ROWS, size.y); y++) {
        depths[y * size.x + x] = textureLoad(attachment, vec2(x, y), 0);
    }
}
