//! Coders as readers and writers, blocking and async.
//!
//! There is one state machine for reading and one for writing. Each polls its source or sink
//! through a small trait, and blocking I/O is the case that is always ready. All state is in the
//! [`Reader`] or [`Writer`], so a call that is cancelled or would block loses nothing.

#[cfg(any(feature = "futures-io", feature = "tokio"))]
mod asynchronous;
mod reader;
mod writer;

use super::Totals;
use crate::{Coder, Input, Output, Status, Then, memory};
use core::task::Poll;
pub use reader::Reader;
use std::io::{self, BufRead, Read, Write};
use std::vec::Vec;
pub use writer::{FinishOnDrop, Writer};

const FIRST_BUFFER_BYTES: usize = 1 << 10;
/// Large enough for most block codecs to skip their staging copy, small enough to stay in cache.
const MAX_BUFFER_BYTES: usize = 256 << 10;

/// The size that a buffer takes after output has filled `filled_bytes` of it.
fn next_buffer_bytes(filled_bytes: usize) -> usize {
    (4 * filled_bytes).next_power_of_two().clamp(FIRST_BUFFER_BYTES, MAX_BUFFER_BYTES)
}

/// A source or sink that makes its caller wait, and so is always ready.
struct Blocking;

fn now<T>(poll: Poll<T>) -> T {
    let Poll::Ready(value) = poll else { unreachable!("blocking I/O is always ready") };
    value
}

/// A step with no input and no room changes nothing, but it shows whether the stream has ended.
fn restart_if_ended(coder: &mut impl Coder) {
    let probe = coder.step(&mut Input::new(&[]), &mut Output::new(&mut []), Then::More);
    if matches!(probe, Ok(Status::Done) | Err(_)) {
        coder.reset();
    }
}

pub(crate) fn copy<C: Coder + ?Sized>(
    coder: &mut C,
    source: &mut dyn BufRead,
    sink: &mut dyn Write,
) -> io::Result<Totals> {
    coder.reset();
    let mut reader = coder.counted().reader(source);
    let mut buffer = Vec::new();
    let mut buffer_bytes = FIRST_BUFFER_BYTES;
    loop {
        match reader.read(memory::scratch(&mut buffer, buffer_bytes)?) {
            Ok(0) => return Ok(reader.coder().totals()),
            Ok(count) => {
                sink.write_all(&buffer[..count])?;
                buffer_bytes = buffer_bytes.max(next_buffer_bytes(count));
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// Writes at least one of `bytes`. Unlike `write_all`, it lets the caller retry after an error.
pub(crate) fn write_some(sink: &mut impl Write, bytes: &[u8]) -> io::Result<usize> {
    now(writer::poll_write_some(&mut Blocking, sink, bytes))
}
