//! A map's picture at every size, down to one texel.

use glam::UVec2;
use image::{GrayImage, ImageBuffer, Luma, Pixel, RgbaImage};

use crate::scene::{Map, Shrinker, packed};

/// Colours, in sRGB. Those that `mask` hides are replaced by ones nearby, or filtering would bring them into sight as a
/// fringe.
pub(super) fn of_colours(map: &Map, mask: Option<&Map>) -> Vec<RgbaImage> {
    let mut levels = chain(packed([Some(map), Some(map), Some(map), mask]), |large, size| {
        let mut shrinker = Shrinker::new(large.dimensions().into(), size);
        large.rows().for_each(|row| shrinker.add_row(row.map(|texel| texel.0)));
        shrinker.finish()
    });
    for smaller in (1..levels.len()).rev() {
        let (larger, rest) = levels.split_at_mut(smaller);
        let (large, small) = (&mut larger[smaller - 1], &rest[0]);
        for (x, y, texel) in large.enumerate_pixels_mut().filter(|(_, _, texel)| texel[3] == 0) {
            texel.0[..3].copy_from_slice(&clamped(small, x / 2, y / 2).0[..3]);
        }
    }
    levels
}

/// One channel, which is linear.
pub(super) fn of_values(map: &Map) -> Vec<GrayImage> {
    let (pixels, channel) = (&map.texture.pixels, map.channel.index());
    let whole = GrayImage::from_fn(pixels.width(), pixels.height(), |x, y| Luma([pixels[(x, y)][channel]]));
    chain(whole, |large, size| {
        GrayImage::from_fn(size.x, size.y, |x, y| {
            let block = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(i, j)| clamped(large, 2 * x + i, 2 * y + j)[0]);
            Luma([((block.into_iter().map(u32::from).sum::<u32>() + 2) / 4) as u8])
        })
    })
}

type Level<P> = ImageBuffer<P, Vec<u8>>;

fn chain<P: Pixel<Subpixel = u8>>(whole: Level<P>, shrink: impl Fn(&Level<P>, UVec2) -> Level<P>) -> Vec<Level<P>> {
    let halved = |large: &Level<P>| {
        let size = UVec2::from(large.dimensions());
        (size != UVec2::ONE).then(|| shrink(large, (size / 2).max(UVec2::ONE)))
    };
    std::iter::successors(Some(whole), halved).collect()
}

fn clamped<P: Pixel<Subpixel = u8>>(level: &Level<P>, x: u32, y: u32) -> P {
    level[(x.min(level.width() - 1), y.min(level.height() - 1))]
}
