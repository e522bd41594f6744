//! The laws of the [`Coder`] contract, as a test that any codec can run.
//!
//! ```
//! # use bitio::{Error, block};
//! # struct Store;
//! # impl block::Encode for Store {
//! #     fn block_bytes(&self) -> usize { 4096 }
//! #     fn encode(&mut self, _: &[u8], _: &mut [u8]) -> Option<usize> { None }
//! # }
//! # impl block::Decode for Store {
//! #     fn max_block_bytes(&self) -> usize { 4096 }
//! #     fn decode(&mut self, _: &[u8], _: &mut [u8]) -> Result<(), Error> { Err(Error::corrupt("packed")) }
//! # }
//! use bitio::laws::Laws;
//! Laws::new(|| block::Encoder::new(Store), || block::Decoder::new(Store)).with_flush().assert();
//! ```

mod adapters;
mod checks;
mod drive;
mod samples;

use crate::Coder;
use core::fmt;
pub use drive::{Outcome, Split, run};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{boxed::Box, format, string::String, vec::Vec};

/// One rule of the contract.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// The status names the blocked side, an exactly sized output ends in `Done`, and `Done` or an
    /// error repeats.
    Status,
    /// Any buffer size works, 0 and 1 included.
    AnyBuffer,
    /// Neither the split of input and output nor the CPU changes the bytes or the error.
    AnySplit,
    /// Good bytes are delivered before the error.
    GoodBytesFirst,
    /// At `Done` the input cursor is just past the stream.
    NoOverRead,
    /// A cut stream is an error, wherever the format can tell.
    CutIsError,
    /// A flush makes all input so far decodable, and repeating it adds nothing. In a format with
    /// no flush, it changes nothing.
    Flush,
    /// After `reset` a coder equals a new one, and keeps its allocations.
    Reset,
    /// What the output buffer held before never shows in a result.
    NoStaleOutput,
    /// No data causes a panic, a hang or an allocation past the stated bound.
    Robust,
    /// No adapter turns an error that the decoder detects into success, beyond what
    /// [`Exact`](crate::Exact) states.
    NoHiddenError,
    /// A stream is no larger than its encoder's `max_output_bytes`.
    Bound,
}

impl Law {
    /// Every law, in order.
    pub const ALL: &[Self] = &[
        Self::Status,
        Self::AnyBuffer,
        Self::AnySplit,
        Self::GoodBytesFirst,
        Self::NoOverRead,
        Self::CutIsError,
        Self::Flush,
        Self::Reset,
        Self::NoStaleOutput,
        Self::Robust,
        Self::NoHiddenError,
        Self::Bound,
    ];
}

/// A broken law, and the case that shows it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("law {law:?} is broken: {case}")]
#[non_exhaustive]
pub struct Violation {
    /// The law.
    pub law: Law,
    /// What was run, and what happened.
    pub case: String,
}

/// How a decoder knows where its stream ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// By a marker or a length, without which the stream is cut.
    Marked,
    /// By a marker, which may be missing: a cut can pass for the end.
    Optional,
    /// By the end of the input alone.
    Unmarked,
}

type Factory<'a> = Box<dyn Fn() -> Box<dyn Coder + 'a> + 'a>;

/// A codec under test, and what it promises.
#[must_use = "nothing is checked until `assert` or `check`"]
pub struct Laws<'a> {
    encoder: Factory<'a>,
    decoder: Factory<'a>,
    ending: Ending,
    has_flush: bool,
    shape: Box<dyn Fn(Vec<u8>) -> Vec<u8> + 'a>,
    sample_bytes: usize,
    heap_bytes: u64,
}

impl<'a> Laws<'a> {
    /// A codec that takes any bytes, marks its end, has no flush, and holds at most 2 MiB a coder.
    pub fn new<E: Coder + 'a, D: Coder + 'a>(
        encoder: impl Fn() -> E + 'a,
        decoder: impl Fn() -> D + 'a,
    ) -> Self {
        Self {
            encoder: Box::new(move || Box::new(encoder())),
            decoder: Box::new(move || Box::new(decoder())),
            ending: Ending::Marked,
            has_flush: false,
            shape: Box::new(|raw| raw),
            sample_bytes: 300_000,
            heap_bytes: 2 << 20,
        }
    }

    /// Says how the stream ends.
    pub fn with_ending(self, ending: Ending) -> Self {
        Self { ending, ..self }
    }

    /// Says that the format has a flush.
    pub fn with_flush(self) -> Self {
        Self { has_flush: true, ..self }
    }

    /// Turns each sample into input that the encoder takes: whole rows, or bytes of its alphabet.
    pub fn with_shape(self, shape: impl Fn(Vec<u8>) -> Vec<u8> + 'a) -> Self {
        Self { shape: Box::new(shape), ..self }
    }

    /// Sets the size of the large sample, 300,000 by default; the others are at most 5,000. Make
    /// it span several blocks or windows. Memory is measured on sixteen times as much.
    pub fn with_sample_bytes(self, sample_bytes: usize) -> Self {
        Self { sample_bytes, ..self }
    }

    /// Sets the most heap that a coder may hold.
    pub fn with_heap_bytes(self, heap_bytes: u64) -> Self {
        Self { heap_bytes, ..self }
    }

    /// Checks one law. A panic in the codec is a violation.
    pub fn check(&self, law: Law) -> Result<(), Violation> {
        let result =
            catch_unwind(AssertUnwindSafe(|| checks::check(self, law))).unwrap_or_else(|panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                Err(format!("a panic: {}", text.or(panic.downcast_ref().copied()).unwrap_or("?")))
            });
        result.map_err(|case| Violation { law, case })
    }

    /// Checks every law.
    ///
    /// # Panics
    /// At the first that is broken.
    #[track_caller]
    pub fn assert(&self) {
        if let Err(violation) = Law::ALL.iter().try_for_each(|&law| self.check(law)) {
            panic!("{violation}");
        }
    }
}

impl fmt::Debug for Laws<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Laws").field("ending", &self.ending).finish_non_exhaustive()
    }
}
