//! A `Material` prim, from its network of a `UsdPreviewSurface`, textures, transforms and primvar readers.

use std::rc::Rc;
use std::sync::Arc;

use glam::{Affine2, DVec2, DVec3, Vec3};

use super::adjustment::Adjustment;
use super::layer::Property;
use super::library::{Look, LookIndex};
use super::network::{LONGEST_CHAIN, Network, Port};
use super::prim::Prim;
use super::reading::Reading;
use crate::error::{Error, Result, bail};
use crate::scene::{Channel, Map, Material, Texture, Wrap};

/// Phong's highlight for each unit of reflectance, so that the usual 4% gives clay's.
pub(super) const HIGHLIGHT_PER_REFLECTANCE: f64 = 9.0;

pub(super) const WRAPS: [(&str, Wrap); 5] = [
    ("repeat", Wrap::Repeat),
    ("mirror", Wrap::Mirror),
    ("clamp", Wrap::Clamp),
    ("black", Wrap::Clamp),
    ("useMetadata", Wrap::Repeat),
];

/// A texture's outputs.
pub(super) const CHANNELS: [(&str, Channel); 5] =
    [("rgb", Channel::Colour), ("r", Channel::Red), ("g", Channel::Green), ("b", Channel::Blue), ("a", Channel::Alpha)];

/// None, with a warning, if it cannot be shown.
pub(super) fn look_of(material: &Rc<Prim>, reading: &mut Reading) -> Option<LookIndex> {
    reading.materials.find(material).unwrap_or_else(|| {
        let look = Network::read(material, reading);
        let look = reading.or_pass_over(&reading.attributes(material), "the material", look);
        reading.materials.add(material, look)
    })
}

impl Network<'_, '_> {
    fn read(material: &Rc<Prim>, reading: &mut Reading) -> Result<Look> {
        let mut network = Network { reading, uvs: None };
        let mut others = Vec::new();
        for name in ["outputs:surface"].into_iter().chain(material.properties_under("outputs:")) {
            let Some(Port { prim: shader, .. }) = network.source(material, name)?.output else { continue };
            match network.kind(&shader)? {
                kind if kind.contains("UsdPreviewSurface") => return network.surface(material.name(), &shader),
                kind => others.push(kind),
            }
        }
        match others.iter().find(|kind| !kind.is_empty()) {
            Some(kind) if kind.starts_with("ND_") => bail!("MaterialX is not read"),
            Some(kind) => bail!("the shader is a {kind}, and not a UsdPreviewSurface"),
            None => bail!("there is no UsdPreviewSurface"),
        }
    }

    /// The defaults are the specification's.
    fn surface(mut self, name: &str, shader: &Rc<Prim>) -> Result<Look> {
        let mut material = Material { is_defined: true, ..Material::clay(name) };
        let colour = |values: [f64; 3]| DVec3::from(values).as_vec3().clamp(Vec3::ZERO, Vec3::ONE);
        let (diffuse, map) = self.mapped(shader, "diffuseColor", [0.18; 3])?;
        (material.diffuse, material.maps.diffuse) = (colour(diffuse), map);
        let ([roughness], map) = self.mapped(shader, "roughness", [0.5])?;
        (material.roughness, material.maps.roughness) = (roughness.clamp(0.0, 1.0), map);
        let ([opacity], map) = self.mapped(shader, "opacity", [1.0])?;
        (material.opacity, material.maps.opacity) = (opacity.clamp(0.0, 1.0) as f32, map);
        let [threshold] = self.numbers(shader, "opacityThreshold", [0.0])?;
        material.cutoff = (threshold > 0.0).then_some(threshold as f32);
        if self.numbers(shader, "useSpecularWorkflow", [0.0])? == [0.0] {
            let ([metalness], map) = self.mapped(shader, "metallic", [0.0])?;
            (material.metalness, material.maps.metalness) = (metalness.clamp(0.0, 1.0) as f32, map);
        } else {
            let reflectance = self.numbers(shader, "specularColor", [0.0; 3])?;
            material.specular = colour(reflectance.map(|channel| channel * HIGHLIGHT_PER_REFLECTANCE));
        }

        let colours = self.input(shader, "diffuseColor")?.output.map(|output| self.primvar_read_by(&output.prim));
        for (input, what) in [("normal", "normal maps"), ("displacement", "displacement"), ("occlusion", "occlusion")] {
            if self.input(shader, input)?.output.is_some() {
                self.pass_over(shader, what);
            }
        }
        if self.input(shader, "emissiveColor")?.output.is_some()
            || self.numbers(shader, "emissiveColor", [0.0; 3])? != [0.0; 3]
        {
            self.pass_over(shader, "emission");
        }
        Ok(Look { material, colours: colours.transpose()?.flatten(), uvs: self.uvs })
    }

