//! Chunk-sized memory, and filling it.

use bitio::{Error, memory};
use std::io::{self, Read};

/// Room is taken in multiples of this, so that chunks of nearly one size share it.
const GRAIN_BYTES: usize = 64 << 10;
/// How much larger the room becomes when a source fills it.
const GROWTH: usize = 32;

/// Bytes that are reused from chunk to chunk.
///
/// Large room comes zeroed from the system, so a page costs nothing until it is written, and a
/// false length in a record uses no memory.
#[derive(Debug, Default)]
pub(crate) struct Buffer(Vec<u8>);

impl Buffer {
    /// Exactly `bytes` of room, of any content.
    pub(crate) fn room(&mut self, bytes: usize) -> Result<&mut [u8], Error> {
        let grain_bytes = bytes.next_power_of_two().min(GRAIN_BYTES);
        Ok(&mut memory::scratch(&mut self.0, bytes.next_multiple_of(grain_bytes))?[..bytes])
    }

    /// Reads on after the first `filled` bytes, to `max_bytes` or the end of `source`, and returns
    /// the total. The room grows in a few steps, so that a small file does not pay for a large chunk.
    pub(crate) fn read(
        &mut self,
        source: &mut impl Read,
        mut filled: usize,
        max_bytes: usize,
    ) -> io::Result<usize> {
        while filled < max_bytes {
            if filled == self.0.len() {
                let smaller = std::mem::take(self);
                let room_bytes = filled.saturating_mul(GROWTH).max(GRAIN_BYTES).min(max_bytes);
                self.room(room_bytes)?[..filled].copy_from_slice(smaller.first(filled));
            }
            let end = self.0.len().min(max_bytes);
            filled += fill(source, &mut self.0[filled..end])?;
            if filled < end {
                break;
            }
        }
        Ok(filled)
    }

    /// The start of the last room given out.
    pub(crate) fn first(&self, bytes: usize) -> &[u8] {
        &self.0[..bytes]
    }
}

/// Reads until `room` is full or `source` ends, and returns the count.
pub(crate) fn fill(source: &mut impl Read, room: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < room.len() {
        match source.read(&mut room[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}
