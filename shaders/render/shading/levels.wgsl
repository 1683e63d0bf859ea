// Each face has the colour of its level.
fn shade(f: Fragment) -> vec3f {
    return matte(f, palette(f32(f.level) / 10.0));
}
