//! Decodes text files however they were saved, in a way that can be undone byte for byte.

use std::borrow::Cow;

use crate::Result;
use crate::error::bail;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    /// What is not UTF-8. Each byte is one character, so any code page survives a round trip.
    Latin1,
    /// UTF-16 or UTF-32.
    Wide {
        unit: usize,
        big_endian: bool,
    },
}

const MARK: &str = "\u{feff}";

/// A byte-order mark stays in the text, where it counts as white space.
pub(crate) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, Encoding)> {
    let (text, encoding) = match wide_encoding(bytes) {
        Some((unit, big_endian)) => (decode_wide(bytes, unit, big_endian).into(), Encoding::Wide { unit, big_endian }),
        None => match str::from_utf8(bytes) {
            Ok(text) => (Cow::from(text), Encoding::Utf8),
            Err(_) => (decode_latin1(bytes).into(), Encoding::Latin1),
        },
    };
    let start = &text.as_bytes()[..text.len().min(4096)];
    let controls = start.iter().filter(|byte| matches!(byte, 1..=8 | 14..=25 | 28..=31)).count();
    if controls > 4 && controls > start.len() / 50 {
        bail!("this is not a text file; lissom reads OBJ, Bézier patch files, USD, STEP, STL, PLY and glTF");
    }
    Ok((text, encoding))
}

/// Whether it is in UTF-16 or UTF-32.
pub(crate) fn is_wide(bytes: &[u8]) -> bool {
    wide_encoding(bytes).is_some()
}

/// A file in UTF-8 that has gained a line in a code page still has its mark.
fn decode_latin1(bytes: &[u8]) -> String {
    let (mark, rest) = bytes.strip_prefix(MARK.as_bytes()).map_or(("", bytes), |rest| (MARK, rest));
    mark.chars().chain(rest.iter().map(|&byte| char::from(byte))).collect()
}

/// Goes by the byte-order mark, or else by where the zeros fall in the first characters, most of which are ASCII.
fn wide_encoding(bytes: &[u8]) -> Option<(usize, bool)> {
    let is_mostly_ascii = |&(unit, big_endian): &(usize, bool)| {
        let start = decode_wide(&bytes[..bytes.len().min(1024)], unit, big_endian);
        start.starts_with(MARK) || 2 * start.chars().filter(|c| matches!(c, '\t'..='~')).count() > start.chars().count()
    };
    [(4, false), (4, true), (2, false), (2, true)].into_iter().find(is_mostly_ascii)
}

fn decode_wide(bytes: &[u8], unit: usize, big_endian: bool) -> String {
    let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
    let units = (bytes.chunks_exact(unit))
        .map(|unit| if big_endian { unit.iter().fold(0, append) } else { unit.iter().rfold(0, append) });
    if unit == 2 {
        char::decode_utf16(units.map(|unit| unit as u16)).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    } else {
        units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    }
}

/// Latin-1 can hold all that was read as it, and what lissom adds is ASCII.
pub(crate) fn encode(text: &str, encoding: Encoding) -> Vec<u8> {
    match encoding {
        Encoding::Utf8 => text.into(),
        Encoding::Latin1 => {
            let (mark, rest) = text.strip_prefix(MARK).map_or(("", text), |rest| (MARK, rest));
            mark.bytes().chain(rest.chars().map(|c| u8::try_from(c).unwrap_or(b'?'))).collect()
        }
        Encoding::Wide { unit, big_endian } => {
            let units: Vec<u32> = if unit == 2 {
                text.encode_utf16().map(u32::from).collect()
            } else {
                text.chars().map(u32::from).collect()
            };
            let byte = move |value: u32, i: usize| value.to_le_bytes()[if big_endian { unit - 1 - i } else { i }];
            units.into_iter().flat_map(|value| (0..unit).map(move |i| byte(value, i))).collect()
        }
    }
}
