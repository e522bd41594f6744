//! What Shrink and Implode share: fields from the low bit, and output a phrase at a time.

use crate::source::{Packed, Raw, next_byte};
use std::collections::VecDeque;
use std::io::{self, Read};

pub(super) struct Bits<'a> {
    packed: Packed<'a>,
    held: u32,
    held_bits: u32,
}

impl<'a> Bits<'a> {
    pub(super) fn new(packed: Packed<'a>) -> Self {
        Self { packed, held: 0, held_bits: 0 }
    }

    pub(super) fn read(&mut self, bits: u32) -> io::Result<usize> {
        debug_assert!(bits <= 16);
        while self.held_bits < bits {
            self.held |= u32::from(next_byte(&mut self.packed)?) << self.held_bits;
            self.held_bits += 8;
        }
        let field = self.held & ((1 << bits) - 1);
        (self.held, self.held_bits) = (self.held >> bits, self.held_bits - bits);
        Ok(field as usize)
    }
}

/// The stream of what `next_phrase` puts in an empty queue. Neither method marks its end, so it is
/// called until there are `raw_bytes`.
pub(super) fn phrases<'a>(
    raw_bytes: u64,
    next_phrase: impl FnMut(&mut VecDeque<u8>) -> io::Result<()> + 'a,
) -> Raw<'a> {
    Box::new(Phrases { next_phrase, phrase: VecDeque::new(), left_bytes: raw_bytes })
}

struct Phrases<F> {
    next_phrase: F,
    phrase: VecDeque<u8>,
    left_bytes: u64,
}

impl<F: FnMut(&mut VecDeque<u8>) -> io::Result<()>> Read for Phrases<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for (count, slot) in buffer.iter_mut().enumerate() {
            if self.phrase.is_empty() && self.left_bytes > 0 {
                (self.next_phrase)(&mut self.phrase)?;
                self.left_bytes = self.left_bytes.saturating_sub(self.phrase.len() as u64);
            }
            let Some(byte) = self.phrase.pop_front() else { return Ok(count) };
            *slot = byte;
        }
        Ok(buffer.len())
    }
}
