// One step round a vertex is a circulant matrix, so its eigenvectors are sines and cosines round the ring.

// The cosine and sine of a share of a turn. WGSL promises their accuracy only within half a turn of zero.
fn turn(share: f32) -> vec2f {
    let angle = 6.283185307 * (share - round(share));
    return vec2(cos(angle), sin(angle));
}

// The share of its smooth limit weight that edge i of n has, at a dart whose sharp edge is edge 0. The shortfall
// decays at `rate` from each side of that edge.
fn dart_damping(rate: f32, n: f32, i: f32) -> f32 {
    return 1.0 - (pow(rate, i) + pow(rate, n - i)) / (1.0 + pow(rate, n));
}
