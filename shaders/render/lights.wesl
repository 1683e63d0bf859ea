// Phong's reflection model, under studio lights that follow the camera.

import super::fragment::{Finish, Fragment};
import super::view::palette;

fn one_light(direction: vec3f, colour: vec3f, normal: vec3f, to_eye: vec3f, finish: Finish) -> vec3f {
    let to_light = normalize(direction);
    let facing = max(dot(normal, to_light), 0.0);
    let highlight = pow(max(dot(reflect(-to_light, normal), to_eye), 1e-6), finish.shininess);
    return colour * (finish.diffuse * facing + finish.specular * highlight * saturate(4.0 * facing));
}

// A warm key light, a cool fill, a rim light, and a sky that is brighter than the floor.
fn studio(normal: vec3f, to_eye: vec3f, finish: Finish) -> vec3f {
    return finish.diffuse * mix(vec3(0.05, 0.045, 0.04), vec3(0.13, 0.145, 0.17), 0.5 + 0.5 * normal.y)
        + one_light(vec3(-0.62, 0.6, 0.5), vec3(1.0, 0.93, 0.82), normal, to_eye, finish)
        + one_light(vec3(0.75, -0.1, 0.55), vec3(0.17, 0.21, 0.28), normal, to_eye, finish)
        + one_light(vec3(0.55, 0.5, -0.7), vec3(0.45, 0.47, 0.5), normal, to_eye, finish);
}

// Just enough light to show the form, for a colour that is to be read against a legend.
fn matte(f: Fragment, colour: vec3f) -> vec3f {
    return colour * (0.45 + 0.55 * saturate(dot(f.normal, normalize(vec3(-0.3, 0.35, 1.0)))));
}

// A scale that is linear near zero and logarithmic beyond, out to a radius a fiftieth of the model's.
fn curvature_colour(curvature: f32) -> vec3f {
    return palette(0.5 + 0.5 * sign(curvature) * asinh(abs(curvature)) / asinh(50.0));
}
