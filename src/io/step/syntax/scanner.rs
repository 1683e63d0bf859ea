//! Steps through text, over strings, comments and nested brackets.

use std::ops::Range;

use memchr::{memchr, memchr_iter, memmem};

use crate::error::{Error, Result};
use crate::io::numbers::quoted;

pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
    /// The last place whose line was asked for, and that line.
    counted: (usize, usize),
    /// Where small letters stand outside strings. The standard has only capitals.
    small_letters: Vec<usize>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        let at = text.len() - text.trim_start_matches('\u{feff}').len();
        Self { text, at, counted: (0, 1), small_letters: Vec::new() }
    }

    pub fn into_small_letters(self) -> Vec<usize> {
        self.small_letters
    }

    pub fn line(&mut self) -> usize {
        let (place, line) = self.counted;
        self.counted = (self.at, line + memchr_iter(b'\n', &self.text.as_bytes()[place..self.at]).count());
        self.counted.1
    }

    /// The next byte that is not in a space or a comment.
    pub fn peek(&mut self) -> Option<u8> {
        self.at = after_blanks(self.text.as_bytes(), self.at);
        self.text.as_bytes().get(self.at).copied()
    }

    pub fn take(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, byte: u8) -> Result<()> {
        if self.take(byte) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", char::from(byte)))) }
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        Error::new(
            match self.text[self.at..].split_ascii_whitespace().flat_map(|word| word.split_inclusive(';')).next() {
                Some(found) => format!("expected {wanted}, and found {}", quoted(found)),
                None => format!("the file is cut short: it ends where {wanted} should be"),
            },
        )
    }

    /// It may be empty.
    pub fn word(&mut self) -> &'a str {
        self.peek();
        let (bytes, start) = (self.text.as_bytes(), self.at);
        while matches!(bytes.get(self.at), Some(b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-' | b'!')) {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    /// Where the next word lies.
    pub fn keyword(&mut self) -> Range<usize> {
        let length = self.word().len();
        let (bytes, range) = (self.text.as_bytes(), self.at - length..self.at);
        self.small_letters.extend(range.clone().filter(|&place| bytes[place].is_ascii_lowercase()));
        range
    }

    /// Steps over a pair of brackets, and returns what lies between them.
    pub fn brackets(&mut self) -> Result<Range<usize>> {
        self.expect(b'(')?;
        let (bytes, start) = (self.text.as_bytes(), self.at);
        let mut depth = 1_usize;
        while let Some(&byte) = bytes.get(self.at) {
            match byte {
                b'(' => depth += 1,
                b')' if depth == 1 => {
                    self.at += 1;
                    return Ok(start..self.at - 1);
                }
                b')' => depth -= 1,
                b'\'' => self.at = after_string(bytes, self.at) - 1,
                b'/' => self.at = after_blanks(bytes, self.at).max(self.at + 1) - 1,
                b'a'..=b'z' => self.small_letters.push(self.at),
                b';' | b'=' => break,
                _ => {}
            }
            self.at += 1;
        }
        Err(self.unexpected("`)`"))
    }

    /// Steps to the end of a section that holds no records.
    pub fn skip_section(&mut self) -> Result<()> {
        let rest = &self.text.as_bytes()[self.at..];
        self.at += memmem::find(rest, b"ENDSEC").ok_or_else(|| Error::new("this section has no ENDSEC"))?;
        Ok(())
    }
}

/// The first place from `at` on that is not in a space or a comment.
pub(super) fn after_blanks(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes.get(at) {
            Some(..=b' ') => at += 1,
            Some(b'/') if bytes.get(at + 1) == Some(&b'*') => {
                at = memmem::find(&bytes[at + 2..], b"*/").map_or(bytes.len(), |length| at + length + 4);
            }
            _ => return at,
        }
    }
}

/// The place after the string that opens at `start`. Some writers do not double an apostrophe, so a lone one ends the
/// string only if the value ends there too.
pub(super) fn after_string(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while let Some(length) = memchr(b'\'', &bytes[at..]) {
        at += length + 1;
        if bytes.get(at) == Some(&b'\'') {
            at += 1;
        } else if matches!(bytes[at..].trim_ascii_start(), [] | [b',' | b')', ..] | [b'/', b'*', ..]) {
            return at;
        }
    }
    bytes.len()
}

/// The first `wanted` from `at` on that is outside any string, comment or inner brackets, or else the end.
pub(super) fn find_outside(bytes: &[u8], mut at: usize, wanted: u8) -> usize {
    let mut depth = 0_usize;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            _ if byte == wanted && depth == 0 => return at,
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            b'\'' => at = after_string(bytes, at) - 1,
            b'/' => at = after_blanks(bytes, at).max(at + 1) - 1,
            _ => {}
        }
        at += 1;
    }
    bytes.len()
}
