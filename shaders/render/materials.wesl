// What a material is like at a point. All of it but its colour and its maps is packed in one varying.

import super::fragment::Finish;
import super::maps::{diffuse_at, metalness_at, opacity_at, roughness_at};

// Whether any material of the scene has some.
override HAS_METAL: bool;

// Eight numbers from 0 to 1, packed in this order with 16 bits each.
struct Material {
    specular: vec3f,
    roughness: f32,
    metalness: f32,
    opacity: f32,
    cutoff: f32,
    is_cut_out: bool,
}

fn unpack_material(packed: vec4u) -> Material {
    let first = vec4(unpack2x16unorm(packed.x), unpack2x16unorm(packed.y));
    let second = vec4(unpack2x16unorm(packed.z), unpack2x16unorm(packed.w));
    return Material(first.xyz, first.w, second.x, second.y, second.z, second.w > 0.0);
}

fn finish_at(material: Material, diffuse: vec3f, uv: vec2f) -> Finish {
    let metalness = select(0.0, material.metalness * metalness_at(uv), HAS_METAL);
    return Finish(diffuse * diffuse_at(uv), material.roughness * roughness_at(uv), material.specular, metalness);
}

// A cut-out fades over one pixel outside its edge, which smooths it.
fn coverage_at(material: Material, uv: vec2f) -> f32 {
    let opacity = material.opacity * opacity_at(uv);
    let fade = saturate(1.0 + (opacity - material.cutoff) / max(fwidth(opacity), 1e-6));
    let is_gone = opacity == 0.0 && material.cutoff > 0.0;
    return select(opacity, select(fade, 0.0, is_gone), material.is_cut_out);
}
