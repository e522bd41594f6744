//! Output that a coder has made but not yet delivered.

use crate::{Error, Latch, Output, Status, memory};
use alloc::vec::Vec;

/// A queue of output bytes, and the end or error that comes after them.
///
/// It lets a coder work in pieces of its own choosing whatever room the caller gives, and keeps
/// the order that the contract asks for: good bytes, then the end, again on every later step.
///
/// ```
/// use bitio::{Backlog, Coder, Error, Input, Output, Status, Then};
///
/// struct Twice(Backlog);
///
/// impl Coder for Twice {
///     fn step(&mut self, input: &mut Input, output: &mut Output, then: Then) -> Result<Status, Error> {
///         loop {
///             if let Some(result) = self.0.deliver(output) {
///                 return result;
///             }
///             match input.take_byte() {
///                 Some(byte) => self.0.push(&[byte, byte]),
///                 None if then == Then::Finish => self.0.end(Ok(())),
///                 None => return Ok(Status::NeedInput),
///             }
///         }
///     }
///     fn reset(&mut self) {
///         self.0.clear();
///     }
/// }
/// assert_eq!(Twice(Backlog::new()).code_to_vec(b"ab")?, b"aabb");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Backlog {
    /// Never shrinks, so that asking for room does not zero it again. `start..end` is queued.
    bytes: Vec<u8>,
    start: usize,
    end: usize,
    ending: Latch,
}

impl Backlog {
    /// An empty queue. It allocates on first use.
    pub fn new() -> Self {
        Self::default()
    }

    /// Exactly `bytes` of room, with any content, after the queued bytes. Write there, then
    /// [`advance`](Self::advance).
    ///
    /// # Panics
    /// If there is no memory. Where `bytes` grows with the input or the options, call
    /// [`try_room`](Self::try_room).
    #[inline]
    pub fn room(&mut self, bytes: usize) -> &mut [u8] {
        memory::or_panic(self.try_room(bytes))
    }

    /// As [`room`](Self::room), but a lack of memory is an error.
    #[inline]
    pub fn try_room(&mut self, bytes: usize) -> Result<&mut [u8], Error> {
        let end = self.end.saturating_add(bytes);
        if self.bytes.len() < end {
            self.grow(end)?;
        }
        Ok(&mut self.bytes[self.end..end])
    }

    #[cold]
    fn grow(&mut self, bytes: usize) -> Result<(), Error> {
        match self.end {
            0 => memory::scratch(&mut self.bytes, bytes).map(drop),
            _ => memory::resize(&mut self.bytes, bytes, 0),
        }
    }

    /// Queues the first `bytes` of the room.
    ///
    /// # Panics
    /// If that much room was not asked for.
    #[inline]
    pub fn advance(&mut self, bytes: usize) {
        assert!(bytes <= self.bytes.len() - self.end, "advanced past the room");
        self.end += bytes;
    }

    /// Queues a copy of `bytes`.
    #[inline]
    pub fn push(&mut self, bytes: &[u8]) {
        self.room(bytes.len()).copy_from_slice(bytes);
        self.end += bytes.len();
    }

    /// As [`push`](Self::push), but a lack of memory is an error.
    #[inline]
    pub fn try_push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.try_room(bytes.len())?.copy_from_slice(bytes);
        self.end += bytes.len();
        Ok(())
    }

    /// Ends the stream, well or badly, after the queued bytes. The first ending stands.
    pub fn end(&mut self, ending: Result<(), Error>) {
        self.ending.end(ending);
    }

    /// Moves queued bytes to `output`. Returns what the step must return, or `None` if the queue
    /// is empty and the stream goes on.
    #[inline]
    #[must_use]
    pub fn deliver(&mut self, output: &mut Output<'_>) -> Option<Result<Status, Error>> {
        if self.start < self.end {
            self.start += output.put(&self.bytes[self.start..self.end]);
            if self.start < self.end {
                return Some(Ok(Status::NeedOutput));
            }
            (self.start, self.end) = (0, 0);
        }
        self.ending.get()
    }

    /// Forgets the bytes and the ending, and keeps the allocation.
    pub fn clear(&mut self) {
        (self.start, self.end, self.ending) = (0, 0, Latch::new());
    }
}
