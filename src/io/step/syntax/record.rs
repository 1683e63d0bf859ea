//! Records and their values, as views of the file's text.

use std::fmt;

use super::scanner::{after_blanks, after_string, find_outside};
use super::{Entry, File, Id, strings};
use crate::error::{Error, Result};
use crate::io::numbers::{self, quoted};

/// A simple record, `#7=A(...)`, or a complex one, `#7=(A(...) B(...))`, whose parts each hold their own attributes.
#[derive(Clone, Copy)]
pub(in crate::io::step) struct Record<'a> {
    file: &'a File<'a>,
    entry: &'a Entry,
}

impl<'a> Record<'a> {
    pub(super) fn new(file: &'a File<'a>, entry: &'a Entry) -> Self {
        Self { file, entry }
    }

    pub fn id(self) -> Id {
        self.entry.id
    }

    /// The name of its entity. A complex record's is empty.
    pub fn kind(self) -> &'a str {
        &self.file.text[self.entry.kind.clone()]
    }

    /// The length of its text.
    pub fn size(self) -> usize {
        self.entry.contents.len()
    }

    fn contents(self) -> &'a str {
        &self.file.text[self.entry.contents.clone()]
    }

    /// The name of each part, and its attributes. A simple record is one part.
    fn parts(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let is_simple = !self.entry.kind.is_empty();
        let mut rest = if is_simple { "" } else { self.contents() };
        let inner = std::iter::from_fn(move || {
            let (name, attributes, after) = split_call(rest)?;
            rest = after;
            Some((name, attributes))
        });
        is_simple.then(|| (self.kind(), self.contents())).into_iter().chain(inner)
    }

    pub fn kinds(self) -> impl Iterator<Item = &'a str> {
        self.parts().map(|(name, _)| name)
    }

    pub fn is(self, entity: &str) -> bool {
        self.kinds().any(|kind| kind == entity)
    }

    /// The first attributes of a simple record. Those that it lacks are unset.
    pub fn attributes<const N: usize>(self) -> [Value<'a>; N] {
        self.first(self.values(self.contents()))
    }

    pub fn attribute_count(self) -> usize {
        self.values(self.contents()).count()
    }

    /// The attributes that `entity` declares. In a simple record they follow those that are `inherited`.
    pub fn own<const N: usize>(self, entity: &str, inherited: usize) -> [Value<'a>; N] {
        if !self.kind().is_empty() {
            return self.first(self.values(self.contents()).skip(inherited));
        }
        self.first(self.values(self.parts().find(|&(name, _)| name == entity).map_or("", |(_, text)| text)))
    }

    fn first<const N: usize>(self, mut values: impl Iterator<Item = Value<'a>>) -> [Value<'a>; N] {
        std::array::from_fn(|_| values.next().unwrap_or(Value { record: self, text: "$" }))
    }

    fn values(self, text: &'a str) -> impl Iterator<Item = Value<'a>> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let start = after_blanks(text.as_bytes(), at);
            (start < text.len()).then(|| {
                let end = find_outside(text.as_bytes(), start, b',');
                at = end + 1;
                Value { record: self, text: &text[start..end] }
            })
        })
    }

    /// Puts this record's number before an error's cause, and names its line unless one is named.
    pub fn locate(self, error: Error) -> Error {
        self.at_its_line(error.within(self))
    }

    pub fn at_its_line(self, error: Error) -> Error {
        error.at_line(self.entry.line)
    }

    pub fn error(self, cause: impl Into<String>) -> Error {
        self.locate(Error::new(cause))
    }

    /// For a record that stands where `wanted`, such as "a curve", should.
    pub fn unknown(self, wanted: &str) -> Error {
        let kinds = self.kinds().take(8).collect::<Vec<_>>().join(" ");
        self.error(format!("{} is not {wanted} that lissom reads", quoted(&kinds)))
    }

    /// Itself, if it is one of `kinds`.
    pub fn among(self, kinds: &[&str], wanted: &str) -> Result<Self> {
        if kinds.contains(&self.kind()) { Ok(self) } else { Err(self.unknown(wanted)) }
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "#{}", self.id())
    }
}

