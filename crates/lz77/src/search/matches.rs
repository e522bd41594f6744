//! The matches at each position of a chunk.

use super::Token;
use crate::kernel::SHORT_LENGTHS;
use crate::symbols::MIN_MATCH_BYTES;
use alloc::vec::Vec;
use bitio::{Error, memory};

/// The average number of matches kept for a position, at most. Text has about three.
const MEAN_MATCHES: usize = 6;

/// How far above that average a stretch of a chunk's positions may go.
fn spare(chunk_bytes: usize) -> usize {
    chunk_bytes.min(1 << 16)
}

#[derive(Clone, Default)]
pub(crate) struct Matches {
    /// Those at position `p` are `starts[p]..starts[p + 1]`.
    starts: Vec<u32>,
    tokens: Vec<Token>,
    /// A row for each position, and one more. See [`Self::short`].
    symbols: Vec<u8>,
    spare: usize,
}

impl Matches {
    /// Those at `position`, by rising length and distance.
    #[inline(always)]
    pub(crate) fn at(&self, position: usize) -> &[Token] {
        &self.tokens[self.starts[position] as usize..self.starts[position + 1] as usize]
    }

    /// For each position and each of the shortest lengths, the distance symbol of the nearest match
    /// that long, or else [`Token::NO_DISTANCE`].
    #[inline(always)]
    pub(crate) fn short(&self) -> &[[u8; SHORT_LENGTHS]] {
        self.symbols.as_chunks().0
    }

    /// Makes room for a chunk of `size_bytes`.
    pub(super) fn start(&mut self, size_bytes: usize) -> Result<(), Error> {
        self.tokens.clear();
        memory::reserve_exact(&mut self.tokens, size_bytes * MEAN_MATCHES + spare(size_bytes))?;
        self.starts.clear();
        memory::reserve_exact(&mut self.starts, size_bytes + 1)?;
        self.starts.push(0);
        self.spare = spare(size_bytes);
        memory::scratch(&mut self.symbols, (size_bytes + 1) * SHORT_LENGTHS).map(drop)
    }

    /// Adds the next position's matches: the longest of them, if room is short.
    #[inline(always)]
    pub(super) fn push(&mut self, found: &[Token]) {
        let position = self.starts.len() - 1;
        let room = (position + 1) * MEAN_MATCHES + self.spare - self.tokens.len();
        // Each match fills the row from the first length that the one before it lacks.
        let row = &mut self.symbols[position * SHORT_LENGTHS..][..2 * SHORT_LENGTHS];
        let mut column = 0;
        for &token in &found[found.len().saturating_sub(room)..] {
            self.tokens.push(token);
            row[column..][..SHORT_LENGTHS].fill(token.distance_symbol() as u8);
            column = (token.length() + 1 - MIN_MATCH_BYTES).min(SHORT_LENGTHS);
        }
        row[column..][..SHORT_LENGTHS].fill(Token::NO_DISTANCE);
        self.starts.push(self.tokens.len() as u32);
    }
}
