//! How the scalar decoders read a block's words.
//!
//! A refill gives the next 56 bits at least, then a marker bit and zeros. The marker moves up as
//! bits are shifted out, so no look-up has to count what it consumes: the zeros below it do.

use crate::lengths::MAX_BITS;

/// A block's words, and then zeros.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    bytes: &'a [u8],
    /// The last eight bytes, or all if they are fewer.
    last: u64,
}

impl<'a> Source<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        let last = match bytes.last_chunk() {
            Some(&last) => u64::from_be_bytes(last),
            None => bytes.iter().fold(0, |last, &byte| last << 8 | u64::from(byte)),
        };
        Self { bytes, last }
    }

    #[inline(always)]
    pub(super) fn refill(self, read_bits: usize) -> u64 {
        let start = read_bits / 8;
        let word = match self.bytes.get(start..start + 8) {
            Some(word) => u64::from_be_bytes(word.as_chunks().0[0]),
            None => {
                bitio::cpu::cold_path();
                self.last.unbounded_shl(8 * (start + 8 - self.bytes.len()) as u32)
            }
        };
        marked(word, read_bits)
    }
}

/// The refill at `read_bits`, if `word` is the eight bytes from the one that they end in.
#[inline(always)]
pub(super) fn marked(word: u64, read_bits: usize) -> u64 {
    (word | 1) << (read_bits % 8)
}

/// What `buffer` looks up in a table.
#[inline(always)]
pub(super) fn index(buffer: u64) -> usize {
    (buffer >> (64 - MAX_BITS)) as usize
}

/// Where a stream has got to, if it has `buffer` left of its refill at `read_bits`.
#[inline(always)]
pub(super) fn advance(read_bits: usize, buffer: u64) -> usize {
    read_bits / 8 * 8 + buffer.trailing_zeros() as usize
}
