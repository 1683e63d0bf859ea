//! The key to a style's colours, as a small picture that both the window and `render` lay over the scene.

use glam::{Vec2, Vec3};
use image::{Rgba, RgbaImage};

use super::{Shading, Style};
use crate::limits::MAX_LEVEL;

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

impl Shading {
    pub(super) fn palette(self) -> Palette {
        if self.is_curvature() { CURVATURES } else { LEVELS }
    }
}

/// A bar of colours, which blend unless each has a label.
struct Key {
    colours: Vec<[u8; 3]>,
    labels: Vec<String>,
}

impl Key {
    fn of(style: &Style, radius: f64) -> Option<Self> {
        match style.shading {
            Shading::Levels => {
                Some(Self { colours: LEVELS.into(), labels: (0..=MAX_LEVEL).map(|level| level.to_string()).collect() })
            }
            shading if shading.is_curvature() => {
                let labels = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|place| curvature_label(shading, place, radius));
                Some(Self { colours: CURVATURES.into(), labels: labels.into() })
            }
            _ if style.joins => {
                let (labels, colours) =
                    Style::JOIN_COLOURS.map(|(name, [r, g, b, _])| (name.to_owned(), [r, g, b])).into_iter().unzip();
                Some(Self { colours, labels })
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

/// The inverse of `curvature_colour` in `shaders/render/lights.wesl`, with `place` from -1 to 1.
fn curvature_label(shading: Shading, place: f64, radius: f64) -> String {
    let curvature = (place * 50f64.asinh()).sinh() / radius;
    let value = if shading == Shading::GaussianCurvature { curvature * curvature.abs() } else { curvature };
    let short = format!("{value:.1e}");
    short.parse::<f64>().map(|rounded| rounded.to_string()).ok().filter(|plain| plain.len() <= 6).unwrap_or(short)
}

/// None for a style that needs no key. `radius` is that of the model's frame.
pub(super) fn legend(style: &Style, radius: f64) -> Option<RgbaImage> {
    let (key, scale) = (Key::of(style, radius)?, style.scale);
    let (size, bar) = (Vec2::new(330.0, 46.0), [Vec2::new(30.0, 8.0), Vec2::new(300.0, 22.0)]);
    let mut strokes = Vec::new();
    for (label, text) in key.labels.iter().enumerate() {
        let place = key.place_of(label);
        let start = Vec2::new(bar[0].x + place * (bar[1].x - bar[0].x) - 3.5 * text.len() as f32 + 1.0, 28.0);
        for (index, glyph) in text.chars().enumerate() {
            strokes.extend(
                glyph_strokes(glyph).map(|ends| ends.map(|end| start + Vec2::X * 7.0 * index as f32 + end * 1.2)),
            );
        }
    }
    Some(RgbaImage::from_fn((size.x * scale) as u32, (size.y * scale) as u32, |x, y| {
        let at = (Vec2::new(x as f32, y as f32) + 0.5) / scale;
        let along = (at.x - bar[0].x) / (bar[1].x - bar[0].x);
        let colour = if at.cmplt(bar[0]).any() || at.cmpge(bar[1]).any() {
            let distance = |&[a, b]: &[Vec2; 2]| {
                at.distance(a.lerp(b, ((at - a).dot(b - a) / a.distance_squared(b)).clamp(0.0, 1.0)))
            };
            let ink = (0.5 + scale * (0.6 - strokes.iter().map(distance).fold(f32::MAX, f32::min))).clamp(0.0, 1.0);
            Vec3::splat(24.0).lerp(Vec3::splat(235.0), ink)
        } else {
            key.colour_at(along.min(0.9999))
        };
        Rgba(colour.extend(255.0).to_array().map(|value| value as u8))
    }))
}

/// The characters of a label, as lines through points of a grid 4 wide and 8 high. Each point is two digits.
fn glyph_strokes(glyph: char) -> impl Iterator<Item = [Vec2; 2]> {
    let path = match glyph {
        '0' => "103042463818060210",
        '1' => "122028",
        '2' => "01103041430848",
        '3' => "0110304143244547381807",
        '4' => "38300646",
        '5' => "400003334447381807",
        '6' => "3010020718384745341405",
        '7' => "004018",
        '8' => "14030110304143341405071838474534",
        '9' => "1838464130100103143443",
        '-' => "0434",
        '.' => "2728",
        'e' => "481807041333444505",
        'C' => "4130100107183847",
        'G' => "41301001071838474424",
        _ => "",
    };
    let digits: Vec<f32> = path.chars().filter_map(|digit| digit.to_digit(10)).map(|digit| digit as f32).collect();
    (2..digits.len()).step_by(2).map(move |end| [end - 2, end].map(|point| Vec2::new(digits[point], digits[point + 1])))
}
