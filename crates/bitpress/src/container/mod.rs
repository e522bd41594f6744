//! The `.bp` container: any codec's output in independent, checksummed chunks, coded on several
//! threads. `docs/formats.md` gives its layout.
//!
//! ```
//! use bitpress::container::{self, Options};
//! let raw = b"to be or not to be, ".repeat(100);
//! let (mut packed, mut back) = (Vec::new(), Vec::new());
//! container::compress(&"lzw".parse()?, &raw[..], &mut packed, &Options::default())?;
//! let summary = container::decompress(&packed[..], &mut back, &Options::default())?;
//! assert_eq!((back, summary.raw_bytes), (raw, 2000));
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! An error that is not the source's or the sink's holds an [`Error`], for
//! `io::Error::downcast`. Sources and sinks need no buffering, and a sink is not flushed.

mod chunk;
mod decode;
mod encode;
mod layout;
mod recover;
mod scan;

pub(crate) use chunk::code_whole;
pub use decode::{decompress, inspect};
pub use encode::compress;
pub use layout::{MAGIC, MAX_CHUNK_BYTES};

pub(crate) use recover::recover;

use crate::auto::layout::Record;
use crate::parallel::cut::Cuts;
use bitio::Error;
use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// How to write or read a container, or [another format](crate::parallel). By default: one thread, and no limit on output.
#[derive(Clone, Debug, Default)]
pub struct Options {
    threads: Option<NonZeroUsize>,
    chunk_bytes: Option<NonZeroUsize>,
    limit_bytes: Option<u64>,
    max_memory_bytes: Option<u64>,
    cuts: Cuts,
    original: Option<Original>,
    progress: Option<Arc<AtomicU64>>,
}

/// The file that is being compressed.
#[derive(Clone, Debug)]
pub(crate) struct Original {
    pub(crate) name: Vec<u8>,
    pub(crate) unix_seconds: u32,
}

impl Options {
    /// Codes on up to this many threads, the caller's included. The bytes do not depend on it.
    #[must_use]
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Compresses in chunks of this size rather than the codec's own, up to [`MAX_CHUNK_BYTES`].
    #[must_use]
    pub fn with_chunk_bytes(self, chunk_bytes: NonZeroUsize) -> Self {
        Self { chunk_bytes: Some(chunk_bytes), ..self }
    }

    /// Fails with a `Limit` error rather than decompress to more than `max_bytes`.
    #[must_use]
    pub fn with_limit(self, max_bytes: u64) -> Self {
        Self { limit_bytes: Some(max_bytes), ..self }
    }

    /// Cuts the input where its content says, so that an edit changes only the output near it, as
    /// rsync and backup programs want. The output is a few percent larger.
    #[must_use]
    pub fn rsyncable(self) -> Self {
        Self { cuts: Cuts::Content, ..self }
    }

    /// Records the source's name and time, in a format that has a place for them: gzip.
    #[must_use]
    pub fn with_original(self, name: &[u8], unix_seconds: u32) -> Self {
        Self { original: Some(Original { name: name.into(), unix_seconds }), ..self }
    }

    /// Decompresses on no more threads than fit in `max_bytes`. If one does not, it fails with a
    /// `Limit` error before it allocates.
    #[must_use]
    pub fn with_max_memory_bytes(self, max_bytes: u64) -> Self {
        Self { max_memory_bytes: Some(max_bytes), ..self }
    }

    /// Adds the chunks' input bytes to `counter` as they are coded.
    #[must_use]
    pub fn with_progress(self, counter: Arc<AtomicU64>) -> Self {
        Self { progress: Some(counter), ..self }
    }

    pub(crate) fn cuts(&self) -> Cuts {
        self.cuts
    }

    pub(crate) fn original(&self) -> Option<&Original> {
        self.original.as_ref()
    }

    pub(crate) fn max_memory_bytes(&self) -> u64 {
        self.max_memory_bytes.unwrap_or(u64::MAX)
    }

    pub(crate) fn limit_bytes(&self) -> u64 {
        self.limit_bytes.unwrap_or(u64::MAX)
    }

    pub(crate) fn check_limit(&self, output_bytes: u64) -> Result<(), Error> {
        match self.limit_bytes.filter(|&max_bytes| output_bytes > max_bytes) {
            Some(bytes) => Err(Error::limit(format!("the output is larger than {bytes} bytes"))),
            None => Ok(()),
        }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads.map_or(1, NonZeroUsize::get)
    }

    pub(crate) fn advance(&self, input_bytes: usize) {
        if let Some(counter) = &self.progress {
            counter.fetch_add(input_bytes as u64, Ordering::Relaxed);
        }
    }
}

/// What a container holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The size of its content.
    pub raw_bytes: u64,
    /// Its own size.
    pub packed_bytes: u64,
    /// How many chunks it has.
    pub chunks: u64,
    /// How many of those are stored as they were.
    pub stored_chunks: u64,
    /// From [`compress`]: the codec's reason for the first chunk that it could not take.
    pub refusal: Option<crate::Error>,
    /// Its codecs with their options, as `-a` takes them. Joined files may have several.
    pub codecs: BTreeSet<String>,
    /// What `auto` chose, such as `lzma2+x86`, and for how many chunks.
    pub choices: BTreeMap<String, u64>,
}

impl Summary {
    fn count_auto(&mut self, record: &Record) {
        // Only an empty file has an empty chunk, which version 1 leaves out.
        if record.raw_bytes > 0 {
            self.count(&record.into());
            *self.choices.entry(record.recipe.to_string()).or_default() += 1;
        }
    }

    fn count(&mut self, chunk: &layout::Chunk) {
        self.raw_bytes += chunk.raw_bytes as u64;
        self.chunks += 1;
        self.stored_chunks += u64::from(chunk.is_stored());
    }
}
