// What a shading is given.

struct Finish {
    diffuse: vec3f,
    roughness: f32,
    specular: vec3f,
    metalness: f32,
}

// A point of the surface, in view space. The normal is on the side that is seen.
struct Fragment {
    position: vec3f,
    normal: vec3f,
    to_eye: vec3f,
    finish: Finish,
    level: u32,
    curvature: vec2f,
}
