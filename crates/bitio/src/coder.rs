//! The contract that every encoder and decoder keeps.

use crate::adapt::{self, Counted, Exact, Limited, Reversed, Side, Surplus, Totals};
use crate::{Error, Input, Output};
use alloc::{boxed::Box, vec::Vec};
use core::fmt;
#[cfg(feature = "std")]
use std::io;

/// What follows the input of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Then {
    /// More input may follow.
    More,
    /// More may follow, but make all input so far decodable now. Decoders, and encoders of
    /// formats that have no flush, treat this as `More`.
    Flush,
    /// Nothing follows. Keep passing it, with whatever input is left, until `Done`.
    Finish,
}

/// Why a step returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All input is read, and any flush is complete. Never returned for [`Then::Finish`].
    NeedInput,
    /// The output is full, and at least one more byte is waiting.
    NeedOutput,
    /// The stream is complete. A decoder's input cursor is just past it.
    Done,
}

/// An encoder or a decoder: one resumable step, with no I/O inside.
///
/// Implement [`step`](Self::step) and [`reset`](Self::reset); the other methods are adapters.
/// Those named `code_*` run one whole stream and reset the coder first, so one coder serves many
/// streams. They stop at the stream's end and leave any bytes after it unread. `reader` and
/// `writer` reset a coder whose stream has ended, and carry on with one that is part way.
pub trait Coder {
    /// Reads from `input` and writes to `output` until one of them blocks or the stream ends.
    ///
    /// Both may have any size, zero included, and how they are split never changes the result.
    /// After `Done` or an error, every step reads and writes nothing and returns the same again.
    ///
    /// # Errors
    /// When the input is not valid for this coder. All good output comes first.
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error>;

    /// Makes this coder equal to a new one with the same options, keeping its allocations.
    fn reset(&mut self);

    /// Whether this decodes a format that can carry a checksum. Nothing that such a decoder has
    /// written is known to be right before it is `Done`, so no adapter may stop it early.
    fn has_checksum(&self) -> bool {
        false
    }

    /// The first fault that a lenient decoder has let pass in this stream: the error that a strict
    /// one would have returned.
    fn forgiven(&self) -> Option<&Error> {
        None
    }

    /// The most that a whole stream of `input_bytes` can become, if it is never flushed. `None`
    /// if no bound is known, as for a decoder.
    fn max_output_bytes(&self, _input_bytes: u64) -> Option<u64> {
        None
    }

    /// Codes `input` to a new `Vec`. For data you do not trust, add
    /// [`with_limit`](Self::with_limit) first.
    fn code_to_vec(&mut self, input: &[u8]) -> Result<Vec<u8>, Error> {
        let mut output = Vec::new();
        self.code_append(input, &mut output)?;
        Ok(output)
    }

    /// Codes `input` onto the end of `output`, which keeps the good bytes after an error.
    fn code_append(&mut self, input: &[u8], output: &mut Vec<u8>) -> Result<Totals, Error> {
        adapt::append(self, input, output)
    }

    /// Codes `input` into the start of `output`. Too little room is a `Limit` error.
    fn code_to_slice(&mut self, input: &[u8], output: &mut [u8]) -> Result<Totals, Error> {
        adapt::to_slice(self, input, output)
    }

    /// Codes from `reader` to `writer`, which gets the good bytes before an error and is not
    /// flushed.
    #[cfg(feature = "std")]
    fn code_io(
        &mut self,
        reader: &mut dyn io::BufRead,
        writer: &mut dyn io::Write,
    ) -> io::Result<Totals> {
        adapt::copy(self, reader, writer)
    }

    /// A [`step`](Self::step) from a `Buf` to a `BufMut`, neither of which need be contiguous.
    #[cfg(feature = "bytes")]
    fn step_buf(
        &mut self,
        input: &mut dyn bytes::Buf,
        output: &mut dyn bytes::BufMut,
        then: Then,
    ) -> Result<Status, Error> {
        adapt::step_buf(self, input, output, then)
    }

    /// Fails with a `Limit` error rather than write more than `max_bytes`.
    fn with_limit(self, max_bytes: u64) -> Limited<Self>
    where
        Self: Sized,
    {
        Limited::new(self, max_bytes)
    }

    /// Writes the first `size_bytes`, as when an image gives its size. Less is an error, and more
    /// is dropped. See [`Exact`].
    fn with_size(self, size_bytes: u64) -> Exact<Self>
    where
        Self: Sized,
    {
        Exact::new(self, size_bytes, Surplus::Dropped)
    }

    /// Holds the stream to `size_bytes`, as when an archive gives the size. Any other size is an
    /// error, and so is any fault in the stream.
    fn with_strict_size(self, size_bytes: u64) -> Exact<Self>
    where
        Self: Sized,
    {
        Exact::new(self, size_bytes, Surplus::Refused)
    }

    /// Reverses the bits of each input byte, as a decoder needs for TIFF's fill order 2.
    fn with_reversed_input(self) -> Reversed<Self>
    where
        Self: Sized,
    {
        Reversed::new(self, Side::Input)
    }

    /// Reverses the bits of each output byte, as an encoder needs for TIFF's fill order 2.
    fn with_reversed_output(self) -> Reversed<Self>
    where
        Self: Sized,
    {
        Reversed::new(self, Side::Output)
    }

    /// Counts the bytes read and written.
    fn counted(self) -> Counted<Self>
    where
        Self: Sized,
    {
        Counted::new(self)
    }

    /// An `io::Read` of what this coder makes of `source`.
    #[cfg(feature = "std")]
    fn reader<R: io::BufRead>(self, source: R) -> adapt::Reader<Self, R>
    where
        Self: Sized,
    {
        adapt::Reader::new(self, source)
    }

    /// An `io::Write` that codes into `sink`. End it with [`finish`](crate::Writer::finish).
    #[cfg(feature = "std")]
    fn writer<W: io::Write>(self, sink: W) -> adapt::Writer<Self, W>
    where
        Self: Sized,
    {
        adapt::Writer::new(self, sink)
    }
}

macro_rules! forward_coder {
    ($pointer:ty) => {
        impl<C: Coder + ?Sized> Coder for $pointer {
            fn step(
                &mut self,
                input: &mut Input<'_>,
                output: &mut Output<'_>,
                then: Then,
            ) -> Result<Status, Error> {
                (**self).step(input, output, then)
            }

            fn reset(&mut self) {
                (**self).reset();
            }

            fn has_checksum(&self) -> bool {
                (**self).has_checksum()
            }

            fn forgiven(&self) -> Option<&Error> {
                (**self).forgiven()
            }

            fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
                (**self).max_output_bytes(input_bytes)
            }
        }
    };
}
forward_coder!(&mut C);
forward_coder!(Box<C>);

macro_rules! debug_coder {
    ($($object:ty),+) => {$(
        impl fmt::Debug for $object {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct("Coder").finish_non_exhaustive()
            }
        }
    )+};
}
debug_coder!(dyn Coder + '_, dyn Coder + Send + '_, dyn Coder + Send + Sync + '_);
