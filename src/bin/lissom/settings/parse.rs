//! Parsers for the options' values.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use glam::DVec3;
use lissom::Section;
use lissom::limits::{MAX_LEVEL, MAX_PICTURE_SIDE};

pub(crate) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

pub(crate) fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(all.iter().map(|&value| name(value)));
    names.try_map(move |chosen| all.iter().copied().find(|&value| name(value) == chosen).ok_or("unknown"))
}

pub(crate) fn level() -> impl TypedValueParser<Value = u8> {
    clap::value_parser!(u8).range(0..=i64::from(MAX_LEVEL))
}

pub(crate) fn between(low: f64, high: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        text.parse().ok().filter(|x| (low..=high).contains(x)).ok_or(format!("expected a number from {low} to {high}"))
    }
}

pub(crate) fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|x: &f64| *x > 0.0 && x.is_finite()).ok_or("expected a number above 0")
}

pub(crate) fn distance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|x: &f64| *x >= 0.0 && x.is_finite()).ok_or("expected a distance, 0 or more")
}

pub(crate) fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|x: &f64| x.is_finite()).ok_or("expected a number")
}

pub(crate) fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|pixels| (1..=MAX_PICTURE_SIDE).contains(pixels));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or(format!("expected a size such as 1280x720, with sides from 1 to {MAX_PICTURE_SIDE}"))
}

pub(crate) fn orbit(text: &str) -> Result<[f64; 2], &'static str> {
    let angle = |text: &str| text.trim().parse().ok().filter(|degrees: &f64| degrees.is_finite());
    let angles = text.split_once(',').and_then(|(azimuth, elevation)| Some([angle(azimuth)?, angle(elevation)?]));
    angles.ok_or("expected two angles, such as 30,20")
}

pub(crate) fn axis(text: &str) -> Result<DVec3, &'static str> {
    let (sign, name) = text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |name| (-1.0, name));
    let index = AXIS_NAMES.iter().position(|axis| axis.eq_ignore_ascii_case(name));
    index.map(|index| sign * DVec3::AXES[index]).ok_or("expected x, y, z, -x, -y or -z")
}

/// `x=2` keeps what lies below 2 along x, and `-x=2` what lies above it.
pub(crate) fn section(text: &str) -> Result<Section, &'static str> {
    let parts = text.split_once('=').and_then(|(name, at)| Some((axis(name.trim()).ok()?, finite(at.trim()).ok()?)));
    let (normal, at) = parts.ok_or("expected an axis and a place along it, such as z=10 or -x=2.5")?;
    Ok(Section::new(normal, at * normal.element_sum()))
}

pub(crate) fn colour(text: &str) -> Result<[u8; 4], &'static str> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    match u32::from_str_radix(digits, 16) {
        Ok(rgb) if digits.len() == 6 && !digits.starts_with('+') => Ok((rgb << 8 | 255).to_be_bytes()),
        _ if text == "transparent" => Ok([0; 4]),
        _ => Err("expected #rrggbb or transparent"),
    }
}
