//! How a surface is coloured.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3};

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

    /// Whether anything can be seen through some of it.
    pub fn is_translucent(&self) -> bool {
        self.maps.opacity.is_some() || self.opacity < self.cutoff.unwrap_or(1.0)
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
        self.slots().into_iter().flatten()
    }

    pub fn slots(&self) -> [Option<&Map>; 4] {
        [&self.diffuse, &self.roughness, &self.metalness, &self.opacity].map(Option::as_ref)
    }

    /// The opacity map, if it says which of the diffuse map's texels are seen.
    pub fn diffuse_mask(&self) -> Option<&Map> {
        self.opacity.as_ref().filter(|mask| self.diffuse.as_ref().is_some_and(|diffuse| diffuse.lies_like(mask)))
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
    /// Between UVs where v runs upwards and those where it runs downwards, either way.
    pub const FLIP_V: Affine2 = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);

    pub fn new(texture: Arc<Texture>, channel: Channel) -> Self {
        Self { texture, channel, transform: Affine2::IDENTITY, wrap: [Wrap::Repeat; 2] }
    }

    pub fn lies_like(&self, other: &Self) -> bool {
        self.placement() == other.placement()
    }

    pub fn placement(&self) -> Placement {
        Placement { transform: self.transform.to_cols_array().map(|value| (value + 0.0).to_bits()), wrap: self.wrap }
    }

    pub fn source(&self) -> Source {
        Source { texture: Arc::as_ptr(&self.texture).addr(), channel: self.channel }
    }
}

/// How a map lies, as a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Placement {
    transform: [u32; 6],
    wrap: [Wrap; 2],
}

/// What a map reads, as a key that is quick to compare. It means something for as long as the texture lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Source {
    texture: usize,
    channel: Channel,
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

impl Channel {
    /// Which byte of a texel to take as one number. For a colour that is green, which has most of its brightness.
    pub fn index(self) -> usize {
        match self {
            Self::Red => 0,
            Self::Green | Self::Colour => 1,
            Self::Blue => 2,
            Self::Alpha => 3,
        }
    }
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
    /// From the top row down, and scaled down if the file's are more than [`Texture::MAX_SIDE`] to a side.
    pub pixels: image::RgbaImage,
}

impl Texture {
    /// Every device can hold this, and it takes 64 MiB.
    pub const MAX_SIDE: u32 = 4096;

    pub fn has_alpha(&self) -> bool {
        self.pixels.pixels().any(|texel| texel[3] < u8::MAX)
    }
}

pub(crate) fn linear_from_srgb(colour: Vec3) -> Vec3 {
    colour.map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
}

pub(crate) fn srgb_from_linear(colour: Vec3) -> Vec3 {
    colour.map(|c| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 })
}
