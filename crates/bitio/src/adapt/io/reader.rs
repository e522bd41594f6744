//! Reading what a coder makes of a source.

use super::{Blocking, now, restart_if_ended};
use crate::adapt::slices::unfinished;
use crate::{Coder, Input, Output, Status, Then};
use core::task::{Poll, ready};
use std::io::{self, BufRead, Read};

/// A way to poll a buffered source `R`.
pub(super) trait Fill<R> {
    fn poll_fill<'a>(&mut self, source: &'a mut R) -> Poll<io::Result<&'a [u8]>>;
    fn consume(source: &mut R, bytes: usize);
}

impl<R: BufRead> Fill<R> for Blocking {
    fn poll_fill<'a>(&mut self, source: &'a mut R) -> Poll<io::Result<&'a [u8]>> {
        Poll::Ready(source.fill_buf())
    }

    fn consume(source: &mut R, bytes: usize) {
        source.consume(bytes);
    }
}

/// Reads what a coder makes of a source. Made by [`Coder::reader`] or [`new`](Self::new).
///
/// It is an `io::Read` over a `BufRead`. With the feature `tokio` or `futures-io`, it is that
/// crate's `AsyncRead` over its `AsyncBufRead`. It takes nothing from the source past the end of
/// the stream, so whatever follows is still there to see.
#[derive(Debug)]
pub struct Reader<C, R> {
    coder: C,
    source: R,
    /// Whether the last step asked for input. Until one does, the source is not polled, since it
    /// may block while output is waiting.
    wants_input: bool,
    source_ended: bool,
}

impl<C: Coder, R> Reader<C, R> {
    /// A reader of `source`. A coder whose stream has ended starts afresh.
    pub fn new(mut coder: C, source: R) -> Self {
        restart_if_ended(&mut coder);
        Self { coder, source, wants_input: false, source_ended: false }
    }

    /// The coder, for what it has learnt of the stream.
    pub fn coder(&self) -> &C {
        &self.coder
    }

    /// The coder, to change a setting in mid-stream.
    pub fn coder_mut(&mut self) -> &mut C {
        &mut self.coder
    }

    /// The source, at the first unread byte.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// The source, at the first unread byte.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.source
    }

    /// Starts a new stream from `source` with the same coder, and returns the old source.
    pub fn reset(&mut self, source: R) -> R {
        self.coder.reset();
        (self.wants_input, self.source_ended) = (false, false);
        core::mem::replace(&mut self.source, source)
    }

    /// The coder, and the source at the first unread byte.
    pub fn into_parts(self) -> (C, R) {
        (self.coder, self.source)
    }

    /// It waits only while nothing has been written to `buffer`.
    pub(super) fn poll_code<F: Fill<R>>(
        &mut self,
        io: &mut F,
        buffer: &mut [u8],
    ) -> Poll<io::Result<usize>> {
        let mut output = Output::new(buffer);
        while !output.is_full() && output.position() == 0 {
            let mut input = Input::new(&[]);
            if self.wants_input {
                input = Input::new(ready!(io.poll_fill(&mut self.source))?);
                self.source_ended = input.is_empty();
            }
            let then = if self.source_ended { Then::Finish } else { Then::More };
            let result = self.coder.step(&mut input, &mut output, then);
            let (read_bytes, unread) = (input.position(), !input.is_empty());
            F::consume(&mut self.source, read_bytes);
            self.wants_input = !self.source_ended && (unread || result == Ok(Status::NeedInput));
            match result {
                Ok(Status::Done) => break,
                Ok(Status::NeedInput) if self.source_ended => Err(unfinished())?,
                // After good bytes the error waits: the next step returns it again.
                Err(error) if output.position() == 0 => Err(error)?,
                _ => {}
            }
        }
        Poll::Ready(Ok(output.position()))
    }
}

impl<C: Coder, R: BufRead> Read for Reader<C, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        now(self.poll_code(&mut Blocking, buffer))
    }
}
