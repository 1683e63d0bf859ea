// Positive on a dome and negative on a saddle. Its root is a curvature, and shares that scale.

import package::render::fragment::Fragment;
import package::render::lights::{curvature_colour, matte};

fn shade(f: Fragment) -> vec3f {
    return matte(f, curvature_colour(sign(f.curvature.y) * sqrt(abs(f.curvature.y))));
}
