//! The encoder's copy of its input.
//!
//! Input is gathered into chunks, and each chunk is searched in segments. A segment lies between
//! two lines of a grid of windows, and is seen through a *view* of two windows that ends at the
//! second line. So all that its matches can reach is in the view, and a position is a `u16`:
//!
//! ```text
//! 0                 window       start      stop = 2 * window       end
//! |------ history ------|-- done --|- segment -|- rest of the chunk -| zeros
//! ```
//!
//! Chunks and grid count from the start of the stream, so the output does not depend on how the
//! input was split. Position 0 is never in reach, and stands for "none": a stream starts at 1.

use crate::kernel::{Kernel, PREFIX_BYTES};
use crate::symbols::{MAX_MATCH_BYTES, WINDOW_BYTES};
use alloc::vec::Vec;
use bitio::{Error, Input};

/// The largest view.
pub(super) const VIEW_BYTES: usize = 2 * WINDOW_BYTES;
/// How far past a position a search may read.
const REACH_BYTES: usize = MAX_MATCH_BYTES + 2 * PREFIX_BYTES;
/// From this size a segment is worth cutting into lanes, which need tables of the full size. On
/// 4 KiB pieces of the Calgary corpus, a walk is the faster.
const LARGE_SEGMENT_BYTES: usize = 12 << 10;

const _: () = assert!(LARGE_SEGMENT_BYTES > WINDOW_BYTES / 4, "a large segment has a whole view");
const _: () = assert!(VIEW_BYTES - 1 <= u16::MAX as usize);
const _: () = assert!(MAX_MATCH_BYTES < 1 << crate::MIN_WINDOW_BITS, "no match passes a segment");

/// The room to make for the first `positions` of a view. It doubles while it is small, and then
/// takes the whole view at once, so that a large table is never held twice while it grows.
fn view_room(positions: usize, window_bytes: usize) -> usize {
    if positions > window_bytes / 4 { 2 * window_bytes } else { positions.next_power_of_two() }
}

#[derive(Clone)]
pub(crate) struct Window {
    /// It starts where the view of `start` does, and grows with the input.
    bytes: Vec<u8>,
    /// `start..end` is not yet parsed.
    start: usize,
    end: usize,
    /// How many windows have been dropped from the front.
    laps: u64,
    window_bytes: usize,
    /// The most input that is parsed at a time. No match and no block crosses a chunk's end.
    chunk_bytes: usize,
}

/// Up to a window to parse. Positions count from the start of its view.
#[derive(Clone, Copy)]
pub(super) struct Segment<'a> {
    pub bytes: &'a [u8],
    /// Tokens start in `start..stop`.
    pub start: usize,
    pub stop: usize,
    /// Matches may run on to here. Zeros follow.
    pub end: usize,
    pub window_bytes: usize,
    /// How many times the view has moved on by a window.
    pub laps: u64,
}

impl Window {
    pub(crate) const fn new(window_bytes: usize, chunk_bytes: usize) -> Self {
        Self { bytes: Vec::new(), start: 1, end: 1, laps: 0, window_bytes, chunk_bytes }
    }

    pub(crate) fn reset(&mut self) {
        (self.start, self.end, self.laps) = (1, 1, 0);
        // No match copies it, but the lanes compare it to break a tie.
        self.bytes.iter_mut().take(1).for_each(|byte| *byte = 0);
    }

    /// Takes input until the chunk is full.
    pub(crate) fn fill(&mut self, input: &mut Input<'_>) -> Result<(), Error> {
        let piece = input.take(self.start + self.chunk_bytes - self.end);
        self.extend(piece.len())?.copy_from_slice(piece);
        Ok(())
    }

    /// Puts `history` before a stream that has at most a window so far.
    pub(crate) fn prepend(&mut self, history: &[u8]) -> Result<(), Error> {
        let history = &history[history.len().saturating_sub(self.window_bytes - 1)..];
        let end = self.end;
        self.extend(history.len())?;
        self.bytes.copy_within(1..end, 1 + history.len());
        self.bytes[1..][..history.len()].copy_from_slice(history);
        self.start += history.len();
        Ok(())
    }

    /// Moves the end on, and gives the new bytes to fill.
    fn extend(&mut self, more_bytes: usize) -> Result<&mut [u8], Error> {
        let (old_end, end) = (self.end, self.end + more_bytes);
        let size_bytes =
            if self.window_bytes == WINDOW_BYTES && end - self.start >= LARGE_SEGMENT_BYTES {
                end.next_multiple_of(WINDOW_BYTES).max(self.kept_bytes())
            } else if end > self.kept_bytes() {
                2 * self.window_bytes + (end - 2 * self.window_bytes).next_power_of_two()
            } else if view_room(end, self.window_bytes) == 2 * self.window_bytes {
                self.kept_bytes()
            } else {
                view_room(end, self.window_bytes)
            };
        super::grow(&mut self.bytes, size_bytes + REACH_BYTES)?;
        self.bytes[end..][..REACH_BYTES].fill(0);
        self.end = end;
        Ok(&mut self.bytes[old_end..end])
    }

