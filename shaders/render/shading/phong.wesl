// Studio lights on the exact normals.

import package::render::fragment::Fragment;
import package::render::lights::studio;

fn shade(f: Fragment) -> vec3f {
    return studio(f.normal, f.to_eye, f.finish);
}
