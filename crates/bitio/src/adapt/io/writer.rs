//! Coding what is written into a sink.

use super::{Blocking, FIRST_BUFFER_BYTES, next_buffer_bytes, now, restart_if_ended};
use crate::adapt::slices::unfinished;
use crate::{Coder, Input, Output, Status, Then, memory};
use core::ops::{Deref, DerefMut, Range};
use core::task::{Poll, ready};
use std::io::{self, Write};
use std::{fmt, vec::Vec};

/// A way to poll a sink `W`.
pub(super) trait Drain<W> {
    fn poll_write(&mut self, sink: &mut W, bytes: &[u8]) -> Poll<io::Result<usize>>;
    fn poll_flush(&mut self, sink: &mut W) -> Poll<io::Result<()>>;
}

impl<W: Write> Drain<W> for Blocking {
    fn poll_write(&mut self, sink: &mut W, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(sink.write(bytes))
    }

    fn poll_flush(&mut self, sink: &mut W) -> Poll<io::Result<()>> {
        Poll::Ready(sink.flush())
    }
}

pub(super) fn poll_write_some<W>(
    io: &mut impl Drain<W>,
    sink: &mut W,
    bytes: &[u8],
) -> Poll<io::Result<usize>> {
    loop {
        match ready!(io.poll_write(sink, bytes)) {
            Ok(0) => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return Poll::Ready(result),
        }
    }
}

/// Codes what is written to it into a sink. Made by [`Coder::writer`] or [`new`](Self::new).
///
/// It is an `io::Write` over one. With the feature `tokio` or `futures-io`, it is that crate's
/// `AsyncWrite` over one, and `shutdown` or `close` finishes the stream.
///
/// Dropping it does not finish the stream, since an error there could not be reported: call
/// [`finish`](Self::finish). `flush` is a [`Then::Flush`]. Once the stream has ended, `write`
/// accepts nothing more and returns 0. Its buffer starts at 1 KiB, and grows with the output of
/// a call up to 256 KiB.
#[must_use = "the stream is incomplete until `finish` is called"]
pub struct Writer<C, W> {
    coder: C,
    sink: W,
    buffer: Vec<u8>,
    /// The size of `buffer` for the next step.
    buffer_bytes: usize,
    /// The part of `buffer` that the sink has yet to accept.
    unsent: Range<usize>,
    /// Whether the whole stream has been sent and flushed. A sink that is closing may refuse more.
    is_finished: bool,
}

impl<C: Coder, W> Writer<C, W> {
    /// A writer to `sink`. A coder whose stream has ended starts afresh.
    pub fn new(mut coder: C, sink: W) -> Self {
        restart_if_ended(&mut coder);
        Self {
            coder,
            sink,
            buffer: Vec::new(),
            buffer_bytes: FIRST_BUFFER_BYTES,
            unsent: 0..0,
            is_finished: false,
        }
    }

    /// The sink. Output may lag behind input until a `flush`.
    pub fn get_ref(&self) -> &W {
        &self.sink
    }

