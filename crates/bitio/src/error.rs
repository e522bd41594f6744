//! The one error type of every codec.

use alloc::{borrow::Cow, boxed::Box};
use core::fmt;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends before the stream does.
    Truncated,
    /// The input breaks a rule of its format.
    Corrupt,
    /// All the data was delivered, but its checksum does not match.
    BadChecksum,
    /// All the data was delivered, but the input ends inside its checksum.
    ShortChecksum,
    /// The work would pass a limit on size or memory.
    Limit,
    /// The format cannot represent this input.
    Unencodable,
    /// An option or argument is out of range.
    BadOption,
    /// The input may be sound, but it uses a version or a feature that is not read here.
    Unsupported,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Truncated => "truncated input",
            Self::Corrupt => "corrupt input",
            Self::BadChecksum => "bad checksum",
            Self::ShortChecksum => "short checksum",
            Self::Limit => "limit reached",
            Self::Unencodable => "cannot encode input",
            Self::BadOption => "bad option",
            Self::Unsupported => "unsupported input",
        })
    }
}

/// A failure: its kind, a reason a person can act on, and where in the input it was found.
///
/// ```
/// let error = bitio::Error::corrupt("code 300 is not defined yet").at(17);
/// assert_eq!(error.to_string(), "corrupt input at byte 17: code 300 is not defined yet");
/// ```
// Boxed, so that a `Result` of a number travels in registers.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    reason: Cow<'static, str>,
    offset: Option<u64>,
    needed_memory_bytes: Option<u64>,
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.offset {
            Some(offset) => write!(f, "{} at byte {offset}: {}", self.kind, self.reason),
            None => write!(f, "{}: {}", self.kind, self.reason),
        }
    }
}

impl Error {
    /// An error of any kind, with no offset yet.
    #[cold]
    #[inline(never)]
    pub fn new(kind: ErrorKind, reason: impl Into<Cow<'static, str>>) -> Self {
        Self(Box::new(Details {
            kind,
            reason: reason.into(),
            offset: None,
            needed_memory_bytes: None,
        }))
    }

    /// An error of kind [`ErrorKind::Truncated`].
    pub fn truncated(reason: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Truncated, reason)
    }

    /// An error of kind [`ErrorKind::Corrupt`].
    pub fn corrupt(reason: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Corrupt, reason)
    }

    /// An error of kind [`ErrorKind::Limit`].
    pub fn limit(reason: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Limit, reason)
    }

    /// An error of kind [`ErrorKind::Unencodable`].
    pub fn unencodable(reason: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Unencodable, reason)
    }

    /// An error of kind [`ErrorKind::BadOption`].
    pub fn bad_option(reason: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::BadOption, reason)
    }

    /// Sets the offset, in bytes from the start of the input stream.
    #[must_use]
    pub fn at(mut self, offset: u64) -> Self {
        self.0.offset = Some(offset);
        self
    }

    /// Moves an offset within a part to one within the whole, given where the part starts.
    /// An error with no offset gets `start`.
    #[must_use]
    pub fn within(self, start: u64) -> Self {
        let offset = start.saturating_add(self.offset().unwrap_or(0));
        self.at(offset)
    }

    /// Puts `part`, such as "block 3", before the reason, and keeps all else.
    #[must_use]
    pub fn in_part(mut self, part: impl fmt::Display) -> Self {
        self.0.reason = alloc::format!("{part}: {}", self.0.reason).into();
        self
    }

    pub(crate) fn needing_memory(mut self, bytes: u64) -> Self {
        self.0.needed_memory_bytes = Some(bytes);
        self
    }

    /// If a decoder's memory limit refused the stream, a limit that would allow it.
    pub fn needed_memory_bytes(&self) -> Option<u64> {
        self.0.needed_memory_bytes
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The explanation, without kind or offset. Its wording may change between releases.
    pub fn reason(&self) -> &str {
        &self.0.reason
    }

    /// Bytes from the start of the input stream to the fault, if the fault has a place.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }
}

/// The [`Error`] stays inside, for `io::Error::downcast`.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind as Io;
        let kind = match error.kind() {
            ErrorKind::Truncated | ErrorKind::ShortChecksum => Io::UnexpectedEof,
            ErrorKind::Corrupt | ErrorKind::BadChecksum | ErrorKind::Limit => Io::InvalidData,
            ErrorKind::Unencodable | ErrorKind::BadOption => Io::InvalidInput,
            ErrorKind::Unsupported => Io::Unsupported,
        };
        Self::new(kind, error)
    }
}
