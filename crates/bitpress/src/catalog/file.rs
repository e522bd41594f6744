//! What the catalog says of a codec whose stream is a file format.

use super::Spec;
use crate::parallel::{Sizes, Task};
use crate::recover::Rescue;
use std::io::{self, Read};

type Parallel = fn(&Spec, Task<'_>) -> io::Result<Sizes>;
type Recover = fn(&mut dyn Read, &mut Rescue<'_>) -> io::Result<()>;

/// A file format: how to know it, what to call its files, and whether they can be joined.
#[derive(Clone, Copy, Debug)]
pub struct FileFormat {
    suffix: &'static str,
    other_suffixes: &'static [(&'static str, &'static str)],
    signature: Signature,
    joining: Joining,
    pub(crate) compress: Option<Parallel>,
    pub(crate) decompress: Option<Parallel>,
    pub(crate) recover: Option<Recover>,
}

/// How a file of the format starts.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Signature {
    /// With one of these.
    Magic(&'static [&'static [u8]]),
    /// With one of these, after any of the skippable frames that LZ4 and Zstandard share.
    Frame(&'static [&'static [u8]]),
    /// It has no magic, but its first `bytes` pass `is_plausible`. It is tried last.
    Header { bytes: usize, is_plausible: fn(&[u8]) -> bool },
}

/// Whether files put end to end read as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Joining {
    Allowed,
    Forbidden,
}

impl FileFormat {
    pub(crate) const fn new(suffix: &'static str, signature: Signature, joining: Joining) -> Self {
        Self {
            suffix,
            other_suffixes: &[],
            signature,
            joining,
            compress: None,
            decompress: None,
            recover: None,
        }
    }

    /// How it is written on several threads.
    pub(crate) const fn with_parallel_encoder(self, compress: Parallel) -> Self {
        Self { compress: Some(compress), ..self }
    }

    /// How it is read on several threads.
    pub(crate) const fn with_parallel_decoder(self, decompress: Parallel) -> Self {
        Self { decompress: Some(decompress), ..self }
    }

    /// How the good parts of a damaged file are found.
    pub(crate) const fn with_recovery(self, recover: Recover) -> Self {
        Self { recover: Some(recover), ..self }
    }

    /// Whether it is written in pieces: on several threads, and so that it can be rsyncable.
    pub fn is_written_in_pieces(&self) -> bool {
        self.compress.is_some()
    }

    /// Suffixes that are read too, each with the one that takes its place, as `tar` does `tgz`'s.
    pub(crate) const fn with_other_suffixes(
        self,
        other_suffixes: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self { other_suffixes, ..self }
    }

    /// The suffix that is written, without its dot.
    pub fn suffix(&self) -> &'static str {
        self.suffix
    }

    /// Every suffix that is read, with the one that takes its place on decompressing, or "".
    pub fn suffixes(&self) -> impl Iterator<Item = (&'static str, &'static str)> + use<> {
        [(self.suffix, "")].into_iter().chain(self.other_suffixes.iter().copied())
    }

    /// Whether files put end to end read as one.
    pub fn can_be_joined(&self) -> bool {
        self.joining == Joining::Allowed
    }

    pub(super) fn signature(&self) -> Signature {
        self.signature
    }
}
