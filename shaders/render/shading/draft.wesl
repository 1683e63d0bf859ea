// The angle by which a wall leans away from the direction that a mould is pulled in, as one of four colours.

import package::render::fragment::Fragment;
import package::render::lights::matte;
import package::render::view::{palette, view};

// More than the error of a packed normal, in radians. A wall that is exactly on a limit then has the better colour.
const SLACK = 0.002;

fn shade(f: Fragment) -> vec3f {
    let angle = asin(clamp(dot(f.normal, view.pull), -1.0, 1.0));
    var band = 0.0;
    if angle > view.draft_angle - SLACK {
        band = 3.0;
    } else if angle > -SLACK {
        band = 2.0;
    } else if angle > SLACK - view.draft_angle {
        band = 1.0;
    }
    return matte(f, palette(band / 10.0));
}
