//! Splits text into statements and words, for OBJ and the formats like it.
//!
//! A line ends at LF, CRLF or CR. A backslash before the end joins the next line, except in a comment.

use std::ops::Range;

/// A keyword and what follows it.
#[derive(Clone, Debug)]
pub(super) struct Statement<'a> {
    /// Its first line, counted from 1.
    pub line: usize,
    /// Its place in the text: whole lines, with their ends.
    pub span: Range<usize>,
    pub keyword: &'a str,
    rest: &'a str,
}

impl<'a> Statement<'a> {
    pub fn words(&self) -> Words<'a> {
        Words(self.rest)
    }

    /// The rest as one name, which may hold spaces, backslashes and `#`. A `#` between spaces starts a comment.
    pub fn name(&self) -> String {
        let words = self.rest.split(is_space).filter(|word| !word.is_empty() && *word != "\\");
        let name = words.take_while(|word| *word != "#").collect::<Vec<_>>().join(" ");
        name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).map(str::to_owned).unwrap_or(name)
    }
}

/// The statements of `text`, without blank lines and comments.
pub(super) fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let (mut next, mut next_line) = (0, 1);
    std::iter::from_fn(move || {
        while next < text.len() {
            let (start, line) = (next, next_line);
            let mut end;
            loop {
                let line_start = next;
                (end, next) = line_end(text.as_bytes(), next);
                next_line += 1;
                if next == text.len() || !is_continued(&text[line_start..end], &text[start..end]) {
                    break;
                }
            }
            let mut words = Words(&text[start..end]);
            if let Some(keyword) = words.next() {
                return Some(Statement { line, span: start..next, keyword, rest: words.0 });
            }
        }
        None
    })
}

/// Where the line at `start` ends, and where the next begins.
fn line_end(bytes: &[u8], start: usize) -> (usize, usize) {
    let Some(length) = memchr::memchr2(b'\n', b'\r', &bytes[start..]) else { return (bytes.len(), bytes.len()) };
    let end = start + length;
    // A file that was converted to CRLF twice has CR CR LF. LF CR is one end too, unless it is LF and then CRLF.
    match bytes[end..] {
        [b'\r', b'\r', b'\n', ..] => (end, end + 3),
        [b'\n', b'\r', b'\n' | b'\r', ..] => (end, end + 1),
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => (end, end + 2),
        _ => (end, end + 1),
    }
}

fn is_continued(line: &str, statement: &str) -> bool {
    let Some(before) = line.trim_end_matches(is_space).strip_suffix('\\') else { return false };
    // A name may end in a folder's backslash.
    let is_name = matches!(Words(statement).next(), Some("o" | "g" | "usemtl" | "mtllib" | "newmtl"))
        || before.rsplit(is_space).next().is_some_and(|word| word.contains('\\'));
    !before.contains('#') && (!is_name || before.ends_with(is_space))
}

fn is_space(c: char) -> bool {
    c <= ' ' || (!c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')))
}

/// Words up to a comment, which starts with `#` or a word that starts with `//`.
#[derive(Clone, Debug)]
pub(super) struct Words<'a>(&'a str);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    // This goes by bytes, since decoding every character is much of the cost of reading a large file.
    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        let (text, bytes) = (self.0, self.0.as_bytes());
        let gap_at = |at: usize| match bytes[at] {
            0..=b' ' | b'\\' => 1,
            0xc0.. => wide_space_at(text, at),
            _ => 0,
        };
        let mut start = 0;
        while start < bytes.len()
            && let gap @ 1.. = gap_at(start)
        {
            start += gap;
        }
        if bytes[start..].starts_with(b"//") {
            start = bytes.len();
        }
        // Old Windows programs spell a NaN `1.#QNAN`, which must not be read as 1 and a comment.
        let is_nan = |at: usize| at > start && matches!(bytes[at - 1..], [b'.', b'#', b'I' | b'Q' | b'S' | b'J', ..]);
        let is_comment = |at: usize| bytes[at] == b'#' && !is_nan(at);
        let is_end = |&at: &usize| !(b'$'..=b'Z').contains(&bytes[at]) && (gap_at(at) > 0 || is_comment(at));
        let end = (start..bytes.len()).find(is_end).unwrap_or(bytes.len());
        self.0 = &text[end..];
        (start < end).then(|| &text[start..end])
    }
}

/// The length of the character at `at` if it is a space, and else 0.
#[cold]
fn wide_space_at(text: &str, at: usize) -> usize {
    text[at..].chars().next().filter(|&c| is_space(c)).map_or(0, char::len_utf8)
}
