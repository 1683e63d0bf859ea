// Each triangle has its own plane's normal.

import package::render::fragment::Fragment;
import package::render::lights::studio;

fn shade(f: Fragment) -> vec3f {
    let normal = normalize(cross(normalize(dpdx(f.position)), normalize(dpdy(f.position))));
    return studio(normal * sign(dot(normal, f.to_eye)), f.to_eye, f.finish);
}
