//! The decoder's dictionary, under its memory limit.

use super::packets::{OVERRUN_BYTES, Target};
use crate::DEFAULT_MAX_MEMORY_BYTES;
use bitio::{Error, lz::History, memory};

/// About how much is decoded before it is checked and delivered, while it is still in the cache.
const PIECE_BYTES: usize = 16 << 10;
/// The most output that one piece holds.
pub(crate) const MAX_PIECE_BYTES: usize = PIECE_BYTES + OVERRUN_BYTES;
/// Other decoders round a dictionary up to this size, and to a multiple of 16, and files rely on it.
const MIN_DICTIONARY_BYTES: u32 = 4096;

#[derive(Clone)]
pub(crate) struct Window {
    history: History,
    dictionary_bytes: u32,
    pub max_memory_bytes: usize,
    /// Output since the dictionary was emptied.
    filled_bytes: u64,
    /// The size of the latest piece.
    piece_bytes: usize,
}

impl Window {
    pub(super) fn new() -> Self {
        Self {
            history: History::default(),
            dictionary_bytes: 0,
            max_memory_bytes: DEFAULT_MAX_MEMORY_BYTES,
            filled_bytes: 0,
            piece_bytes: 0,
        }
    }

    /// Empties the dictionary, and gives it a size.
    pub(crate) fn start(&mut self, dictionary_bytes: u32) {
        self.dictionary_bytes = dictionary_bytes.max(MIN_DICTIONARY_BYTES).saturating_add(15) & !15;
        self.history.start(self.dictionary_bytes as usize, MAX_PIECE_BYTES, self.max_memory_bytes);
        (self.filled_bytes, self.piece_bytes) = (0, 0);
    }

    /// The latest output.
    pub(crate) fn piece(&self) -> &[u8] {
        self.history.latest(self.piece_bytes)
    }

    pub(crate) fn forget_piece(&mut self) {
        self.piece_bytes = 0;
    }

    /// Room for a piece of up to `wanted_bytes`. No piece starts past the memory limit, and none
    /// aims further past it than one byte, so the error comes at one place however input is split.
    pub(super) fn target(&mut self, wanted_bytes: u64) -> Result<Target<'_>, Error> {
        let (needed, limit) = (u64::from(self.dictionary_bytes), self.max_memory_bytes as u64);
        let mut goal_bytes = wanted_bytes.min(PIECE_BYTES as u64);
        if self.filled_bytes > limit {
            memory::check("the dictionary", needed, limit)?;
        } else if needed > limit {
            goal_bytes = goal_bytes.min(limit + 1 - self.filled_bytes);
        }
        let view = self.history.view(goal_bytes as usize + OVERRUN_BYTES)?;
        Ok(Target {
            goal: view.position + goal_bytes as usize,
            phase: (self.filled_bytes as usize).wrapping_sub(view.position) % 16,
            dictionary_bytes: self.dictionary_bytes,
            view,
        })
    }

    /// Takes the first `bytes` of the target as the latest piece.
    pub(super) fn advance(&mut self, bytes: usize) {
        self.history.advance(bytes);
        self.filled_bytes += bytes as u64;
        self.piece_bytes = bytes;
    }

    /// Makes a piece of a prefix of `raw`, and returns its size.
    pub(crate) fn store(&mut self, raw: &[u8]) -> Result<usize, Error> {
        let Target { view, goal, .. } = self.target(raw.len() as u64)?;
        let count = goal - view.position;
        view.bytes[view.position..goal].copy_from_slice(&raw[..count]);
        self.advance(count);
        Ok(count)
    }
}
