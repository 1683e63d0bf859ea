//! How a surface is coloured.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Affine2, Vec3};

/// What USD, glTF and MTL have in common. Colours are linear.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Material {
    pub name: String,
    /// False for one that is used and never described. Its name is kept, for exports.
    pub is_defined: bool,
    /// The base colour.
    pub diffuse: Vec3,
    /// The colour of Phong's highlight, where the surface is not metal.
    pub specular: Vec3,
    /// From 0 to 1. It has double precision, so that an MTL file's exponent comes back as it was.
    pub roughness: f64,
    pub metalness: f32,
    pub opacity: f32,
    /// With one, the surface is cut out where its opacity is lower, and opaque elsewhere.
    pub cutoff: Option<f32>,
    pub maps: Maps,
}

impl Material {
    /// The plain grey that a surface has until it is given another.
    pub fn clay(name: &str) -> Self {
        Self {
            name: name.into(),
            is_defined: false,
            diffuse: Vec3::new(0.42, 0.45, 0.5),
            specular: Vec3::splat(0.36),
            roughness: roughness_of_exponent(36.0),
            metalness: 0.0,
            opacity: 1.0,
            cutoff: None,
            maps: Maps::default(),
        }
    }

    /// Phong's exponent.
    pub fn shininess(&self) -> f32 {
        (2.0 / self.roughness.powi(4) - 2.0).clamp(0.0, MAX_EXPONENT) as f32
    }
}

/// The highest that MTL allows.
const MAX_EXPONENT: f64 = 1000.0;

/// That of the microfacet distribution as wide as a Phong lobe (Walter and others, 2007), before it is squared.
pub(crate) fn roughness_of_exponent(exponent: f32) -> f64 {
    (2.0 / (f64::from(exponent).clamp(0.0, MAX_EXPONENT) + 2.0)).powf(0.25)
}

/// Each multiplies the material's value of that name.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Maps {
    pub diffuse: Option<Map>,
    pub roughness: Option<Map>,
    pub metalness: Option<Map>,
    pub opacity: Option<Map>,
}

impl Maps {
    pub fn iter(&self) -> impl Iterator<Item = &Map> {
        [&self.diffuse, &self.roughness, &self.metalness, &self.opacity].into_iter().flatten()
    }
}

/// A texture, and how it lies on a surface.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Map {
    pub texture: Arc<Texture>,
    pub channel: Channel,
    /// From the surface's UVs to the picture's. In both, v runs upwards.
    pub transform: Affine2,
    /// Along u and along v.
    pub wrap: [Wrap; 2],
}

impl Map {
    pub fn new(texture: Arc<Texture>, channel: Channel) -> Self {
        Self { texture, channel, transform: Affine2::IDENTITY, wrap: [Wrap::Repeat; 2] }
    }
}

/// What is read from a texel. A colour is in sRGB, and a single channel is linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Channel {
    Colour,
    Red,
    Green,
    Blue,
    Alpha,
}

/// What lies past a picture's edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wrap {
    Repeat,
    Mirror,
    Clamp,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Texture {
    /// That of its file, with no folder.
    pub name: String,
    /// None for one that lay inside another file.
    pub path: Option<PathBuf>,
    /// The file's contents, for exports.
    pub file: Vec<u8>,
    /// From the top row down.
    pub pixels: image::RgbaImage,
}

pub(crate) fn linear_from_srgb(colour: Vec3) -> Vec3 {
    colour.map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
}

pub(crate) fn srgb_from_linear(colour: Vec3) -> Vec3 {
    colour.map(|c| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 })
}
