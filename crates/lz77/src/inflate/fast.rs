//! Decodes tokens by table. It raises no error: at anything wrong, and at a token that does not fit
//! a buffer, it stops, and the careful decoder takes one step.
//!
//! Nearly all the work is done in `rounds`, which need margins on both buffers and words that are
//! in the tables. Whatever stops them is taken here, a token at a time.

use super::blocks::{Block, Cursor, FastLoop};
use super::copy::{SLACK_BYTES, copy_match};
use super::rounds;
use super::tables::{Entry, Lookup, TABLE_SLOTS, Tables};
use crate::kernel::{Kernel, Portable};
use core::borrow::BorrowMut;

impl<S: BorrowMut<[u32; TABLE_SLOTS]>> FastLoop for Tables<S> {
    fn forget_codes(&mut self) {
        self.clear();
    }

    fn run(&mut self, block: &Block<'_>, cursor: &mut Cursor<'_>) -> bool {
        let first_bit = cursor.read_bits;
        let has_ended = bitio::dispatch!(
            |kernel| self
                .lookup(block, cursor.packed.len())
                .and_then(#[inline(always)] |lookup| cursor.decode(kernel, &lookup, block)),
            else Portable
        );
        self.used_bits += (cursor.read_bits - first_bit) as u64;
        has_ended.is_some()
    }
}

/// What a single step has read.
#[derive(PartialEq)]
enum Step {
    Token,
    EndOfBlock,
}

impl Cursor<'_> {
    /// Gives `Some` at the end of the block.
    #[inline(always)]
    fn decode(&mut self, kernel: impl Kernel, lookup: &Lookup, block: &Block) -> Option<()> {
        loop {
            rounds::run(kernel, self, lookup, block);
            if self.step(kernel, lookup, block)? == Step::EndOfBlock {
                return Some(());
            }
        }
    }

    /// At least 57 bits from `start_bits` on, with zeros for those past the end.
    #[inline(always)]
    fn peek(&self, start_bits: usize) -> u64 {
        let start = start_bits / 8;
        let word = match self.packed.last_chunk() {
            Some(_) if start + 8 <= self.packed.len() => {
                u64::from_le_bytes(super::copy::array_at(self.packed, start))
            }
            Some(&last) => {
                u64::from_le_bytes(last).unbounded_shr(8 * (start + 8 - self.packed.len()) as u32)
            }
            None => self.packed.iter().skip(start).rfold(0, |word, &b| word << 8 | u64::from(b)),
        };
        word >> (start_bits % 8)
    }

    /// Decodes one `first`, and its distance, with words of any length and no margins. If that is
    /// not valid or does not fit, it consumes nothing.
    #[inline(always)]
    fn step(&mut self, kernel: impl Kernel, lookup: &Lookup, block: &Block) -> Option<Step> {
        let (bits, end_bits) = (self.peek(self.read_bits), self.packed.len() * 8);
        let mut first = Entry(lookup.firsts[bits as usize & (lookup.firsts.len() - 1)]);
        if first.length_base() == Entry::UNKNOWN {
            let key = block.codes.litlen.decode(bits)?;
            first = Entry::litlen(key.symbol(), key.length());
        }
        let mut length = first.length_base() + first.extra(bits);
        let mut read_bits = self.read_bits + first.total_bits() as usize;
        let mut bits = bits >> first.total_bits();
        if first.literal_count() > 0 {
            *self.raw.get_mut(self.position)? = first.literal();
        }
        let target = self.position + first.literal_count();
        match first.length_base() {
            0 | Entry::END if read_bits > end_bits => return None,
            base @ (0 | Entry::END) => {
                (self.read_bits, self.position) = (read_bits, target);
                return Some(if base == 0 { Step::Token } else { Step::EndOfBlock });
            }
            Entry::LAST_LENGTH => {
                let span = block.dialect.last_length;
                length = usize::from(span.base) + bits as usize % (1 << span.extra_bits);
                read_bits += usize::from(span.extra_bits);
                bits = self.peek(read_bits);
            }
            Entry::UNKNOWN => return None,
            _ => {}
        }
        let slot = (bits as usize & lookup.second_mask) % lookup.distances.len();
        let mut second = Entry(lookup.distances[slot]);
        if second.distance_base() == 0 {
            let key = block.codes.distances.decode(bits)?;
            second = Entry::distance(key.symbol(), key.length(), block.dialect);
        }
        let distance = second.distance_base() + second.extra(bits);
        read_bits += second.total_bits() as usize;
        if distance == 0 || read_bits > end_bits || length > self.raw.len() - target {
            return None;
        }
        if distance > target {
            let source = block.past.stretch(distance - target)?.get(..length)?;
            self.raw[target..][..length].copy_from_slice(source);
        } else if target + length + SLACK_BYTES <= self.raw.len() {
            copy_match(kernel, self.raw, target, distance, length);
        } else {
            bitio::lz::copy_match(self.raw, target, distance, length);
        }
        (self.read_bits, self.position) = (read_bits, target + length);
        Some(Step::Token)
    }
}
