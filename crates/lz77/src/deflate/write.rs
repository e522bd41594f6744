//! Writes blocks, each as whichever of the three types is smallest.

use super::codes::{Codes, FIXED_CODES};
use super::header::Header;
use super::histogram::Histogram;
use super::words::{FIXED_WORDS, Words};
use crate::kernel::Portable;
use crate::search::Token;
use crate::symbols::{DYNAMIC, END_OF_BLOCK, FIXED, STORED};
use bitio::{BitWriter, Carry, Lsb, SliceSink, dispatch};

pub(super) type Bits<'a> = BitWriter<SliceSink<'a>, Lsb>;

const MAX_STORED_BYTES: usize = u16::MAX as usize;
/// A stored block's type, padding and two sizes.
const STORED_HEADER_BYTES: usize = 5;

/// What `raw_bytes` take as stored blocks.
pub(super) fn stored_bytes(raw_bytes: usize) -> usize {
    raw_bytes + STORED_HEADER_BYTES * raw_bytes.div_ceil(MAX_STORED_BYTES).max(1)
}

/// Where a block stands in its stream.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Inner,
    Last,
}

/// Fills a buffer with blocks. Each method gives `None` if the buffer is too small.
pub(super) struct Writer<'a> {
    pub room: &'a mut [u8],
    pub written_bytes: usize,
    /// The bits after the last whole byte.
    pub carry: Carry,
}

impl Writer<'_> {
    /// Writes a block of `raw`, which `tokens` stand for and `counts` count. `codes` are those
    /// that it would have as a dynamic block.
    pub(super) fn block(
        &mut self,
        raw: &[u8],
        tokens: &[Token],
        counts: &Histogram,
        codes: &Codes,
        position: Position,
    ) -> Option<()> {
        let header = Header::new(codes);
        let dynamic_bits = header.bits() + codes.word_bits(counts, codes);
        let fixed_bits = codes.word_bits(counts, &FIXED_CODES);
        let size_bytes = (dynamic_bits.min(fixed_bits) + counts.extra_bits()) as usize / 8;
        if size_bytes + 1 >= stored_bytes(raw.len()) {
            return self.stored(raw, position);
        }
        if fixed_bits <= dynamic_bits {
            return self.frame(
                FIXED,
                position,
                |bits| dispatch!(|_| FIXED_WORDS.write(tokens, bits), else Portable),
            );
        }
        self.frame(DYNAMIC, position, |mut bits| {
            dispatch!(
                |_| {
                    header.write(&mut bits);
                    Words::new(codes).write(tokens, bits)
                },
                else Portable
            )
        })
    }

    /// Writes `raw` as stored blocks: one, if it is empty.
    pub(super) fn stored(&mut self, mut raw: &[u8], position: Position) -> Option<()> {
        loop {
            let (piece, rest) = raw.split_at(raw.len().min(MAX_STORED_BYTES));
            let position = if rest.is_empty() { position } else { Position::Inner };
            self.frame(STORED, position, |mut bits| {
                bits.pad();
                bits.put(piece.len() as u64, 16);
                bits.put((!(piece.len() as u16)).into(), 16);
                bits
            })?;
            self.room[self.written_bytes..].get_mut(..piece.len())?.copy_from_slice(piece);
            self.written_bytes += piece.len();
            if rest.is_empty() {
                return Some(());
            }
            raw = rest;
        }
    }

    /// Writes an empty fixed block. Its ten bits push all earlier ones into whole bytes.
    pub(super) fn empty_fixed(&mut self) -> Option<()> {
        self.frame(FIXED, Position::Inner, |mut bits| {
            bits.put(0, FIXED_CODES.litlen.lengths[END_OF_BLOCK].into());
            bits
        })
    }

    /// Writes a block's first three bits, and then its `body`.
    fn frame(
        &mut self,
        kind: u64,
        position: Position,
        body: impl FnOnce(Bits<'_>) -> Bits<'_>,
    ) -> Option<()> {
        let mut bits = Bits::resume(self.carry, &mut self.room[self.written_bytes..], Lsb);
        bits.put(kind << 1 | u64::from(position == Position::Last), 3);
        bits.spill();
        let mut bits = body(bits);
        if position == Position::Last {
            bits.pad();
        }
        let (written_bytes, carry) = bits.suspend()?;
        (self.written_bytes, self.carry) = (self.written_bytes + written_bytes, carry);
        Some(())
    }
}
