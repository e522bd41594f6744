//! A decoder held to a size that its container gives.

use super::{Counted, Totals};
use crate::{Coder, Error, ErrorKind, Input, Latch, Output, Status, Then};
use alloc::format;

/// The most surplus that [`Exact`] decodes and drops to reach a checksum: 256 MiB.
pub const MAX_SURPLUS_BYTES: u64 = 256 << 20;
/// Surplus passes through this much stack.
const SCRATCH_BYTES: usize = 1024;

/// What becomes of output past the size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Surplus {
    Dropped,
    Refused,
}

/// A decoder that writes exactly a known size. Less output is always an error.
///
/// | After the size | [`with_size`] | [`with_size`], in a format with a checksum | [`with_strict_size`] |
/// | --- | --- | --- | --- |
/// | More data | not read | decoded, checked and dropped, up to [`MAX_SURPLUS_BYTES`] | an error |
/// | A cut checksum | | passes, unless there was more data | an error |
/// | Any other fault | passes, as real GIF, TIFF and PDF files need | an error | an error |
///
/// If the stream is read to its proper end, the input cursor is just past it.
///
/// [`with_size`]: Coder::with_size
/// [`with_strict_size`]: Coder::with_strict_size
#[derive(Clone, Debug)]
pub struct Exact<C> {
    inner: Counted<C>,
    size_bytes: u64,
    surplus: Surplus,
    ending: Latch,
}

impl<C: Coder> Exact<C> {
    pub(crate) fn new(coder: C, size_bytes: u64, surplus: Surplus) -> Self {
        Self { inner: Counted::new(coder), size_bytes, surplus, ending: Latch::new() }
    }

    /// The coder inside.
    pub fn coder(&self) -> &C {
        self.inner.coder()
    }

    /// The coder inside. What it codes through this borrow is not counted.
    pub fn coder_mut(&mut self) -> &mut C {
        self.inner.coder_mut()
    }

    /// The coder inside.
    pub fn into_inner(self) -> C {
        self.inner.into_inner()
    }

    fn run(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        let size_bytes = self.size_bytes;
        if self.inner.totals().written_bytes > size_bytes {
            return self.drop_surplus(input, then);
        }
        let result = self.inner.step_within(size_bytes, input, output, then);
        let Totals { read_bytes, written_bytes } = self.inner.totals();
        match result {
            Ok(Status::Done) if written_bytes < size_bytes => {
                let reason =
                    format!("the stream holds {written_bytes} of the {size_bytes} bytes expected");
                Err(Error::truncated(reason).at(read_bytes))
            }
            _ if written_bytes < size_bytes => result,
            // How far the decoder has read ahead depends on the split, so this has no offset.
            Ok(Status::NeedOutput) if self.surplus == Surplus::Refused => Err(Error::corrupt(
                format!("the stream holds more than the {size_bytes} bytes expected"),
            )),
            Ok(Status::NeedOutput) if self.has_checksum() => self.drop_surplus(input, then),
            Ok(Status::NeedOutput) => Ok(Status::Done),
            Err(error) if self.passes(error.kind()) => Ok(Status::Done),
            _ => result,
        }
    }

    /// Whether to ignore a fault that comes just after the last byte wanted.
    fn passes(&self, fault: ErrorKind) -> bool {
        self.surplus == Surplus::Dropped
            && match fault {
                ErrorKind::ShortChecksum => true,
                ErrorKind::BadChecksum => false,
                _ => !self.has_checksum(),
            }
    }

    /// Damage can lengthen the output, and only the checksum tells that from honest surplus.
    #[cold]
    fn drop_surplus(&mut self, input: &mut Input<'_>, then: Then) -> Result<Status, Error> {
        let mut scratch = [0; SCRATCH_BYTES];
        let max_bytes = self.size_bytes.saturating_add(MAX_SURPLUS_BYTES);
        while self.inner.totals().written_bytes < max_bytes {
            match self.inner.step(input, &mut Output::new(&mut scratch), then)? {
                Status::NeedOutput => {}
                status => return Ok(status),
            }
        }
        Err(Error::limit(format!(
            "{MAX_SURPLUS_BYTES} bytes or more lie between the {} expected and their checksum",
            self.size_bytes
        )))
    }
}

impl<C: Coder> Coder for Exact<C> {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        self.ending.get().unwrap_or_else(|| {
            let result = self.run(input, output, then);
            self.ending.pass(result)
        })
    }

    fn reset(&mut self) {
        self.inner.reset();
        self.ending.clear();
    }

    crate::forward_facts!(inner);
}
