//! The one error type: where, what, and how to put it right.

use std::fmt;
use std::io;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input, bad usage or failed I/O.
///
/// Its text names the file and line where there is one, then the cause, then the cure. Control
/// characters in it are escaped.
#[derive(Debug, thiserror::Error)]
#[error("{}", printable(&.0.to_string()))]
pub struct Error(Box<Kind>);

#[derive(Debug, thiserror::Error)]
enum Kind {
    #[error("{cause}; {cure}")]
    Usage { cause: String, cure: String },
    #[error("{location}: {cause}; {cure}")]
    Input { location: Location, cause: String, cure: String },
    #[error("{file}: cannot {action}: {source}; {}", io_cure(source))]
    Io { file: String, action: &'static str, source: io::Error },
}

/// A file, and perhaps a line of it, counted from 1.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Location {
    pub file: String,
    pub line: Option<usize>,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}: line {line}", self.file),
            None => f.write_str(&self.file),
        }
    }
}

impl Error {
    /// A request that cannot be met, whatever the files hold.
    pub(crate) fn usage(cause: impl Into<String>, cure: impl Into<String>) -> Self {
        Self(Box::new(Kind::Usage { cause: cause.into(), cure: cure.into() }))
    }

    /// Something wrong with a file as a whole.
    pub(crate) fn in_file(file: &str, cause: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::at(Location { file: file.into(), line: None }, cause, cure)
    }

    /// Something wrong on one line of a file.
    pub(crate) fn at_line(
        file: &str,
        line: usize,
        cause: impl Into<String>,
        cure: impl Into<String>,
    ) -> Self {
        Self::at(Location { file: file.into(), line: Some(line) }, cause, cure)
    }

    pub(crate) fn at(
        location: Location,
        cause: impl Into<String>,
        cure: impl Into<String>,
    ) -> Self {
        Self(Box::new(Kind::Input { location, cause: cause.into(), cure: cure.into() }))
    }

    /// `action` completes "cannot ...".
    pub(crate) fn io(file: impl fmt::Display, action: &'static str, source: io::Error) -> Self {
        Self(Box::new(Kind::Io { file: file.to_string(), action, source }))
    }
}

fn io_cure(error: &io::Error) -> &'static str {
    use io::ErrorKind as K;
    match error.kind() {
        K::NotFound | K::NotADirectory => "check the path",
        K::PermissionDenied | K::ReadOnlyFilesystem => "check its permissions and its folder's",
        K::IsADirectory => "name a file",
        K::StorageFull | K::QuotaExceeded | K::FileTooLarge => "make room and try again",
        _ => "check the file and its disk, and try again",
    }
}

/// Escapes whatever could steer a terminal or reorder the text around it.
pub(crate) fn printable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            c if c.is_control() => out.push_str(&format!("\\x{:02X}", u32::from(c))),
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => out.extend(c.escape_unicode()),
            c => out.push(c),
        }
    }
    out
}