    /// The bytes not yet parsed.
    pub(crate) fn pending(&self) -> &[u8] {
        self.bytes.get(self.start..self.end).unwrap_or_default()
    }

    /// Whether the whole stream so far is less than both the window and `size_bytes`.
    pub(crate) fn is_within(&self, size_bytes: usize) -> bool {
        self.laps == 0 && self.end <= self.window_bytes.min(size_bytes + 1)
    }

    /// Marks the pending bytes as parsed, and drops the windows that are out of reach.
    pub(crate) fn consume(&mut self) {
        let laps = self.laps_to(self.end);
        if laps > 0 {
            self.bytes.copy_within(laps * self.window_bytes..self.end, 0);
        }
        (self.laps, self.end) = (self.laps + laps as u64, self.end - laps * self.window_bytes);
        self.start = self.end;
    }

    /// The view, and room for a short message to run past its end.
    fn kept_bytes(&self) -> usize {
        2 * self.window_bytes + self.window_bytes / 8
    }

    /// Frees the room that long chunks took. Nothing may be pending.
    pub(crate) fn trim(&mut self) {
        self.bytes.truncate(self.kept_bytes() + REACH_BYTES);
        self.bytes.shrink_to_fit();
    }

    /// Where the view of `position` starts, in windows.
    fn laps_to(&self, position: usize) -> usize {
        (position >> self.window_bytes.trailing_zeros()).saturating_sub(1)
    }

    /// The pending bytes, a segment at a time.
    pub(super) fn segments(&self) -> impl Iterator<Item = Segment<'_>> {
        let (mut start, window_bytes) = (self.start, self.window_bytes);
        core::iter::from_fn(move || {
            let laps = self.laps_to(start);
            let (base, stop) =
                (laps * window_bytes, self.end.min((start | (window_bytes - 1)) + 1));
            let segment = Segment {
                bytes: self.bytes.get(base..).filter(|_| start < self.end)?,
                start: start - base,
                stop: stop - base,
                end: self.end - base,
                window_bytes,
                laps: self.laps + laps as u64,
            };
            start = stop;
            Some(segment)
        })
    }
}

impl Segment<'_> {
    /// Whether it has the full window and is long. [`whole`](Self::whole) then succeeds.
    pub(super) fn is_large(&self) -> bool {
        self.window_bytes == WINDOW_BYTES && self.stop - self.start >= LARGE_SEGMENT_BYTES
    }

    /// How many positions a table must have room for.
    pub(super) fn table_positions(&self) -> usize {
        view_room(self.stop, self.window_bytes)
    }

    /// The same, but the compiler knows that no `u16` position can pass its bytes.
    #[inline(always)]
    pub(super) fn whole(&self) -> Option<Self> {
        Some(Self { bytes: self.bytes.get(..VIEW_BYTES + REACH_BYTES)?, ..*self })
    }

    /// The last position that is out of reach from `here`.
    #[inline(always)]
    pub(super) fn floor(&self, here: u16) -> u16 {
        here.saturating_sub(self.window_bytes as u16)
    }

    /// The bytes from `position`, the first lowest.
    #[inline(always)]
    pub(super) fn word(&self, position: usize) -> u64 {
        u64::from_le_bytes(*self.array(position))
    }

    #[inline(always)]
    pub(super) fn array<const N: usize>(&self, position: usize) -> &[u8; N] {
        self.bytes[position..position + N].first_chunk().expect("the range has N bytes")
    }

    /// The longest that a match at `position` may be.
    #[inline(always)]
    pub(super) fn max_length(&self, position: usize) -> usize {
        MAX_MATCH_BYTES.min(self.end - position)
    }

    /// How many bytes agree at two positions, given that `known` do. It may pass `max_length`.
    #[inline(always)]
    pub(super) fn agreement(&self, kernel: impl Kernel, a: u16, b: u16, known: usize) -> usize {
        self.agreement_with(kernel, a, self, b, known)
    }

    /// The same, for a position `b` of `other`.
    #[inline(always)]
    pub(super) fn agreement_with(
        &self,
        kernel: impl Kernel,
        a: u16,
        other: &Segment,
        b: u16,
        known: usize,
    ) -> usize {
        let mut length = known;
        while length < MAX_MATCH_BYTES {
            let (a, b) = (usize::from(a) + length, usize::from(b) + length);
            let more = kernel.common_prefix(self.array(a), other.array(b));
            if more < PREFIX_BYTES {
                return length + more;
            }
            length += PREFIX_BYTES;
        }
        length
    }
}
