//! What follows the keyword of a map: options such as `-s 2 2 1`, and then a file's name.

use glam::{Affine2, Vec2};

use crate::io::numbers::real;
use crate::io::obj::text::numbers;
use crate::scene::{Channel, Map, Wrap};

/// The values of `-imfchan`. Matte is alpha.
const CHANNELS: [(&str, Channel); 5] =
    [("r", Channel::Red), ("g", Channel::Green), ("b", Channel::Blue), ("m", Channel::Alpha), ("l", Channel::Colour)];

pub(super) struct Options {
    pub file: String,
    pub channel: Option<Channel>,
    pub transform: Affine2,
    pub wrap: Wrap,
}

pub(super) fn parse(text: &str) -> Options {
    let mut words = text.split(' ').peekable();
    let (mut scale, mut offset, mut wrap, mut channel) = (Vec2::ONE, Vec2::ZERO, Wrap::Repeat, None);
    while let Some(option) = words.next_if(|word| word.starts_with('-') && !word.contains('.')) {
        let word = words.next_if(|word| real(word).is_err() && !word.contains('.') && !word.starts_with('-'));
        let word = word.unwrap_or_default().to_ascii_lowercase();
        let mut values = Vec::new();
        while let Some(value) = words.next_if(|word| real(word).is_ok()) {
            values.extend(real(value).ok().map(|value| value as f32).filter(|value| value.is_finite()));
        }
        let pair = |default| Vec2::from([0, 1].map(|axis| values.get(axis).copied().unwrap_or(default)));
        match option {
            "-s" => scale = pair(1.0),
            "-o" => offset = pair(0.0),
            "-clamp" if word == "on" => wrap = Wrap::Clamp,
            "-imfchan" => channel = CHANNELS.iter().find(|(name, _)| *name == word).map(|&(_, channel)| channel),
            _ => {}
        }
    }
    let file = words.collect::<Vec<_>>().join(" ").trim_matches('"').to_owned();
    Options { file, channel, transform: Affine2::from_scale_angle_translation(scale, 0.0, offset), wrap }
}

/// Whether options can say how a map lies.
pub(super) fn can_place(map: &Map) -> bool {
    let axes = map.transform.matrix2;
    axes.x_axis.y == 0.0
        && axes.y_axis.x == 0.0
        && matches!(map.wrap, [Wrap::Repeat, Wrap::Repeat] | [Wrap::Clamp, Wrap::Clamp])
}

/// A map's options and its file. A rotation is left out.
pub(super) fn spell(map: &Map, file: &str) -> String {
    let mut words = Vec::new();
    let Affine2 { matrix2: axes, translation } = map.transform;
    let is_turned = axes.x_axis.y != 0.0 || axes.y_axis.x != 0.0;
    let scale = if is_turned { [axes.x_axis.length(), axes.y_axis.length()] } else { [axes.x_axis.x, axes.y_axis.y] };
    if scale != [1.0; 2] {
        words.push(numbers("-s", [scale[0], scale[1], 1.0]));
    }
    if translation != Vec2::ZERO {
        words.push(numbers("-o", translation.extend(0.0).to_array()));
    }
    if map.wrap == [Wrap::Clamp; 2] {
        words.push("-clamp on".into());
    }
    let channel = CHANNELS.iter().find(|&&(_, channel)| channel == map.channel && channel != Channel::Colour);
    words.extend(channel.map(|(name, _)| format!("-imfchan {name}")));
    // A name that starts like an option or its value would be read as one.
    let is_ambiguous = file.starts_with('-') || file.split(' ').next().is_some_and(|word| real(word).is_ok());
    words.push(if is_ambiguous { format!("./{file}") } else { file.to_owned() });
    words.join(" ")
}
