//! The words, strings and marks of a text layer.

use crate::error::{Error, Result, bail};
use crate::io::numbers::quoted;

pub(super) struct Scanner<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, rest: text }
    }

    pub fn line(&self) -> usize {
        1 + memchr::memchr_iter(b'\n', &self.text.as_bytes()[..self.text.len() - self.rest.len()]).count()
    }

    /// The next byte that is neither space nor comment.
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            self.rest = self.rest.trim_ascii_start();
            let end = match self.rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => self.rest.find(['\n', '\r']),
                [b'/', b'*', ..] => self.rest[2..].find("*/").map(|at| at + 4),
                bytes => return bytes.first().copied(),
            };
            self.rest = &self.rest[end.unwrap_or(self.rest.len())..];
        }
    }

    /// Takes an ASCII mark if it is next.
    pub fn eat(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        if is_next {
            self.rest = &self.rest[1..];
        }
        is_next
    }

    pub fn expect(&mut self, mark: u8) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", char::from(mark)))) }
    }

    pub fn unexpected(&mut self, wanted: &str) -> Error {
        self.peek();
        match self.rest.split_whitespace().next() {
            Some(found) => Error::new(format!("{wanted} should come here, and not {}", quoted(found))),
            None => Error::new(format!("the file ends where {wanted} should come")),
        }
    }

    /// Skips the commas or semicolons between items. Returns false once it has taken the closing mark.
    pub fn has_more_before(&mut self, closing: u8) -> Result<bool> {
        while self.eat(b',') || self.eat(b';') {}
        if self.peek().is_none() {
            self.expect(closing)?;
        }
        Ok(!self.eat(closing))
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a str {
        self.peek();
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.bytes().take_while(|&byte| belongs(byte)).count());
        taken
    }

    /// A keyword, a type or a name, with any namespaces.
    pub fn name(&mut self) -> Result<&'a str> {
        match self.take_while(|byte| !byte.is_ascii() || byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b':')) {
            "" => Err(self.unexpected("a name")),
            name => Ok(name),
        }
    }

    /// A number, or a bare word such as `None`.
    pub fn atom(&mut self) -> Result<&'a str> {
        match self.take_while(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'-' | b'+' | b'_')) {
            "" => Err(self.unexpected("a value")),
            atom => Ok(atom),
        }
    }

    pub fn is_at_string(&mut self) -> bool {
        matches!(self.peek(), Some(b'"' | b'\''))
    }

    pub fn string(&mut self) -> Result<String> {
        self.peek();
        let Some(quote) = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| self.rest.starts_with(quote)) else {
            return Err(self.unexpected("a name in quotes"));
        };
        let (mut string, mut chars) = (String::new(), self.rest[quote.len()..].chars());
        loop {
            if let Some(rest) = chars.as_str().strip_prefix(quote) {
                self.rest = rest;
                return Ok(string);
            }
            match chars.next() {
                Some('\\') => string.extend(chars.next().map(unescaped)),
                Some(c) if c != '\n' || quote.len() > 1 => string.push(c),
                _ => bail!("a string is not closed"),
            }
        }
    }

    /// The name of a file.
    pub fn asset(&mut self) -> Result<String> {
        if self.rest.starts_with("@@@") { self.between("@@@", "@@@") } else { self.between("@", "@") }.map(Into::into)
    }

    pub fn path(&mut self) -> Result<&'a str> {
        self.between("<", ">").map(str::trim)
    }

    fn between(&mut self, opening: &str, closing: &str) -> Result<&'a str> {
        let parts = self.rest.strip_prefix(opening).and_then(|rest| rest.split_once(closing));
        let Some((inside, rest)) = parts.filter(|(inside, _)| !inside.contains('\n')) else {
            bail!("a path is not closed by `{closing}`");
        };
        self.rest = rest;
        Ok(inside)
    }

    /// Passes over all that lies between two brackets.
    pub fn skip_brackets(&mut self, opening: u8, closing: u8) -> Result<()> {
        self.expect(opening)?;
        let mut depth = 1_usize;
        while depth > 0 {
            if self.is_at_string() {
                self.string()?;
            } else if self.eat(opening) {
                depth += 1;
            } else if self.eat(closing) {
                depth -= 1;
            } else if let Some(c) = self.rest.chars().next() {
                self.rest = &self.rest[c.len_utf8()..];
            } else {
                self.expect(closing)?;
            }
        }
        Ok(())
    }
}

fn unescaped(c: char) -> char {
    match c {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        _ => c,
    }
}
