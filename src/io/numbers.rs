//! Numbers as programs and people spell them, and as lissom writes them.

use crate::geometry::MAX_COORDINATE;
use crate::{Error, Result};

/// A finite number. Besides the usual syntax it may have a decimal comma, a Fortran exponent (`1D3`), a C suffix
/// (`1.5f`), a typographic minus, or a comma or semicolon after it.
pub(super) fn real(word: &str) -> Result<f64> {
    let respelled = || {
        let bare = word.trim_end_matches([',', ';']).trim_end_matches(['f', 'F']);
        bare.replacen(',', ".", 1).replacen(['d', 'D'], "e", 1).replace('\u{2212}', "-").parse::<f64>()
    };
    match word.parse().or_else(|_| respelled()) {
        Ok(value) if value.abs() <= MAX_COORDINATE => Ok(value),
        Ok(value) if value.is_finite() => Err(Error::new(format!("{} is too large", quoted(word)))),
        _ => Err(Error::new(format!("{} is not a finite number", quoted(word)))),
    }
}

pub(super) fn reals<'a>(words: impl Iterator<Item = &'a str>) -> Result<Vec<f64>> {
    words.map(real).collect()
}

/// A whole number, which may be spelled `3.0`.
#[inline]
pub(super) fn integer(word: &str) -> Result<i64> {
    let whole = || real(word).ok().filter(|value| value.fract() == 0.0 && !word.trim_end_matches(',').contains(','));
    (word.parse().ok().or_else(|| whole().map(|value| value as i64)))
        .ok_or_else(|| Error::new(format!("{} is not a whole number", quoted(word))))
}

/// A word from a file, for a message.
pub(super) fn quoted(word: &str) -> String {
    match word.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &word[..end]),
        None => format!("`{word}`"),
    }
}

/// Appends the shortest decimal that reads back as `value`.
pub(crate) fn push_real(text: &mut String, value: impl zmij::Float) {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value);
    text.push_str(if digits == "-0.0" { "0" } else { digits.strip_suffix(".0").unwrap_or(digits) });
}
