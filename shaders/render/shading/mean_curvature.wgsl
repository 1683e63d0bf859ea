// Positive where the surface curves away from its normal, as a ball does.
fn shade(f: Fragment) -> vec3f {
    return matte(f, curvature_colour(f.curvature.x));
}
