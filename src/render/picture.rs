//! Pictures in memory. They are drawn in tiles, so one may be larger than any texture.

use std::ops::Range;

use glam::{DVec2, Vec3};
use image::{ImageEncoder, Rgba, RgbaImage};

use super::canvas::Canvas;
use super::legend::legend;
use super::style::Style;
use super::texture::{check_size, read_texels};
use crate::error::{Error, Result};
use crate::gpu::block_on;
use crate::limits::MAX_PICTURE_SIDE;
use crate::scene::{linear_from_srgb, srgb_from_linear};
use crate::shaders::render::occlusion::MAX_PIXELS;
use crate::tessellate::Tessellation;
use crate::view::View;

/// The side of a tile, which every device's textures can have.
const TILE: u32 = 2048;
/// How far a tile reaches past the part that is kept of it, when pixels depend on others: as far as occlusion looks, and
/// its smoothing.
const MARGIN: u32 = MAX_PIXELS + 8;

/// Pixels in memory, from [`Canvas::picture`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture(pub(crate) RgbaImage);

impl Picture {
    /// The key to the colours that `style` gives a tessellation. None for a style that needs no key.
    pub fn legend(style: &Style, tessellation: &Tessellation) -> Option<Self> {
        legend(style, tessellation.normalisation().radius, tessellation.scene().unit()).map(Self)
    }

    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        self.0.dimensions().into()
    }

    /// Four bytes to a pixel, from the top row down: sRGB, and alpha that is not premultiplied.
    pub fn rgba(&self) -> &[u8] {
        &self.0
    }

    /// The contents of a PNG file.
    ///
    /// # Errors
    /// If it has no pixels.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        let ([width, height], mut file) = (self.size(), Vec::new());
        image::codecs::png::PngEncoder::new(&mut file)
            .write_image(self.rgba(), width, height, image::ExtendedColorType::Rgba8)
            .map_err(|error| Error::new(error.to_string()))?;
        Ok(file)
    }
}

impl Canvas {
    /// Draws what [`paint`](Self::paint) does, and waits for its pixels. Any [legend](Picture::legend) that fits is
    /// laid over the bottom right corner. A large picture is painted in tiles, so paint again before picking.
    ///
    /// # Errors
    /// If the view is empty or passes [`MAX_PICTURE_SIDE`], or the device fails.
    pub fn picture(
        &mut self,
        tessellation: &mut Tessellation,
        view: &View,
        style: &Style,
        background: [u8; 4],
    ) -> Result<Picture> {
        block_on(self.picture_async(tessellation, view, style, background))
    }

    /// The same, without blocking.
    ///
    /// # Errors
    /// As for [`picture`](Self::picture).
    pub async fn picture_async(
        &mut self,
        tessellation: &mut Tessellation,
        view: &View,
        style: &Style,
        background: [u8; 4],
    ) -> Result<Picture> {
        check_size(view.size, MAX_PICTURE_SIDE)?;
        let (gpu, [width, height]) = (self.gpu.clone(), view.size);
        let margin = if style.has_shadows() || style.section.is_some() { MARGIN } else { 0 };
        let tile = view.size.map(|pixels| pixels.min(TILE));
        let mut picture = RgbaImage::new(width, height);
        for (top, rows) in tiles(height, margin) {
            for (left, columns) in tiles(width, margin) {
                let part = view.cropped(DVec2::new(left.into(), top.into()), tile);
                let pixels = read_texels::<[u8; 4]>(&gpu, self.paint(tessellation, &part, style, background)?).await?;
                for y in rows.clone() {
                    for x in columns.clone() {
                        picture.put_pixel(x, y, with_straight_alpha(pixels[((y - top) * tile[0] + x - left) as usize]));
                    }
                }
            }
        }
        if let Some(Picture(legend)) = Picture::legend(style, tessellation)
            && legend.width() <= width
            && 4 * legend.height() <= height
        {
            let [left, top] = [width - legend.width(), height - legend.height()];
            image::imageops::replace(&mut picture, &legend, left.into(), top.into());
        }
        Ok(Picture(picture))
    }
}

/// Where each tile starts along a side of a picture, and the pixels that are kept of it.
fn tiles(side: u32, margin: u32) -> impl Iterator<Item = (u32, Range<u32>)> {
    let kept = if side <= TILE { TILE } else { TILE - 2 * margin };
    (0..side).step_by(kept as usize).map(move |first| (first.saturating_sub(margin), first..side.min(first + kept)))
}

fn with_straight_alpha(pixel: [u8; 4]) -> Rgba<u8> {
    let [red, green, blue, alpha] = pixel.map(|byte| f32::from(byte) / 255.0);
    if matches!(pixel[3], 0 | 255) {
        return Rgba(pixel);
    }
    let straight = srgb_from_linear(linear_from_srgb(Vec3::new(red, green, blue)) / alpha);
    Rgba(straight.extend(alpha).to_array().map(|x| (x * 255.0).round() as u8))
}
