//! The table that decodes up to three words in one look-up.

use crate::lengths::{Code, MAX_BITS};
use alloc::boxed::Box;
use bitio::{Error, memory};

pub(super) const ENTRIES: usize = 1 << MAX_BITS;
/// The most bytes that an entry decodes.
pub(super) const ENTRY_SYMBOLS: usize = 3;
/// Where an entry holds the number of its bytes.
const COUNT_SHIFT: u32 = 30;
const BITS_SHIFT: u32 = 24;
const _: () =
    assert!(8 * ENTRY_SYMBOLS as u32 <= BITS_SHIFT && MAX_BITS < 1 << (COUNT_SHIFT - BITS_SHIFT));

/// What each string of [`MAX_BITS`] starts with.
#[derive(Clone)]
pub(super) struct Table {
    /// From the low end: three decoded bytes, 6 bits for their total length and 2 for their number.
    /// No field can carry, so joining words is adding their entries.
    pub(super) entries: [u32; ENTRIES],
    /// Each entry's total length again, since the next look-up waits for it and a load is quicker
    /// than a load and a shift.
    pub(super) entry_bits: [u8; ENTRIES],
    /// And its number of bytes, since a processor can load more often than it can shift.
    pub(super) counts: [Count; ENTRIES],
    /// At `2^n..2^(n + 1)`: the second and third words that each string of `n` bits holds.
    seconds: Box<[u32; ENTRIES]>,
    /// Likewise, the third word alone.
    thirds: Box<[u32; ENTRIES / 2]>,
}

/// How many bytes an entry decodes. The type tells the compiler that they are few.
#[derive(Clone, Copy)]
pub(super) enum Count {
    One = 1,
    Two,
    Three,
}
const _: () = assert!(Count::Three as usize == ENTRY_SYMBOLS);

impl Table {
    /// Not inlined, so that the table is on the stack only while this runs.
    #[inline(never)]
    pub(super) fn boxed() -> Result<Box<Self>, Error> {
        let (seconds, thirds) = (memory::zeroed_array()?, memory::zeroed_array()?);
        Ok(Box::new(Self {
            entries: [0; _],
            entry_bits: [0; _],
            counts: [Count::One; _],
            seconds,
            thirds,
        }))
    }

    #[inline(always)]
    pub(super) fn build(&mut self, code: &Code) {
        let min_bits = (1..MAX_BITS).find(|&bits| !code.with_length(bits).is_empty());
        let min_bits = min_bits.unwrap_or(MAX_BITS);
        for bits in 0..=MAX_BITS.saturating_sub(2 * min_bits) {
            fill(&mut self.thirds[1 << bits..2 << bits], code, 2, &[0; ENTRIES / 4]);
        }
        for bits in 0..=MAX_BITS - min_bits {
            fill(&mut self.seconds[1 << bits..2 << bits], code, 1, &self.thirds[..]);
        }
        fill(&mut self.entries, code, 0, &self.seconds[..]);
        for (bits, entry) in self.entry_bits.iter_mut().zip(&self.entries) {
            *bits = (entry >> BITS_SHIFT) as u8 % 64;
        }
        for (count, entry) in self.counts.iter_mut().zip(&self.entries) {
            *count = match entry >> COUNT_SHIFT {
                0 | 1 => Count::One,
                2 => Count::Two,
                _ => Count::Three,
            };
        }
    }
}

/// Sets each of `entries` to the word that its index starts with, as byte number `place`, and what
/// `later` has for the bits after that word. Canonical words ascend, and so do their spans.
fn fill(mut entries: &mut [u32], code: &Code, place: u32, later: &[u32]) {
    let index_bits = entries.len().ilog2() as usize;
    for bits in 1..=index_bits {
        let (span, bytes) = (1 << (index_bits - bits), code.with_length(bits));
        let (these, rest) = entries.split_at_mut(span * bytes.len());
        let word = |byte: u8| {
            u32::from(byte) << (8 * place) | (bits as u32) << BITS_SHIFT | 1 << COUNT_SHIFT
        };
        let (words, later) = (bytes.iter().map(|&byte| word(byte)), &later[span..2 * span]);
        match span {
            1 => spread::<1>(these, words, later),
            2 => spread::<2>(these, words, later),
            4 => spread::<4>(these, words, later),
            8 => spread::<8>(these, words, later),
            _ => spread::<16>(these, words, later),
        }
        entries = rest;
    }
    entries.fill(0);
}

/// Sets `entries` to each of `words` plus each of `later`, `N` at a time.
#[inline(always)]
fn spread<const N: usize>(entries: &mut [u32], words: impl Iterator<Item = u32>, later: &[u32]) {
    let later = later.as_chunks::<N>().0;
    let mut entries = entries.as_chunks_mut::<N>().0.iter_mut();
    for word in words {
        for (from, to) in later.iter().zip(&mut entries) {
            *to = from.map(|entry| word + entry);
        }
    }
}
