// What a shading provides. The surface pass is built once for each file in `shading/`.

import self::variant;
import super::fragment::Fragment;

// The colour of a point of the surface, in linear light.
fn shade(f: Fragment) -> vec3f {
    return variant::shade(f);
}
