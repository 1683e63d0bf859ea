//! Makes pictures out of others: smaller ones, and ones that hold the channels of several maps.

use glam::{Affine2, UVec2, Vec2, Vec3, Vec4};
use image::{Rgba, RgbaImage};

use super::material::{Channel, Map, Texture, Wrap, linear_from_srgb, srgb_from_linear};

/// What a clear texel counts for beside an opaque one. It is not 0, so that a wholly clear block keeps its colour.
const CLEAR_WEIGHT: f32 = 1e-4;

/// Scales a picture down by averaging blocks of it. It takes a row at a time, so the whole need never be in memory.
///
/// Colours are averaged in linear light, or fine detail would darken, and by their alpha, or hidden ones would show.
pub(crate) struct Shrinker {
    linear: [f32; 256],
    /// For each column of the large picture, its column in the small one.
    columns: Vec<u32>,
    height: u32,
    rows_taken: u32,
    /// The blocks of the row that is being made.
    blocks: Vec<Block>,
    small: RgbaImage,
}

#[derive(Clone, Copy, Default)]
struct Block {
    /// Colours times their weights, and in w the weights.
    weighted: Vec4,
    texels: u32,
}

impl Shrinker {
    /// Neither side of `to` is 0, or longer than that of `from`.
    pub fn new(from: UVec2, to: UVec2) -> Self {
        Self {
            linear: std::array::from_fn(|byte| linear_from_srgb(Vec3::splat(byte as f32 / 255.0)).x),
            columns: (0..from.x).map(|x| scaled(x, from.x, to.x)).collect(),
            height: from.y,
            rows_taken: 0,
            blocks: vec![Block::default(); to.x as usize],
            small: RgbaImage::new(to.x, to.y),
        }
    }

    pub fn add_row(&mut self, texels: impl Iterator<Item = [u8; 4]>) {
        for (&column, [red, green, blue, alpha]) in self.columns.iter().zip(texels) {
            let linear = |byte| self.linear[usize::from(byte)];
            let weight = f32::from(alpha) / 255.0 + CLEAR_WEIGHT;
            let block = &mut self.blocks[column as usize];
            block.weighted += weight * Vec4::new(linear(red), linear(green), linear(blue), 1.0);
            block.texels += 1;
        }
        let [y, next] = [0, 1].map(|on| scaled(self.rows_taken + on, self.height, self.small.height()));
        self.rows_taken += 1;
        if y < next && y < self.small.height() {
            for (x, Block { weighted, texels }) in (0..).zip(self.blocks.iter_mut().map(std::mem::take)) {
                let alpha = weighted.w / texels as f32 - CLEAR_WEIGHT;
                let mean = srgb_from_linear(weighted.truncate() / weighted.w).extend(alpha);
                self.small.put_pixel(x, y, Rgba(mean.to_array().map(|value| (255.0 * value + 0.5) as u8)));
            }
        }
    }

    pub fn finish(self) -> RgbaImage {
        self.small
    }
}

fn scaled(index: u32, from: u32, to: u32) -> u32 {
    (u64::from(index) * u64::from(to) / u64::from(from)) as u32
}

/// One picture whose channels come from these maps. A channel with no map is full.
///
/// If the maps all lie alike, so does the picture. Otherwise it shows them as they lie over the unit square of UVs.
pub(crate) fn packed(channels: [Option<&Map>; 4]) -> RgbaImage {
    let maps = || channels.into_iter().flatten();
    let lie_alike = maps().zip(maps().skip(1)).all(|(a, b)| a.lies_like(b));
    let to_picture = |map: &Map| if lie_alike { Affine2::IDENTITY } else { map.transform };
    let texels_across = |map: &Map| {
        let (axes, size) = (to_picture(map).matrix2, UVec2::from(map.texture.pixels.dimensions()).as_vec2());
        Vec2::new((axes.x_axis * size).length(), (axes.y_axis * size).length())
    };
    let size = maps().map(texels_across).fold(Vec2::ONE, Vec2::max).round().min(Vec2::splat(Texture::MAX_SIDE as f32));

    let mut pixels = RgbaImage::from_pixel(size.x as u32, size.y as u32, Rgba([u8::MAX; 4]));
    for (channel, map) in channels.into_iter().enumerate() {
        let Some(map) = map else { continue };
        let from = if map.channel == Channel::Colour && channel < 3 { channel } else { map.channel.index() };
        let transform = to_picture(map);
        for (x, y, texel) in pixels.enumerate_pixels_mut() {
            let at = (UVec2::new(x, y).as_vec2() + 0.5) / size;
            texel[channel] = nearest_texel(map, transform.transform_point2(Vec2::new(at.x, 1.0 - at.y)))[from];
        }
    }
    pixels
}

/// `at` is in the picture's UVs.
fn nearest_texel(map: &Map, at: Vec2) -> Rgba<u8> {
    let index = |at: f32, wrap, texels: u32| {
        let within = match wrap {
            Wrap::Repeat => at.rem_euclid(1.0),
            Wrap::Mirror => 1.0 - (at.rem_euclid(2.0) - 1.0).abs(),
            Wrap::Clamp => at,
        };
        ((within * texels as f32) as u32).min(texels - 1)
    };
    let pixels = &map.texture.pixels;
    pixels[(index(at.x, map.wrap[0], pixels.width()), index(1.0 - at.y, map.wrap[1], pixels.height()))]
}
