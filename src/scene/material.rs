//! How a surface is coloured.

use std::path::PathBuf;
use std::sync::Arc;

use glam::Vec3;

/// Phong's coefficients. Colours are linear.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Material {
    pub name: String,
    /// False for one that is used and never described. Its name is kept, for exports.
    pub is_defined: bool,
    pub diffuse: Vec3,
    pub specular: Vec3,
    pub shininess: f32,
    /// Multiplies the diffuse colour.
    pub texture: Option<Arc<Texture>>,
}

impl Material {
    /// The plain grey that a surface has until it is given another.
    pub fn clay(name: &str) -> Self {
        let (diffuse, specular) = (Vec3::new(0.42, 0.45, 0.5), Vec3::splat(0.36));
        Self { name: name.into(), is_defined: false, diffuse, specular, shininess: 36.0, texture: None }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Texture {
    pub path: PathBuf,
    /// The PNG or JPEG file's contents, for exports.
    pub file: Vec<u8>,
    /// In sRGB, from the top row down.
    pub pixels: image::RgbaImage,
}

pub(crate) fn linear_from_srgb(colour: Vec3) -> Vec3 {
    colour.map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
}

pub(crate) fn srgb_from_linear(colour: Vec3) -> Vec3 {
    colour.map(|c| if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 })
}
