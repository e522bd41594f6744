//! Chunk-sized memory, and filling it.

use bitio::{Error, memory};
use std::io::{self, Read};

/// Bytes that are reused from chunk to chunk.
#[derive(Debug, Default)]
pub(super) struct Buffer(Vec<u8>);

impl Buffer {
    /// Exactly `bytes` of room, of any content.
    ///
    /// Large room comes zeroed from the system, so a page costs nothing until it is written, and a
    /// false length in a record uses no memory.
    pub(super) fn room(&mut self, bytes: usize) -> Result<&mut [u8], Error> {
        if self.0.len() < bytes {
            memory::scratch(&mut self.0, bytes.next_power_of_two())?;
        }
        Ok(&mut self.0[..bytes])
    }

    /// Reads `max_bytes`, or up to the end of `source`, and returns the count. The room grows in a
    /// few steps, so that a small file does not pay for a large chunk size.
    pub(super) fn read(&mut self, source: &mut impl Read, max_bytes: usize) -> io::Result<usize> {
        let mut room_bytes = self.0.len().max(64 << 10).min(max_bytes);
        let mut filled = fill(source, self.room(room_bytes)?)?;
        while filled == room_bytes && filled < max_bytes {
            room_bytes = filled.saturating_mul(32).min(max_bytes);
            let smaller = std::mem::take(self);
            let (start, rest) = self.room(room_bytes)?.split_at_mut(filled);
            start.copy_from_slice(smaller.first(filled));
            filled += fill(source, rest)?;
        }
        Ok(filled)
    }

    /// The start of the last room given out.
    pub(super) fn first(&self, bytes: usize) -> &[u8] {
        &self.0[..bytes]
    }
}

/// Reads until `room` is full or `source` ends, and returns the count.
pub(super) fn fill(source: &mut impl Read, room: &mut [u8]) -> io::Result<usize> {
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