    fn pass_over(&mut self, shader: &Prim, what: &str) {
        self.reading.pass_over(&self.reading.attributes(shader), what, &format!("lissom does not show {what}"));
    }

    /// An input's value, and the map that multiplies it if it has one.
    fn mapped<const N: usize>(
        &mut self,
        shader: &Rc<Prim>,
        name: &str,
        default: [f64; N],
    ) -> Result<([f64; N], Option<Map>)> {
        let own = self.numbers(shader, name, default)?;
        let Some(Port { prim: source, name: output }) = self.input(shader, name)?.output else {
            return Ok((own, None));
        };
        let kind = self.kind(&source)?;
        if kind.contains("UsdPrimvarReader") {
            return Ok((self.numbers(&source, "fallback", own)?, None));
        }
        if !kind.contains("UsdUVTexture") {
            self.pass_over(&source, &format!("a shader that is a {kind}"));
            return Ok((own, None));
        }

        let wanted = output.trim_start_matches("outputs:");
        let index = CHANNELS.iter().position(|known| known.0 == wanted).unwrap_or(0);
        let adjustment = Adjustment {
            channel: if N == 3 { Channel::Colour } else { CHANNELS[index.max(1)].1 },
            space: self.word(&source, "sourceColorSpace")?,
            scale: self.numbers(&source, "scale", [1.0; 4])?,
            bias: self.numbers(&source, "bias", [0.0; 4])?,
        };
        let part = |vector: [f64; 4]| std::array::from_fn(|offset| vector[adjustment.components().start + offset]);
        let Some(texture) = self.texture(&source)? else {
            let fallback = self.numbers(&source, "fallback", [f64::NAN; 4])?;
            return Ok((if fallback[0].is_nan() { own } else { part(fallback) }, None));
        };
        let (factor, texture) = match adjustment.tables() {
            Some(tables) => ([1.0; N], self.reading.materials.adjusted(&texture, tables)?),
            None => (part(adjustment.scale), texture),
        };
        let mut map = Map { transform: self.transform(&source)?, ..Map::new(texture, adjustment.channel) };
        for (wrap, name) in map.wrap.iter_mut().zip(["wrapS", "wrapT"]) {
            let word = self.word(&source, name)?;
            *wrap = WRAPS.iter().find(|known| Some(known.0) == word.as_deref()).map_or(Wrap::Repeat, |known| known.1);
        }
        Ok((factor, Some(map)))
    }

    /// None, with a warning, if its file cannot be read.
    fn texture(&mut self, shader: &Rc<Prim>) -> Result<Option<Arc<Texture>>> {
        let Some(Port { prim, name }) = self.input(shader, "file")?.value else { return Ok(None) };
        let file = self.word(shader, "file")?.unwrap_or_default();
        let has_value = |property: &Property| property.default.is_some() || !property.samples.is_empty();
        let Some((site, _)) = prim.opinions(&name).find(|(_, it)| has_value(it) && !file.is_empty()) else {
            return Ok(None);
        };
        let texture = self.reading.materials.texture(&prim.stage, &site.layer, &file);
        let warn =
            |error: Error| self.reading.pass_over(&self.reading.attributes(shader), "a texture", &error.to_string());
        Ok(texture.map_err(warn).ok())
    }

    /// From the UVs to a texture's own. It notes the primvar that holds them.
    fn transform(&mut self, texture: &Rc<Prim>) -> Result<Affine2> {
        let (mut transform, mut source) = (Affine2::IDENTITY, self.input(texture, "st")?);
        for _ in 0..LONGEST_CHAIN {
            let Some(Port { prim: shader, .. }) = source.output else { break };
            if !self.kind(&shader)?.contains("UsdTransform2d") {
                let name = self.primvar_read_by(&shader)?;
                if name.is_some() && self.uvs.is_some() && name != self.uvs {
                    self.pass_over(&shader, "a second set of UVs");
                }
                self.uvs = self.uvs.take().or(name);
                break;
            }
            let scale = DVec2::from(self.numbers(&shader, "scale", [1.0; 2])?).as_vec2();
            let shift = DVec2::from(self.numbers(&shader, "translation", [0.0; 2])?).as_vec2();
            let [degrees] = self.numbers(&shader, "rotation", [0.0])?;
            transform *= Affine2::from_scale_angle_translation(scale, degrees.to_radians() as f32, shift);
            source = self.input(&shader, "in")?;
        }
        if !transform.is_finite() {
            bail!("a texture's transform is not finite");
        }
        Ok(transform)
    }

    /// The attribute's name. None if the shader is no primvar reader.
    fn primvar_read_by(&mut self, shader: &Rc<Prim>) -> Result<Option<String>> {
        let is_reader = self.kind(shader)?.contains("UsdPrimvarReader");
        Ok(self.word(shader, "varname")?.filter(|_| is_reader).map(|name| format!("primvars:{name}")))
    }
}
