//! What a `UsdUVTexture` does to the values of its texels.
//!
//! A map reads colours as sRGB and single channels as linear, and a factor from 0 to 1 multiplies it. Any other colour
//! space, scale or bias is applied to a copy of the picture, so that drawing and every export agree on it.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use glam::Vec3;

use crate::error::Result;
use crate::io::textures;
use crate::scene::{Channel, Texture, linear_from_srgb, srgb_from_linear};

/// For each of a texel's four bytes, what each value becomes.
pub(super) type Tables = [[u8; 256]; 4];

pub(super) struct Adjustment {
    pub channel: Channel,
    /// The `sourceColorSpace`.
    pub space: Option<String>,
    pub scale: [f64; 4],
    pub bias: [f64; 4],
}

impl Adjustment {
    /// Those of a texel's four that the map reads.
    pub fn components(&self) -> Range<usize> {
        if self.channel == Channel::Colour { 0..3 } else { self.channel.index()..self.channel.index() + 1 }
    }

    /// Where a file does not say, exporters mean colours to be sRGB and numbers to be linear. Alpha is always linear.
    fn is_srgb(&self) -> bool {
        match self.space.as_deref() {
            Some("sRGB") => self.channel != Channel::Alpha,
            Some("raw") => false,
            _ => self.channel == Channel::Colour,
        }
    }

    /// None if the picture serves as it is, with the scale as its factor.
    pub fn tables(&self) -> Option<Tables> {
        let (is_srgb, is_colour) = (self.is_srgb(), self.channel == Channel::Colour);
        let is_factor = |component: usize| self.bias[component] == 0.0 && (0.0..=1.0).contains(&self.scale[component]);
        if is_srgb == is_colour && self.components().all(is_factor) {
            return None;
        }
        let mut tables: Tables = [std::array::from_fn(|byte| byte as u8); 4];
        for component in self.components() {
            for byte in &mut tables[component] {
                let stored = Vec3::splat(f32::from(*byte) / 255.0);
                let linear = if is_srgb { linear_from_srgb(stored) } else { stored };
                let value = (linear * self.scale[component] as f32 + self.bias[component] as f32).saturate();
                *byte = (255.0 * if is_colour { srgb_from_linear(value) } else { value }).x.round() as u8;
            }
        }
        Some(tables)
    }
}

pub(super) fn adjusted(texture: &Texture, tables: &Tables) -> Result<Arc<Texture>> {
    let mut pixels = texture.pixels.clone();
    for texel in pixels.pixels_mut() {
        texel.0 = std::array::from_fn(|component| tables[component][usize::from(texel[component])]);
    }
    let stem = Path::new(&texture.name).file_stem().unwrap_or_default().to_string_lossy();
    textures::encode(&format!("{stem}_adjusted.png"), pixels)
}
