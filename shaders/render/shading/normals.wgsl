// Red is right, green is up, and blue is towards the eye.
fn shade(f: Fragment) -> vec3f {
    return linear_from_srgb(0.5 + 0.5 * f.normal);
}
