//! Materials as the statements of an MTL file. What has its usual value is left out.

use std::sync::Arc;

use image::{Rgba, RgbaImage};
use rustc_hash::FxHashMap;

use super::description::{CUTOFF, Coverage, Coverages};
use super::options;
use crate::error::{Result, Warnings};
use crate::io::numbers::quoted;
use crate::io::obj::text::{numbers, plain_name};
use crate::io::output::Output;
use crate::io::textures;
use crate::scene::{Channel, Looks, Map, Material, Source, Texture, roughness_of_exponent};

/// The materials that are defined, as `names`, for a file beside `output`.
pub(super) fn library(output: &mut Output, looks: &Looks, names: &[String]) -> Result<String> {
    let (mut lines, mut masks) = (Vec::new(), Masks::default());
    for (material, name) in looks.materials.iter().zip(names).filter(|(material, _)| material.is_defined) {
        let mut material = Material::clone(material);
        masks.remove_cutoff(&mut material)?;
        lines.push(format!("\nnewmtl {name}"));
        lines.extend(values(&material, &mut masks.coverages));

        // A reader takes a factor of 0 beside a map for one that the map replaces.
        let factors = [material.diffuse.max_element(), material.roughness as f32, material.metalness, material.opacity];
        let keywords = ["map_Kd", "map_Pr", "map_Pm", "map_d"];
        for ((keyword, map), factor) in keywords.into_iter().zip(material.maps.slots()).zip(factors) {
            if let Some(map) = map.filter(|_| factor > 0.0) {
                let file = plain_name(&textures::link(output, &map.texture)?);
                lines.push(format!("{keyword} {}", options::spell(map, &file)));
            }
        }
    }
    Ok(lines.join("\n") + "\n")
}

fn values(material: &Material, coverages: &mut Coverages) -> Vec<String> {
    let Material { maps, .. } = material;
    let mut lines = vec![
        numbers("Kd", material.diffuse.to_array()),
        numbers("Ks", material.specular.to_array()),
        numbers("Ns", [material.shininess()]),
    ];
    let is_metal = material.metalness > 0.0;
    if is_metal || maps.roughness.is_some() || roughness_of_exponent(material.shininess()) != material.roughness {
        lines.push(numbers("Pr", [material.roughness]));
    }
    if is_metal {
        lines.push(numbers("Pm", [material.metalness]));
    }
    // `d 1` says that the colours' alpha is not an opacity.
    let alpha =
        maps.diffuse.clone().filter(|_| maps.opacity.is_none()).map(|map| Map { channel: Channel::Alpha, ..map });
    if material.opacity < 1.0 || alpha.is_some_and(|alpha| coverages.of(&alpha) != Coverage::Full) {
        lines.push(numbers("d", [material.opacity]));
    }
    lines
}

/// MTL has no cutoff, so a map that needs one is written as a mask: a new picture, in black and white.
#[derive(Default)]
struct Masks {
    coverages: Coverages,
    /// By what each was made from, and the least value there that is kept.
    made: FxHashMap<(Source, u16), Arc<Texture>>,
}

impl Masks {
    fn remove_cutoff(&mut self, material: &mut Material) -> Result<()> {
        let Some(cutoff) = material.cutoff.take() else { return Ok(()) };
        let opacity = material.opacity;
        material.opacity = if opacity < cutoff { 0.0 } else { 1.0 };
        let Some(map) = &mut material.maps.opacity else { return Ok(()) };
        if opacity == 1.0 && cutoff == CUTOFF && self.coverages.of(map) == Coverage::CutOut {
            return Ok(());
        }
        let least = (255.0 * cutoff / opacity).ceil() as u16;
        let key = (map.source(), least);
        let texture = match self.made.get(&key) {
            Some(known) => known.clone(),
            None => textures::encode("mask", mask(map, least))?,
        };
        self.made.insert(key, texture.clone());
        *map = Map { texture, channel: Channel::Colour, ..*map };
        Ok(())
    }
}

/// Some programs read a mask's brightness and others its alpha, so it is in both.
fn mask(map: &Map, least: u16) -> RgbaImage {
    let pixels = &map.texture.pixels;
    RgbaImage::from_fn(pixels.width(), pixels.height(), |x, y| {
        Rgba([if u16::from(pixels[(x, y)][map.channel.index()]) < least { 0 } else { u8::MAX }; 4])
    })
}

pub(in crate::io::obj) fn warn_of_losses(looks: &Looks, warnings: &mut Warnings) {
    for material in looks.materials.iter().filter(|material| !material.maps.iter().all(options::can_place)) {
        let name = quoted(&material.name);
        let cause = "MTL cannot turn a texture, mirror it, or clamp it one way only";
        warnings.note("texture placement", format_args!("{cause}, so one of {name} will lie differently"));
    }
}
