// The reflection of parallel tubes of light. Stripes break where the surface is only C0, and kink where it is only G1.

import package::render::fragment::Fragment;
import package::render::lights::matte;
import package::render::view::view;

fn shade(f: Fragment) -> vec3f {
    let ray = reflect(-f.to_eye, f.normal);
    let phase = view.stripes * asin(clamp(dot(ray.xy, view.across_stripes), -1.0, 1.0));
    let light = saturate(0.5 + (abs(fract(phase) - 0.5) - 0.25) / max(fwidth(phase), 1e-6));
    return matte(f, vec3(mix(0.012, 0.95, light)));
}