    /// The sink, to take what it has or to put another in its place. The stream goes on.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.sink
    }

    /// The coder, for what it has learnt of the stream.
    pub fn coder(&self) -> &C {
        &self.coder
    }

    /// The coder, to change a setting in mid-stream.
    pub fn coder_mut(&mut self) -> &mut C {
        &mut self.coder
    }

    /// The coder and the sink. Output that was not flushed or finished is lost.
    pub fn into_parts(self) -> (C, W) {
        (self.coder, self.sink)
    }

    fn poll_send(&mut self, io: &mut impl Drain<W>) -> Poll<io::Result<()>> {
        while !self.unsent.is_empty() {
            let unsent = &self.buffer[self.unsent.clone()];
            self.unsent.start += ready!(poll_write_some(io, &mut self.sink, unsent))?;
        }
        Poll::Ready(Ok(()))
    }

    /// The sink is written before the step, so that its failure loses no accepted input.
    fn poll_step(
        &mut self,
        io: &mut impl Drain<W>,
        input: &mut Input<'_>,
        then: Then,
    ) -> Poll<io::Result<Status>> {
        self.is_finished = false;
        ready!(self.poll_send(io))?;
        let mut output = Output::new(memory::scratch(&mut self.buffer, self.buffer_bytes)?);
        let result = self.coder.step(input, &mut output, then);
        self.unsent = 0..output.position();
        self.buffer_bytes = self.buffer_bytes.max(next_buffer_bytes(output.position()));
        if result.is_err() {
            // If this must wait, the next step returns the error again.
            ready!(self.poll_send(io))?;
        }
        Poll::Ready(Ok(result?))
    }

    pub(super) fn poll_code(
        &mut self,
        io: &mut impl Drain<W>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let mut input = Input::new(bytes);
        while ready!(self.poll_step(io, &mut input, Then::More))? == Status::NeedOutput
            && input.position() == 0
        {}
        Poll::Ready(Ok(input.position()))
    }

    /// Flushes or finishes the coder, sends all that it makes, and flushes the sink.
    pub(super) fn poll_drain(
        &mut self,
        io: &mut impl Drain<W>,
        then: Then,
    ) -> Poll<io::Result<()>> {
        loop {
            match ready!(self.poll_step(io, &mut Input::new(&[]), then))? {
                Status::NeedOutput => {}
                Status::NeedInput if then == Then::Finish => Err(unfinished())?,
                Status::NeedInput | Status::Done => break,
            }
        }
        ready!(self.poll_send(io))?;
        io.poll_flush(&mut self.sink)
    }

    #[cfg(any(feature = "futures-io", feature = "tokio"))]
    pub(super) fn poll_finish_once(&mut self, io: &mut impl Drain<W>) -> Poll<io::Result<()>> {
        if !self.is_finished {
            ready!(self.poll_drain(io, Then::Finish))?;
            self.is_finished = true;
        }
        Poll::Ready(Ok(()))
    }
}

impl<C: Coder, W: Write> Writer<C, W> {
    /// Ends the stream, flushes the sink and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.sink)
    }

    /// Ends the stream and flushes the sink. After an error of the sink's, such as `WouldBlock`,
    /// it can be called again.
    pub fn try_finish(&mut self) -> io::Result<()> {
        now(self.poll_drain(&mut Blocking, Then::Finish))
    }

    /// Ends the stream, starts a new one to `sink` with the same coder, and returns the old sink.
    /// On an error `sink` is dropped, so a caller that can retry calls `try_finish` first.
    pub fn reset(&mut self, sink: W) -> io::Result<W> {
        self.try_finish()?;
        self.coder.reset();
        Ok(core::mem::replace(&mut self.sink, sink))
    }

    /// A writer that ends the stream when it is dropped, so that it can be a `Box<dyn Write>`.
    pub fn finish_on_drop(self) -> FinishOnDrop<C, W> {
        FinishOnDrop(self)
    }
}

impl<C: Coder, W: Write> Write for Writer<C, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        now(self.poll_code(&mut Blocking, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        now(self.poll_drain(&mut Blocking, Then::Flush))
    }
}

impl<C: fmt::Debug, W: fmt::Debug> fmt::Debug for Writer<C, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer")
            .field("coder", &self.coder)
            .field("sink", &self.sink)
            .field("unsent_bytes", &self.unsent.len())
            .finish_non_exhaustive()
    }
}

/// A [`Writer`] that ends its stream when it is dropped. Made by [`Writer::finish_on_drop`].
///
/// An error there is lost, as with `BufWriter`: call [`try_finish`](Writer::try_finish) to see it.
/// During a panic it does not finish, so that a stream that was cut short does not pass as whole.
#[derive(Debug)]
pub struct FinishOnDrop<C: Coder, W: Write>(Writer<C, W>);

impl<C: Coder, W: Write> Drop for FinishOnDrop<C, W> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let _unreportable = self.0.try_finish();
        }
    }
}

impl<C: Coder, W: Write> Deref for FinishOnDrop<C, W> {
    type Target = Writer<C, W>;

    fn deref(&self) -> &Writer<C, W> {
        &self.0
    }
}

impl<C: Coder, W: Write> DerefMut for FinishOnDrop<C, W> {
    fn deref_mut(&mut self) -> &mut Writer<C, W> {
        &mut self.0
    }
}

impl<C: Coder, W: Write> Write for FinishOnDrop<C, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
