// Polished steel in place of every material. Its reflections show ripples that a dull surface hides.

import package::render::fragment::{Finish, Fragment};
import package::render::lights::metal;

const STEEL = Finish(vec3(0.74, 0.76, 0.8), 0.27, vec3(0.0), 1.0);

fn shade(f: Fragment) -> vec3f {
    return metal(f.normal, f.to_eye, STEEL);
}
