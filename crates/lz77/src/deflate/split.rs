//! Divides tokens into blocks, so that each has codes that suit it.
//!
//! The tokens are cut into small pieces. Then the two neighbours that gain most by sharing a header
//! are merged, again and again, until no merge gains.

use super::histogram::Histogram;
use crate::kernel::Portable;
use crate::search::Token;
use alloc::vec::Vec;
use bitio::{Error, dispatch, memory};

#[derive(Clone, Default)]
pub(super) struct Splitter {
    counts: Vec<Histogram>,
    blocks: Vec<Block>,
}

#[derive(Clone, Copy)]
struct Block {
    /// Where its counts are.
    index: usize,
    bits: f32,
    /// The bits saved by merging it with the next.
    gain_bits: f32,
}

impl Splitter {
    /// Chooses blocks for `tokens`, each a whole number of pieces. There is always at least one.
    pub(super) fn split(&mut self, tokens: &[Token], piece_tokens: usize) -> Result<(), Error> {
        let pieces = tokens.len().div_ceil(piece_tokens).max(1);
        self.counts.clear();
        self.blocks.clear();
        memory::reserve_exact(&mut self.counts, pieces)?;
        memory::reserve_exact(&mut self.blocks, pieces)?;
        dispatch!(|_| self.split_by(tokens, piece_tokens, pieces), else Portable);
        Ok(())
    }

    /// Takes the blocks as they are given, which are no more than it last chose.
    pub(super) fn set(&mut self, blocks: &[Histogram]) {
        self.counts.clear();
        self.counts.extend_from_slice(blocks);
        self.blocks.clear();
        self.blocks.extend((0..blocks.len()).map(|index| Block {
            index,
            bits: 0.0,
            gain_bits: 0.0,
        }));
    }

    /// Each block of the tokens that were split.
    pub(super) fn blocks<'a>(
        &'a self,
        mut tokens: &'a [Token],
    ) -> impl Iterator<Item = (&'a [Token], &'a Histogram)> {
        self.blocks.iter().map(move |block| {
            let counts = &self.counts[block.index];
            let (own, rest) = tokens.split_at(counts.tokens());
            tokens = rest;
            (own, counts)
        })
    }

    #[inline(always)]
    fn split_by(&mut self, tokens: &[Token], piece_tokens: usize, pieces: usize) {
        for index in 0..pieces {
            let piece = &tokens[index * piece_tokens..];
            self.counts.push(Histogram::of(&piece[..piece.len().min(piece_tokens)]));
            let bits = if pieces > 1 { self.counts[index].estimate_bits() } else { 0.0 };
            self.blocks.push(Block { index, bits, gain_bits: f32::MIN });
        }
        let mut stale = 0..pieces;
        loop {
            for place in stale {
                self.weigh(place);
            }
            let mut place = 0;
            for (other, block) in self.blocks.iter().enumerate() {
                if block.gain_bits > self.blocks[place].gain_bits {
                    place = other;
                }
            }
            if self.blocks[place].gain_bits < 0.0 {
                return;
            }
            let next = self.blocks.remove(place + 1);
            let block = &mut self.blocks[place];
            self.counts[block.index] = self.counts[block.index].plus(&self.counts[next.index]);
            block.bits += next.bits - block.gain_bits;
            stale = place.saturating_sub(1)..place + 1;
        }
    }

    /// Sets the gain of the block at `place`.
    #[inline(always)]
    fn weigh(&mut self, place: usize) {
        let block = self.blocks[place];
        self.blocks[place].gain_bits = match self.blocks.get(place + 1) {
            Some(next) => {
                let merged = self.counts[block.index].plus(&self.counts[next.index]);
                block.bits + next.bits - merged.estimate_bits()
            }
            None => f32::MIN,
        };
    }
}
