// Each face has the colour of its level.

import package::render::fragment::Fragment;
import package::render::lights::matte;
import package::render::view::palette;

fn shade(f: Fragment) -> vec3f {
    return matte(f, palette(f32(f.level) / 10.0));
}
