//! Renders with no window, in tiles, so that a picture may be larger than any texture.

use glam::{DVec2, Vec3};
use image::{Rgba, RgbaImage};
use wgpu::{TextureFormat, TextureUsages};

use super::canvas::{Canvas, texture};
use super::{Renderer, Style, legend};
use crate::scene::{linear_from_srgb, srgb_from_linear};
use crate::view::View;
use crate::{Gpu, Result, Tessellation};

const FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;
const TILE: u32 = 2048;

pub(crate) fn take_picture(
    gpu: &Gpu,
    tessellation: &mut Tessellation,
    view: &View,
    style: &Style,
    background: [u8; 4],
) -> Result<RgbaImage> {
    let [width, height] = view.size;
    let tile = view.size.map(|pixels| pixels.min(TILE));
    let row_pixels = tile[0].next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4);
    let mut renderer = Renderer::new(gpu, Canvas::target(FORMAT));
    let canvas = Canvas::new(gpu, FORMAT, tile);
    let output = texture(gpu, FORMAT, tile, 1, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC);
    let mut picture = RgbaImage::new(width, height);
    for top in (0..height).step_by(TILE as usize) {
        for left in (0..width).step_by(TILE as usize) {
            renderer.prepare(tessellation, &view.cropped(DVec2::new(left.into(), top.into()), tile), style)?;
            let download = gpu.download(u64::from(4 * row_pixels * tile[1]), |encoder, buffer| {
                canvas.paint(encoder, &renderer, background, &output.create_view(&Default::default()));
                let layout = wgpu::TexelCopyBufferLayout {
                    offset: 0,
                    bytes_per_row: Some(4 * row_pixels),
                    rows_per_image: None,
                };
                encoder.copy_texture_to_buffer(
                    output.as_image_copy(),
                    wgpu::TexelCopyBufferInfo { buffer, layout },
                    output.size(),
                );
            });
            for (y, row) in (top..height).zip(download.wait::<[u8; 4]>(gpu)?.chunks(row_pixels as usize)) {
                (left..width).zip(row).for_each(|(x, &pixel)| picture.put_pixel(x, y, with_straight_alpha(pixel)));
            }
        }
    }
    if let Some(legend) = legend(style, tessellation.normalisation().radius)
        .filter(|legend| legend.width() <= width && 4 * legend.height() <= height)
    {
        image::imageops::replace(
            &mut picture,
            &legend,
            (width - legend.width()).into(),
            (height - legend.height()).into(),
        );
    }
    Ok(picture)
}

fn with_straight_alpha(pixel: [u8; 4]) -> Rgba<u8> {
    let [red, green, blue, alpha] = pixel.map(|byte| f32::from(byte) / 255.0);
    if matches!(pixel[3], 0 | 255) {
        return Rgba(pixel);
    }
    let straight = srgb_from_linear(linear_from_srgb(Vec3::new(red, green, blue)) / alpha);
    Rgba(straight.extend(alpha).to_array().map(|x| (x * 255.0).round() as u8))
}
