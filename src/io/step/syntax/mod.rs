//! The syntax of ISO 10303-21. One pass checks it and notes where each record lies. Nothing is decoded until asked for.

mod record;
mod scanner;
mod strings;

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

pub(super) use self::record::{Record, Value};
use self::scanner::Scanner;
use crate::error::{Error, Result, bail};

/// The number after a `#`.
pub(super) type Id = u64;

const FIRST_WORD: &str = "ISO-10303-21";

/// Whether a text starts as a STEP file does.
pub(super) fn has_first_word(text: &str) -> bool {
    Scanner::new(text).word().eq_ignore_ascii_case(FIRST_WORD)
}

struct Entry {
    id: Id,
    line: usize,
    /// Empty for a complex record.
    kind: Range<usize>,
    /// What lies between its outermost brackets.
    contents: Range<usize>,
}

/// The records of a file.
pub(super) struct File<'a> {
    text: Cow<'a, str>,
    entries: Vec<Entry>,
    entry_of: FxHashMap<Id, usize>,
}

impl<'a> File<'a> {
    pub fn index(mut text: Cow<'a, str>) -> Result<Self> {
        let mut scanner = Scanner::new(&text);
        let entries = entries(&mut scanner).map_err(|error| error.at_line(scanner.line()))?;
        for place in scanner.into_small_letters() {
            text.to_mut()[place..=place].make_ascii_uppercase();
        }
        let entry_of = entries.iter().enumerate().map(|(index, entry)| (entry.id, index)).collect();
        Ok(Self { text, entries, entry_of })
    }

    pub fn get(&self, id: Id) -> Option<Record<'_>> {
        self.entry_of.get(&id).map(|&index| Record::new(self, &self.entries[index]))
    }

    /// In the file's order.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.entries.iter().map(|entry| Record::new(self, entry))
    }

    /// The length of its text.
    pub fn size(&self) -> usize {
        self.text.len()
    }
}

fn entries(scanner: &mut Scanner) -> Result<Vec<Entry>> {
    if !scanner.word().eq_ignore_ascii_case(FIRST_WORD) {
        bail!("this is not a STEP file, which would start with {FIRST_WORD}");
    }
    scanner.expect(b';')?;
    let mut entries = Vec::new();
    loop {
        if scanner.take(b'#') {
            entries.push(entry(scanner)?);
            continue;
        }
        match scanner.word().to_ascii_uppercase().as_str() {
            "END-ISO-10303-21" => return Ok(entries),
            "ENDSEC" => {
                scanner.expect(b';')?;
                // Only the last line is missing.
                if scanner.peek().is_none() && !entries.is_empty() {
                    return Ok(entries);
                }
            }
            "ANCHOR" | "REFERENCE" | "SIGNATURE" => scanner.skip_section()?,
            "" => return Err(scanner.unexpected("a record")),
            // The start of a section, or a line of the header.
            _ => {
                if scanner.peek() == Some(b'(') {
                    scanner.brackets()?;
                }
                scanner.expect(b';')?;
            }
        }
    }
}

fn entry(scanner: &mut Scanner) -> Result<Entry> {
    let id = scanner.word().parse().map_err(|_| Error::new("a # must be followed by a record's number"))?;
    let line = scanner.line();
    let mut rest = || -> Result<Entry> {
        scanner.expect(b'=')?;
        let kind = scanner.keyword();
        let contents = scanner.brackets()?;
        scanner.expect(b';')?;
        Ok(Entry { id, line, kind, contents })
    };
    rest().map_err(|error| error.within(format_args!("#{id}")).at_line(line))
}