/// Splits `NAME(inside)after`.
fn split_call(text: &str) -> Option<(&str, &str, &str)> {
    let bytes = text.as_bytes();
    let start = after_blanks(bytes, 0);
    let open = find_outside(bytes, start, b'(');
    let close = find_outside(bytes, open + 1, b')');
    (close < text.len()).then(|| (bare(&text[start..open]), &text[open + 1..close], &text[close + 1..]))
}

/// A word, without the spaces and comments after it.
fn bare(word: &str) -> &str {
    word[..word.bytes().position(|byte| byte == b'/').unwrap_or(word.len())].trim_ascii_end()
}

/// An attribute, or an item of a list.
#[derive(Clone, Copy)]
pub(in crate::io::step) struct Value<'a> {
    record: Record<'a>,
    /// It starts with the value, and may end with spaces and comments.
    text: &'a str,
}

impl<'a> Value<'a> {
    pub fn is_set(self) -> bool {
        !matches!(self.text.as_bytes(), [] | [b'$' | b'*', ..])
    }

    fn mismatch(self, wanted: &str) -> Error {
        self.record.error(format!("expected {wanted}, and found {}", quoted(self.text.trim_ascii_end())))
    }

    /// What is inside a type's name, as in `LENGTH_MEASURE(25.4)`, or else itself.
    fn unwrapped(self) -> Self {
        let is_wrapped = self.text.as_bytes().first().is_some_and(u8::is_ascii_alphabetic);
        match is_wrapped.then(|| split_call(self.text)).flatten() {
            Some((_, inside, _)) => Self { text: &inside[after_blanks(inside.as_bytes(), 0)..], ..self },
            None => self,
        }
    }

    /// Some writers break lines anywhere, even inside a number.
    fn parsed<T>(self, parse: impl Fn(&str) -> Option<T>) -> Option<T> {
        let word = bare(self.unwrapped().text);
        parse(word).or_else(|| parse(&word.replace(['\r', '\n'], "")))
    }

    /// The record that it refers to, if it does.
    pub fn id(self) -> Option<Id> {
        self.parsed(|word| word.strip_prefix('#')?.parse().ok())
    }

    pub fn record(self) -> Result<Record<'a>> {
        let id = self.id().ok_or_else(|| self.mismatch("a reference"))?;
        self.record.file.get(id).ok_or_else(|| self.record.error(format!("there is no #{id}")))
    }

    pub fn real(self) -> Result<f64> {
        self.parsed(|word| numbers::real(word).ok()).ok_or_else(|| self.mismatch("a finite number"))
    }

    pub fn integer(self) -> Result<i64> {
        self.parsed(|word| numbers::integer(word).ok()).ok_or_else(|| self.mismatch("a whole number"))
    }

    /// An enumeration's name, without its dots.
    pub fn name(self) -> &'a str {
        bare(self.text).trim_matches('.')
    }

    /// A flag that is unknown or unset counts as true.
    pub fn flag(self) -> bool {
        !self.name().starts_with('F')
    }

    /// Empty if it is not a string.
    pub fn string(self) -> String {
        let text = self.unwrapped().text;
        let Some(rest) = text.strip_prefix('\'') else { return String::new() };
        let rest = &rest[..after_string(text.as_bytes(), 0) - 1];
        strings::decode(rest.strip_suffix('\'').unwrap_or(rest))
    }

    /// Its items. An unset list has none, and any other value is a list of itself.
    pub fn list(self) -> impl Iterator<Item = Self> {
        let inside = match self.text.strip_prefix('(') {
            Some(rest) => &rest[..find_outside(rest.as_bytes(), 0, b')')],
            None if self.is_set() => self.text,
            None => "",
        };
        self.record.values(inside)
    }

    /// The records of a list, without any that are missing.
    pub fn records(self) -> impl Iterator<Item = Record<'a>> {
        self.list().filter_map(|item| item.record().ok())
    }
}
