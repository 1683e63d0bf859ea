// Red is right, green is up, and blue is towards the eye.

import package::render::fragment::Fragment;
import package::render::view::linear_from_srgb;

fn shade(f: Fragment) -> vec3f {
    return linear_from_srgb(0.5 + 0.5 * f.normal);
}
