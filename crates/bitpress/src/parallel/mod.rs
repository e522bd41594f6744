//! Other people's file formats on several threads.
//!
//! The files are ordinary ones, and their bytes do not depend on the number of threads. A codec
//! with no way to share its work, and one with no file format, is coded as one stream.
//!
//! ```
//! use bitpress::{container::Options, parallel};
//! let (spec, options) = ("gzip".parse()?, Options::default().with_threads(4.try_into()?));
//! let (mut packed, mut back) = (Vec::new(), Vec::new());
//! parallel::compress(&spec, &b"to be or not to be"[..], &mut packed, &options)?;
//! parallel::decompress(&spec, &packed[..], &mut back, &options)?;
//! assert_eq!(back, b"to be or not to be");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// What the container shares
pub(crate) mod buffer;
pub(crate) mod cut;
pub(crate) mod gear;
pub(crate) mod lookahead;
pub(crate) mod pipeline;

// One for each format
pub(crate) mod bzip2;
pub(crate) mod gzip;
pub(crate) mod lz4;
pub(crate) mod xz;
pub(crate) mod zstd;

mod behind;
mod follow;
mod task;

use crate::catalog::Spec;
use crate::container::Options;
use bitio::Coder;
use std::io::{self, Read, Write};
pub(crate) use task::Task;

/// How much of a source was coded, and to how much.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// Input up to the end of the stream.
    pub read_bytes: u64,
    /// Output.
    pub written_bytes: u64,
    /// Input after the end of the stream.
    pub extra_bytes: u64,
}

/// Compresses all of `source` to `sink`, in the codec's own format.
pub fn compress(
    spec: &Spec,
    mut source: impl Read + Send,
    mut sink: impl Write + Send,
    options: &Options,
) -> io::Result<Sizes> {
    let task = Task::new(&mut source, &mut sink, options);
    match spec.codec().file_format().and_then(|format| format.compress) {
        Some(compress) => compress(spec, task),
        None => task.run_alone(&mut spec.encoder()?),
    }
}

/// Decompresses all of `source`, which is in the codec's own format, to `sink`. After an error,
/// `sink` has all that one thread would have written.
pub fn decompress(
    spec: &Spec,
    mut source: impl Read + Send,
    mut sink: impl Write + Send,
    options: &Options,
) -> io::Result<Sizes> {
    let spec = &spec.clone().with_max_memory_bytes(options.max_memory_bytes());
    let task = Task::new(&mut source, &mut sink, options);
    match spec.codec().file_format().and_then(|format| format.decompress) {
        Some(decompress) if options.threads() > 1 => decompress(spec, task),
        _ => task.decode_alone(spec),
    }
}

/// Runs `coder` over `source` on this thread, with the progress that `options` ask for.
pub fn code_alone(
    coder: &mut dyn Coder,
    mut source: impl Read + Send,
    mut sink: impl Write + Send,
    options: &Options,
) -> io::Result<Sizes> {
    Task::new(&mut source, &mut sink, options).run_alone(coder)
}

/// What `slot` holds, made on first use.
pub(crate) fn made<T>(
    slot: &mut Option<T>,
    make: impl FnOnce() -> Result<T, bitio::Error>,
) -> Result<&mut T, bitio::Error> {
    Ok(match slot {
        Some(kept) => kept,
        none => none.insert(make()?),
    })
}
