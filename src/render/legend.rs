//! The key to a style's colours, as a small picture that both the window and `render` lay over the scene.

use glam::{Vec2, Vec3};
use image::{Rgba, RgbaImage};

use super::lettering;
use super::{Shading, Style};
use crate::limits::MAX_LEVEL;
use crate::scene::Unit;
use crate::shaders::render::lights::CURVATURE_SPAN;

/// The greys of the background and of the lettering, in sRGB.
const PAPER: f32 = 24.0;
const INK: f32 = 235.0;

/// Colours at even steps from 0 to 1, in sRGB.
pub(super) type Palette = [[u8; 3]; 11];

const LEVELS: Palette = [
    [70, 60, 130],
    [60, 100, 205],
    [45, 165, 225],
    [40, 200, 165],
    [105, 205, 70],
    [220, 220, 60],
    [250, 165, 45],
    [235, 90, 40],
    [205, 35, 75],
    [220, 90, 200],
    [250, 225, 250],
];

const CURVATURES: Palette = [
    [30, 30, 120],
    [35, 75, 190],
    [50, 135, 230],
    [105, 190, 240],
    [180, 225, 245],
    [245, 245, 240],
    [252, 228, 150],
    [250, 180, 80],
    [240, 115, 50],
    [205, 50, 40],
    [130, 15, 45],
];

/// From the worst undercut to enough draft.
const DRAFTS: [[u8; 3]; 4] = [[70, 120, 235], [230, 60, 50], [245, 210, 55], [70, 195, 95]];

impl Shading {
    pub(super) fn palette(self) -> Palette {
        match self {
            Self::Draft => std::array::from_fn(|index| DRAFTS[index.min(DRAFTS.len() - 1)]),
            _ if self.is_curvature() => CURVATURES,
            _ => LEVELS,
        }
    }
}

/// A bar of colours, which blend unless each has a label.
struct Key {
    title: String,
    colours: Vec<[u8; 3]>,
    labels: Vec<String>,
}

impl Key {
    fn of(style: &Style, radius: f64, unit: Option<Unit>) -> Option<Self> {
        let title = style.shading.label().to_owned();
        match style.shading {
            Shading::Levels => {
                let labels = (0..=MAX_LEVEL).map(|level| level.to_string()).collect();
                Some(Self { title, colours: LEVELS.into(), labels })
            }
            Shading::Draft => {
                let angle = (style.draft_angle * 10.0).round() / 10.0;
                let labels = [format!("< -{angle}°"), "< 0°".into(), format!("< {angle}°"), format!("> {angle}°")];
                Some(Self { title, colours: DRAFTS.into(), labels: labels.into() })
            }
            shading if shading.is_curvature() => {
                let end = style.curvature_at_ends(radius);
                let labels = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|place| curvature_label(shading, place, end));
                let unit = unit.map_or("unit", |unit| unit.symbol);
                let power = if shading == Shading::GaussianCurvature { "²" } else { "" };
                Some(Self {
                    title: format!("{title} (1/{unit}{power})"),
                    colours: CURVATURES.into(),
                    labels: labels.into(),
                })
            }
            _ if style.joins => {
                let (labels, colours) =
                    Style::JOIN_COLOURS.map(|(name, [r, g, b, _])| (name.to_owned(), [r, g, b])).into_iter().unzip();
                Some(Self { title: "Continuity of joins".into(), colours, labels })
            }
            _ => None,
        }
    }

    fn is_stepped(&self) -> bool {
        self.labels.len() == self.colours.len()
    }

    /// From 0 to 1 along the bar.
    fn place_of(&self, label: usize) -> f32 {
        let count = self.labels.len() as f32;
        if self.is_stepped() { (label as f32 + 0.5) / count } else { label as f32 / (count - 1.0) }
    }

    /// `place` is less than 1.
    fn colour_at(&self, place: f32) -> Vec3 {
        let colour = |index: f32| Vec3::from(self.colours[index as usize].map(f32::from));
        let (count, between) = (self.colours.len() as f32, place * (self.colours.len() - 1) as f32);
        if self.is_stepped() {
            colour(place * count)
        } else {
            colour(between).lerp(colour(between + 1.0), between.fract())
        }
    }
}

