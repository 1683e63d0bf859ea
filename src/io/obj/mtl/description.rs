//! What an MTL file says of a material, and what exporters mean by it.

use glam::Vec3;
use image::RgbaImage;
use rustc_hash::FxHashMap;

use crate::scene::{Channel, Map, Maps, Material, Source, roughness_of_exponent};

/// That of a map which is all either clear or opaque.
pub(super) const CUTOFF: f32 = 0.5;

/// Values this near to either end count as clear or as opaque, which allows for JPEG's noise.
const NOISE: u8 = 16;
/// How far an anti-aliased edge reaches to each side, in texels.
const EDGE_TEXELS: u32 = 2;
/// One texel in this many may be in a translucent area, since edges that crowd together look like one.
const TEXELS_PER_EXCEPTION: usize = 1000;

#[derive(Default)]
pub(super) struct Description {
    pub diffuse: Option<Vec3>,
    pub specular: Option<Vec3>,
    pub exponent: Option<f64>,
    pub roughness: Option<f64>,
    pub metalness: Option<f64>,
    /// `d`, which is opacity, and `Tr`, which is the rest.
    pub dissolve: Option<f64>,
    pub transparency: Option<f64>,
    /// A map that names no channel has [`Channel::Colour`].
    pub maps: Maps,
}

impl Description {
    pub fn apply(self, material: &mut Material, coverages: &mut Coverages) {
        let Self { maps, .. } = &self;
        // Some programs write black, or 0, for a value that a texture replaces.
        let factor = |value: Option<f64>, map: &Option<Map>| match map {
            Some(_) => value.filter(|&value| value > 0.0).or(Some(1.0)),
            None => value,
        };
        material.diffuse = match maps.diffuse {
            Some(_) => self.diffuse.filter(|&diffuse| diffuse != Vec3::ZERO).unwrap_or(Vec3::ONE),
            None => self.diffuse.unwrap_or(material.diffuse),
        };
        material.specular = self.specular.unwrap_or(material.specular);
        let of_exponent = self.exponent.map(|exponent| roughness_of_exponent(exponent as f32));
        material.roughness = factor(self.roughness, &maps.roughness).or(of_exponent).unwrap_or(material.roughness);
        material.metalness = factor(self.metalness, &maps.metalness).unwrap_or(0.0) as f32;

        // Some programs write `Tr` as they would `d`, and none means by `Tr 1` that a surface is invisible.
        let stated = self.dissolve.or(self.transparency.map(|clear| if clear < 1.0 { 1.0 - clear } else { 1.0 }));
        let opacity_map = opacity_map(maps, stated, coverages);
        material.opacity = factor(stated, &opacity_map).unwrap_or(1.0) as f32;
        let is_cut_out = opacity_map.as_ref().is_some_and(|map| coverages.of(map) == Coverage::CutOut);
        material.cutoff = (is_cut_out && material.opacity == 1.0).then_some(CUTOFF);
        material.maps = Maps { opacity: opacity_map, ..self.maps };
        material.is_defined = true;
    }
}

/// With no `map_d`, the colours' own alpha counts, unless the material says that it is opaque.
fn opacity_map(maps: &Maps, stated: Option<f64>, coverages: &mut Coverages) -> Option<Map> {
    let mut alpha_of = |map: &Map| {
        Some(Map { channel: Channel::Alpha, ..map.clone() }).filter(|alpha| coverages.of(alpha) != Coverage::Full)
    };
    match &maps.opacity {
        Some(map) if map.channel != Channel::Colour => Some(map.clone()),
        // Blender names the colours again to mean their alpha, whether or not they have any.
        Some(map) if maps.diffuse.as_ref().is_some_and(|diffuse| diffuse.source() == map.source()) => alpha_of(map),
        Some(map) => alpha_of(map).or_else(|| Some(map.clone())),
        None if stated == Some(1.0) => None,
        None => maps.diffuse.as_ref().and_then(alpha_of),
    }
}

/// What a map would do as an opacity.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coverage {
    Full,
    /// It is clear or opaque, but for the edges between.
    CutOut,
    Graded,
}

/// Looks through each picture once, however many materials use it.
#[derive(Default)]
pub(super) struct Coverages(FxHashMap<Source, Coverage>);

impl Coverages {
    pub fn of(&mut self, map: &Map) -> Coverage {
        *self.0.entry(map.source()).or_insert_with(|| coverage(&map.texture.pixels, map.channel.index()))
    }
}

fn coverage(pixels: &RgbaImage, channel: usize) -> Coverage {
    if pixels.pixels().all(|texel| texel[channel] == u8::MAX) {
        return Coverage::Full;
    }
    let (width, height) = pixels.dimensions();
    let is_between =
        |x: u32, y: u32| (NOISE..=u8::MAX - NOISE).contains(&pixels[(x.min(width - 1), y.min(height - 1))][channel]);
    let is_in_area = |&(x, y, _): &(u32, u32, _)| {
        is_between(x, y)
            && [x.saturating_sub(EDGE_TEXELS), x + EDGE_TEXELS].into_iter().all(|x| is_between(x, y))
            && [y.saturating_sub(EDGE_TEXELS), y + EDGE_TEXELS].into_iter().all(|y| is_between(x, y))
    };
    let has_both = pixels.pixels().any(|texel| texel[channel] < NOISE)
        && pixels.pixels().any(|texel| texel[channel] > u8::MAX - NOISE);
    let exceptions = pixels.enumerate_pixels().filter(is_in_area).count();
    if has_both && exceptions <= pixels.pixels().len() / TEXELS_PER_EXCEPTION {
        Coverage::CutOut
    } else {
        Coverage::Graded
    }
}
