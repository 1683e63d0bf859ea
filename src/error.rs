//! Errors and warnings, each of which names a place and a cause.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of anything in lissom that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong, for a caller that acts on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// A file's contents are broken.
    Malformed,
    /// The job passes one of the [limits](crate::limits), or the size or precision of a format.
    Limit,
    /// The input is sound, but lissom or the chosen format has no way to do this with it.
    Unsupported,
    /// An argument makes no sense, such as an index past the end, or an output that is the input.
    InvalidInput,
    /// There is no adapter, or the device failed or was lost.
    Device,
    /// The caller asked for the work to stop.
    Cancelled,
}

/// A cause, and the file and line that it was found at, where there is one.
///
/// It prints as `model.obj:11: face uses vertex 70, but there are 8`, with control characters escaped, so that a name
/// from a file cannot drive a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    path: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
    /// None until the source of the error, or a boundary that it passes, has named it.
    kind: Option<ErrorKind>,
}

/// Returns an [`Error`] with a formatted cause. An [`ErrorKind`] may come first, as in `bail!(Limit: "...")`.
macro_rules! bail {
    ($kind:ident: $($format:tt)*) => {
        return Err($crate::Error::new(format!($($format)*)).with_kind($crate::ErrorKind::$kind))
    };
    ($($format:tt)*) => { return Err($crate::Error::new(format!($($format)*))) };
}
pub(crate) use bail;

impl Error {
    /// An error with no place yet. Its kind is [`InvalidInput`](ErrorKind::InvalidInput) unless it is given another.
    pub fn new(cause: impl Into<String>) -> Self {
        Self { path: None, line: None, cause: cause.into(), kind: None }
    }

    /// Names the kind.
    #[must_use]
    pub fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind: Some(kind), ..self }
    }

    /// Names the kind, unless one is already named. A reader thus makes all that its geometry refuses `Malformed`.
    pub(crate) fn or_kind(mut self, kind: ErrorKind) -> Self {
        self.kind.get_or_insert(kind);
        self
    }

    /// Names a place that is not a line, such as a mesh, before the cause.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self { cause: format!("{place}: {}", self.cause), ..self }
    }

    /// Names the line, unless a more exact place is already known.
    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        if self.path.is_none() {
            self.line.get_or_insert(line);
        }
        self
    }

    /// Names the file, unless one is already named.
    #[must_use]
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.path.get_or_insert_with(|| path.as_ref().to_owned());
        self
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind.unwrap_or(ErrorKind::InvalidInput)
    }

    /// The file at fault.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = match (&self.path, self.line) {
            (Some(path), Some(line)) => format!("{}:{line}: ", path.display()),
            (Some(path), None) => format!("{}: ", path.display()),
            (None, Some(line)) => format!("line {line}: "),
            (None, None) => String::new(),
        };
        f.write_str(&printable(&(place + &self.cause)))
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let text = error.to_string();
        Self::new(text.split(" (os error").next().unwrap_or(&text)).with_kind(ErrorKind::Io)
    }
}

/// `text` with every character escaped that could move a cursor, end a line or reorder what follows.
pub fn printable(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            plain.extend(c.escape_default());
        } else {
            plain.push(c);
        }
    }
    plain
}

/// Something that reading passed over or mended, or that writing left out. Repeats of one kind are counted, not listed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    first: Error,
    count: usize,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            1 => write!(f, "{}", self.first),
            count => write!(f, "{} (and {} more like it)", self.first, count - 1),
        }
    }
}

/// Collects warnings, keeping the first of each kind.
#[derive(Debug, Default)]
pub(crate) struct Warnings {
    kinds: Vec<(String, Warning)>,
}

impl Warnings {
    /// Kinds can be named by a file's own words, so their number needs a bound.
    const MAX_KINDS: usize = 24;

    pub fn add(&mut self, kind: &str, first: impl FnOnce() -> Error) {
        let known = self.kinds.iter().position(|(known, _)| known == kind);
        match known.or((self.kinds.len() == Self::MAX_KINDS).then_some(Self::MAX_KINDS - 1)) {
            Some(index) => self.kinds[index].1.count += 1,
            None => self.kinds.push((kind.to_owned(), Warning { first: first(), count: 1 })),
        }
    }

    /// Adds one that has no place but its file.
    pub fn note(&mut self, kind: &str, cause: fmt::Arguments) {
        self.add(kind, || Error::new(cause.to_string()));
    }

    pub fn add_at(&mut self, line: usize, kind: &str, cause: fmt::Arguments) {
        self.add(kind, || Error::new(cause.to_string()).at_line(line));
    }

    pub fn into_list(self) -> Vec<Warning> {
        self.kinds.into_iter().map(|(_, warning)| warning).collect()
    }

    pub fn in_file(self, path: &Path) -> Vec<Warning> {
        self.kinds.into_iter().map(|(_, warning)| Warning { first: warning.first.in_file(path), ..warning }).collect()
    }
}
