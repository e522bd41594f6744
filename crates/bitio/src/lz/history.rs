//! A decoder's window, which grows with its output.
//!
//! Output is written in pieces, each in one stretch of a buffer. The buffer grows until it holds the
//! window and two pieces. When the next piece would not fit, writing starts again at the front, and
//! the last lap's bytes beyond the piece are the older part of the window:
//!
//! ```text
//! |-- this lap --|-- room --|-- older --|..|
//! 0           position               lap_end
//! ```
//!
//! A lap ends only past `window + piece`, so `older` and this lap always cover the window. Nothing
//! is ever moved.

use crate::{Error, memory};
use alloc::vec::Vec;

/// A buffer up to this size is taken whole once an eighth of it is needed, so that the old and the
/// new memory together are little more than the new. Systems grow larger ones without a copy.
const MAX_LEAP_BYTES: usize = 32 << 20;

/// The output that matches may still refer to. A declared window costs nothing until it is filled.
#[derive(Clone, Debug, Default)]
pub struct History {
    bytes: Vec<u8>,
    position: usize,
    /// Where the last lap ended, or 0 in the first.
    lap_end: usize,
    window_bytes: usize,
    max_room_bytes: usize,
    max_memory_bytes: usize,
}

/// Where to decode a piece: `older`, and then `bytes[..position]`, are the output so far.
#[derive(Debug)]
pub struct View<'a> {
    /// The output before `bytes`. It is empty until the window has been filled, so a decoder may
    /// put a dictionary in its place.
    pub older: &'a [u8],
    /// The latest output, and then the room.
    pub bytes: &'a mut [u8],
    /// Where the room starts.
    pub position: usize,
}

impl History {
    /// Forgets all output, and keeps the allocation. The next stream refers back at most
    /// `window_bytes` and asks for at most `max_room_bytes` at a time. It is refused once the part
    /// of its window that it has filled passes `max_memory_bytes`.
    pub fn start(&mut self, window_bytes: usize, max_room_bytes: usize, max_memory_bytes: usize) {
        let bytes = core::mem::take(&mut self.bytes);
        *self = Self { bytes, window_bytes, max_room_bytes, max_memory_bytes, ..Self::default() };
    }

    /// Whether there has been no output.
    pub fn is_empty(&self) -> bool {
        self.position == 0 && self.lap_end == 0
    }

    /// Exactly `room_bytes` of room, with any content, after the output so far. Write there, then
    /// [`advance`](Self::advance).
    ///
    /// # Errors
    /// If the window has passed the limit, or there is no memory.
    pub fn view(&mut self, room_bytes: usize) -> Result<View<'_>, Error> {
        assert!(room_bytes <= self.max_room_bytes, "more room than `start` was told of");
        if self.position > self.max_memory_bytes {
            memory::check("the window", self.window_bytes as u64, self.max_memory_bytes as u64)?;
        }
        let lap_bytes = self.window_bytes.saturating_add(2 * self.max_room_bytes);
        if self.position + room_bytes > lap_bytes {
            (self.lap_end, self.position) = (self.position, 0);
        }
        let end = self.position + room_bytes;
        if end > self.bytes.len() {
            let most = lap_bytes.min(self.max_memory_bytes.saturating_add(self.max_room_bytes));
            let is_last = most <= MAX_LEAP_BYTES && end > most / 8;
            let size = if is_last { most } else { end.next_power_of_two().min(most) };
            let additional = size.max(end) - self.bytes.len();
            memory::reserve_exact(&mut self.bytes, additional)?;
            self.bytes.resize(end, 0);
        }
        // Room may be used as scratch, so whatever any piece can have reached is no longer output.
        let stale_bytes = self.max_room_bytes - room_bytes;
        let (bytes, rest) = self.bytes.split_at_mut(end);
        let older = rest.get(stale_bytes..self.lap_end.saturating_sub(end)).unwrap_or_default();
        Ok(View { older, bytes, position: self.position })
    }

    /// Takes the first `bytes` of the room as output.
    ///
    /// # Panics
    /// If that much room was not asked for.
    pub fn advance(&mut self, bytes: usize) {
        assert!(bytes <= self.bytes.len() - self.position, "advanced past the room");
        self.position += bytes;
    }

    /// The last `bytes` of output, which must lie within the last piece.
    pub fn latest(&self, bytes: usize) -> &[u8] {
        &self.bytes[self.position - bytes..self.position]
    }

    /// Adds output that was written elsewhere. Only its last window is copied.
    pub fn extend(&mut self, output: &[u8]) -> Result<(), Error> {
        let output = &output[output.len().saturating_sub(self.window_bytes)..];
        for piece in output.chunks(self.max_room_bytes.max(1)) {
            let view = self.view(piece.len())?;
            view.bytes[view.position..].copy_from_slice(piece);
            self.advance(piece.len());
        }
        Ok(())
    }
}

impl View<'_> {
    /// As [`copy_match`](super::copy_match), for a match that may start in `older`.
    ///
    /// # Panics
    /// If the match starts before `older`, or does not fit.
    #[inline]
    pub fn copy_match(&mut self, position: usize, distance: usize, length: usize) {
        let source = &self.older[self.older.len() - distance.saturating_sub(position)..];
        let count = source.len().min(length);
        self.bytes[position..][..count].copy_from_slice(&source[..count]);
        if count < length {
            super::copy_match(self.bytes, position + count, distance, length - count);
        }
    }
}
