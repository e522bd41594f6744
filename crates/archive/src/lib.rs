#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod checked;
mod directory;
mod entry;
#[cfg(feature = "fs")]
mod extract;
mod fields;
mod jobs;
mod limits;
mod method;
mod reader;
mod seven;
mod source;
mod time;
mod write;
mod zip;

pub use bitio::{self, Error, ErrorKind};
pub use directory::{Archive, Format};
pub use entry::{Entry, Kind};
#[cfg(feature = "fs")]
pub use extract::Existing;
pub use jobs::{Failure, Report, Work};
pub use limits::{DEFAULT_MAX_MEMORY_BYTES, Limits};
pub use limits::{MAX_DEPTH, MAX_ENTRIES, MAX_NAME_BYTES, MAX_OUTSIDE_BYTES};
pub use method::Method;
pub use reader::{Content, Reader};
#[cfg(feature = "fs")]
pub use write::Tree;
pub use write::{Compression, Header, Writer};

/// The [`Error`] inside `error`, if the fault is the archive's and not the system's.
pub fn fault(error: &std::io::Error) -> Option<&Error> {
    error.get_ref()?.downcast_ref()
}

fn unsupported(reason: impl Into<std::borrow::Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Unsupported, reason)
}
