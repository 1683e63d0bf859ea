// Warm, dull clay in place of every material, under a broad light that leaves no side black.

import package::render::fragment::Fragment;

const CLAY = vec3(0.62, 0.4, 0.29);
const TO_LIGHT = vec3(-0.48, 0.64, 0.6);

fn shade(f: Fragment) -> vec3f {
    let wrapped = 0.5 + 0.5 * dot(f.normal, TO_LIGHT);
    let light = mix(vec3(0.1, 0.1, 0.12), vec3(1.08), wrapped * wrapped * wrapped);
    let sheen = pow(max(dot(f.normal, normalize(TO_LIGHT + f.to_eye)), 1e-6), 14.0);
    return CLAY * light + 0.05 * sheen;
}