/// The inverse of `curvature_colour` in `shaders/render/lights.wesl`, with `place` from -1 to 1, and the curvature
/// `end` at 1.
fn curvature_label(shading: Shading, place: f64, end: f64) -> String {
    let span = f64::from(CURVATURE_SPAN);
    let curvature = (place * span.asinh()).sinh() / span * end;
    let value = if shading == Shading::GaussianCurvature { curvature * curvature.abs() } else { curvature };
    let short = format!("{value:.1e}");
    short.parse::<f64>().map(|rounded| rounded.to_string()).ok().filter(|plain| plain.len() <= 6).unwrap_or(short)
}

/// None for a style that needs no key. `radius` is that of the model's frame.
pub(super) fn legend(style: &Style, radius: f64, unit: Option<Unit>) -> Option<RgbaImage> {
    let (key, scale) = (Key::of(style, radius, unit)?, style.scale);
    let (size, bar) = (Vec2::new(330.0, 58.0), [Vec2::new(30.0, 23.0), Vec2::new(300.0, 36.0)]);
    let point_at = |x: u32, y: u32| (Vec2::new(x as f32, y as f32) + 0.5) / scale;
    let mut picture = RgbaImage::from_fn((size.x * scale) as u32, (size.y * scale) as u32, |x, y| {
        let at = point_at(x, y);
        let along = (at.x - bar[0].x) / (bar[1].x - bar[0].x);
        let is_on_bar = at.cmpge(bar[0]).all() && at.cmplt(bar[1]).all();
        let colour = if is_on_bar { key.colour_at(along.min(0.9999)) } else { Vec3::splat(PAPER) };
        Rgba(colour.extend(255.0).to_array().map(|value| value as u8))
    });

    let mut strokes = lettering::strokes(&key.title, Vec2::new(size.x / 2.0, 5.7));
    for (label, text) in key.labels.iter().enumerate() {
        let middle = bar[0].x + key.place_of(label) * (bar[1].x - bar[0].x);
        strokes.extend(lettering::strokes(text, Vec2::new(middle, 42.0)));
    }
    for [a, b] in strokes {
        let [low, high] = [a.min(b) - 2.0, a.max(b) + 2.0].map(|corner| (corner * scale).as_uvec2());
        for y in low.y..high.y.min(picture.height()) {
            for x in low.x..high.x.min(picture.width()) {
                let at = point_at(x, y);
                let distance = at.distance(a.lerp(b, ((at - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)));
                let grey = (PAPER + (INK - PAPER) * (0.5 + scale * (0.6 - distance)).clamp(0.0, 1.0)) as u8;
                picture[(x, y)].0[..3].iter_mut().for_each(|channel| *channel = grey.max(*channel));
            }
        }
    }
    Some(picture)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curvature_key_has_its_unit_and_ends_at_its_range() {
        let style = Style { shading: Shading::MeanCurvature, curvature_range: Some(0.5), ..Style::default() };
        let mean = Key::of(&style, 7.0, Some(Unit::ALL[1])).unwrap();
        assert_eq!([&mean.title, &mean.labels[0], &mean.labels[4]], ["Mean curvature (1/mm)", "-0.5", "0.5"]);
        let gaussian = Key::of(&Style { shading: Shading::GaussianCurvature, ..style }, 7.0, None).unwrap();
        assert_eq!([&gaussian.title, &gaussian.labels[4]], ["Gaussian curvature (1/unit²)", "0.25"]);
    }

    #[test]
    fn every_character_of_every_key_has_strokes() {
        for (&shading, unit) in Shading::ALL.iter().flat_map(|it| Unit::ALL.map(|unit| (it, unit))) {
            let key = Key::of(&Style { shading, joins: true, ..Style::default() }, 3e-9, Some(unit)).unwrap();
            for glyph in (key.title + &key.labels.concat()).chars().filter(|&glyph| glyph != ' ') {
                assert!(!lettering::strokes(&glyph.to_string(), Vec2::ZERO).is_empty(), "{glyph}");
            }
        }
    }
}
