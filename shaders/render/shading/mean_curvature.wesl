// Positive where the surface curves away from its normal, as a sphere does.

import package::render::fragment::Fragment;
import package::render::lights::{curvature_colour, matte};

fn shade(f: Fragment) -> vec3f {
    return matte(f, curvature_colour(f.curvature.x));
}
