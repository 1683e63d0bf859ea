// Phong's reflection model, under studio lights that follow the camera. A metal reflects the studio itself.

import super::fragment::{Finish, Fragment};
import super::view::{palette, view};

struct Light {
    direction: vec3f,
    colour: vec3f,
}

const KEY = Light(vec3(-0.62, 0.6, 0.5), vec3(1.0, 0.93, 0.82));
const FILL = Light(vec3(0.75, -0.1, 0.55), vec3(0.17, 0.21, 0.28));
const RIM = Light(vec3(0.55, 0.5, -0.7), vec3(0.45, 0.47, 0.5));

// The highest that MTL allows, and that of clay.
const MAX_EXPONENT = 1000.0;
const CLAY_EXPONENT = 36.0;

// Half the angle that a light's softbox fills, in radians, and its brightness as a multiple of the light's.
const SOFTBOX_ANGLE = 0.4;
const SOFTBOX_GAIN = 3.0;

// How much of a light there is, in x from the diffuse term and in y from the specular one.
fn one_light(light: Light, normal: vec3f, to_eye: vec3f, exponent: f32) -> vec2f {
    let to_light = normalize(light.direction);
    let facing = max(dot(normal, to_light), 0.0);
    let highlight = pow(max(dot(reflect(-to_eye, normal), to_light), 1e-6), max(exponent, 1.0));
    return vec2(facing, highlight * saturate(4.0 * facing));
}

// What is not metal, under a warm key light, a cool fill, a rim light, and a sky that is brighter than the floor.
fn dielectric(normal: vec3f, to_eye: vec3f, finish: Finish) -> vec3f {
    // The Phong lobe as wide as the microfacet distribution (Walter and others, 2007).
    let width = finish.roughness * finish.roughness;
    let exponent = 2.0 / max(width * width, 2.0 / (MAX_EXPONENT + 2.0)) - 2.0;
    // A low exponent spreads a highlight over half the model, so it is dimmed to carry about the same light.
    let dimming = min((exponent + 2.0) / (CLAY_EXPONENT + 2.0), 1.0);
    let terms = mat2x3(finish.diffuse, dimming * finish.specular);
    return finish.diffuse * mix(vec3(0.05, 0.045, 0.04), vec3(0.13, 0.145, 0.17), 0.5 + 0.5 * normal.y)
        + KEY.colour * (terms * one_light(KEY, normal, to_eye, exponent))
        + FILL.colour * (terms * one_light(FILL, normal, to_eye, exponent))
        + RIM.colour * (terms * one_light(RIM, normal, to_eye, exponent));
}

// A disc of light, which dims as `blur` spreads it.
fn softbox(light: Light, ray: vec3f, blur: f32) -> vec3f {
    let away = distance(ray, normalize(light.direction));
    let spread = SOFTBOX_ANGLE / length(vec2(SOFTBOX_ANGLE, 0.6 * blur));
    return SOFTBOX_GAIN * light.colour * spread * (1.0 - smoothstep(-blur, blur, away - SOFTBOX_ANGLE));
}

// What is seen along a ray, blurred over an angle: a dark floor, walls brightest at the horizon, and the lights.
fn surroundings(ray: vec3f, blur: f32) -> vec3f {
    let below = mix(vec3(0.26, 0.245, 0.23), vec3(0.07, 0.065, 0.06), smoothstep(-blur - 0.75, blur - 0.15, ray.y));
    let above = mix(vec3(0.6, 0.61, 0.63), vec3(0.2, 0.23, 0.29), smoothstep(-blur - 0.3, blur + 0.9, ray.y));
    // The horizon is below the eye's level, so that a flat side that faces the eye is bright.
    let room = mix(below, above, smoothstep(-blur, blur, ray.y + 0.25));
    return room + softbox(KEY, ray, blur) + softbox(FILL, ray, blur) + softbox(RIM, ray, blur);
}

// How much more is reflected at a glancing angle, from 0 to 1 (Schlick, 1994).
fn fresnel(normal: vec3f, to_eye: vec3f, roughness: f32) -> f32 {
    return pow(1.0 - min(abs(dot(normal, to_eye)), 0.999), 5.0) * (1.0 - roughness);
}

fn metal(normal: vec3f, to_eye: vec3f, finish: Finish) -> vec3f {
    let width = finish.roughness * finish.roughness;
    // A rough surface gathers light from nearer to its normal.
    let ray = normalize(mix(reflect(-to_eye, normal), normal, width));
    let tint = mix(finish.diffuse, vec3(1.0), fresnel(normal, to_eye, finish.roughness));
    return tint * surroundings(ray, 0.04 + 1.6 * width);
}

fn studio(normal: vec3f, to_eye: vec3f, finish: Finish) -> vec3f {
    let colour = dielectric(normal, to_eye, finish);
    if finish.metalness > 0.0 {
        return mix(colour, metal(normal, to_eye, finish), finish.metalness);
    }
    return colour;
}

// What glass reflects, however clear it is: its highlights, and the room at a glancing angle.
fn gleam(f: Fragment) -> vec3f {
    let highlights = dielectric(f.normal, f.to_eye, Finish(vec3(0.0), f.finish.roughness, f.finish.specular, 0.0));
    return highlights + f.finish.specular * fresnel(f.normal, f.to_eye, f.finish.roughness);
}

// Just enough light to show the form, for a colour that is to be read against a legend.
fn matte(f: Fragment, colour: vec3f) -> vec3f {
    return colour * (0.45 + 0.55 * saturate(dot(f.normal, normalize(vec3(-0.3, 0.35, 1.0)))));
}

// The curvature at the ends of the scale, as a multiple of that up to which it is linear.
const CURVATURE_SPAN: f32 = 50.0;

// A scale that is linear near zero and logarithmic beyond.
fn curvature_colour(curvature: f32) -> vec3f {
    return palette(0.5 + 0.5 * sign(curvature) * asinh(abs(curvature) * view.curvature_scale) / asinh(CURVATURE_SPAN));
}
