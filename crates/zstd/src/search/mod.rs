//! Finds the sequences of a block.
//!
//! | Levels | Parser | Finder |
//! | --- | --- | --- |
//! | below 0 | [`fast`] | one table of [`slots`] |
//! | 1 and 2 | [`dense`], or [`fast`] where matches are long | the same |
//! | 3 and 4 | [`dense`], or [`double`] where matches are long | two, for long and short keys |
//! | 5 to 12 | [`lazy`] | [`rows`] of slots |
//! | 13 to 22 | [`optimal`] | a binary tree |
//!
//! With a dictionary, [`records`] serves all levels up to 4. With `long`, [`long`] goes first, and the level's parser fills the gaps that it leaves.

pub(crate) mod attached;
mod dense;
mod double;
mod fast;
mod lazy;
mod long;
mod optimal;
mod parser;
mod path;
mod prices;
mod records;
mod rows;
mod slots;

use crate::bits::chunk;
use crate::kernel::{Kernel, VECTOR_BYTES};
use attached::Attached;
use bitio::cpu::cold_path;
pub(crate) use parser::Parser;

/// The shortest match that any parser but the optimal one takes.
const MIN_BYTES: usize = 4;

/// How many matches the choice between two parsers is made on.
const SAMPLE: usize = 32;
/// The mean length from which a parser that skips is faster than [`dense`]. Tuned as the levels are.
const LONG_MATCH_BYTES: u32 = 16;

/// A sequence: as found, its literal length, match length and offset.
pub(crate) type Slot = [u32; 3];

/// What a parser sees. Positions index `bytes`, and stay under 2^31.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    /// The frame so far, or at least its window, up to the end of what is to be parsed.
    pub bytes: &'a [u8],
    pub window_bytes: usize,
    /// What comes before `bytes`, while it is in reach.
    pub dictionary: Option<Attached<'a>>,
}

/// The sequences of a block so far.
pub(crate) struct Found<'a> {
    pub slots: &'a mut [Slot],
    pub count: usize,
    /// Where the last match ended.
    pub anchor: usize,
    /// The latest offsets, as far as the parser keeps track. They may be 0 or out of reach.
    pub repeats: [u32; 3],
}

impl Found<'_> {
    #[inline(always)]
    fn push(&mut self, start: usize, end: usize, offset: usize) {
        self.slots[self.count] =
            [(start - self.anchor) as u32, (end - start) as u32, offset as u32];
        (self.count, self.anchor) = (self.count + 1, end);
    }

    /// Lends `work` a copy that can live in registers, and two repeat offsets that are in reach of
    /// every position after the first.
    #[inline(always)]
    fn with_repeats<T>(
        &mut self,
        text: Text,
        work: impl FnOnce(&mut Found, &mut [usize; 2]) -> T,
    ) -> T {
        let mut repeats = [0, 1].map(|index| match self.repeats[index] as usize {
            offset if (1..=text.reach(self.anchor)).contains(&offset) => offset,
            _ => 1,
        });
        let mut copy = Found { slots: &mut *self.slots, ..*self };
        let result = work(&mut copy, &mut repeats);
        (self.count, self.anchor) = (copy.count, copy.anchor);
        self.repeats = [repeats[0] as u32, repeats[1] as u32, 0];
        result
    }

    /// Whether the latest [`SAMPLE`] matches are too long for [`dense`] to be the faster parser.
    #[inline(always)]
    fn has_long_matches(&self) -> bool {
        let lengths = self.slots[self.count - SAMPLE..self.count].iter().map(|slot| slot[1]);
        lengths.sum::<u32>() > LONG_MATCH_BYTES * SAMPLE as u32
    }
}

impl Text<'_> {
    /// The largest offset at `position`.
    #[inline(always)]
    fn reach(&self, position: usize) -> usize {
        match self.dictionary {
            Some(dictionary) => position + dictionary.bytes.len(),
            None => position.min(self.window_bytes),
        }
    }

    /// The length of the match at `position` with an `offset` that is in reach. One in the
    /// dictionary stops at its end.
    #[inline(always)]
    fn length(&self, kernel: impl Kernel, position: usize, offset: usize) -> usize {
        let (bytes, source) = self.source(position, offset);
        common_prefix(kernel, bytes, source, self.bytes, position)
    }

    /// The slice that holds the byte `offset` before `position`, and its place there.
    #[inline(always)]
    fn source(&self, position: usize, offset: usize) -> (&[u8], usize) {
        let source = position.wrapping_sub(offset);
        match self.dictionary {
            Some(Attached { bytes, .. }) => core::hint::select_unpredictable(
                offset > position,
                (bytes, source.wrapping_add(bytes.len())),
                (self.bytes, source),
            ),
            None => (self.bytes, source),
        }
    }

    /// Where the match at `position` starts, if it is taken back as far as `anchor` allows.
    #[inline(always)]
    fn extend_back(&self, position: usize, offset: usize, anchor: usize) -> usize {
        let (bytes, source) = self.source(position, offset);
        // Nearly always one word settles it, with no branch on how far.
        if let Some(a) = word(bytes, source.wrapping_sub(8))
            && let Some(b) = word(self.bytes, position.wrapping_sub(8))
            && a != b
        {
            return (position - (a ^ b).leading_zeros() as usize / 8).max(anchor);
        }
        cold_path();
        let pairs = bytes[..source].iter().rev().zip(self.bytes[anchor..position].iter().rev());
        position - pairs.take_while(|(a, b)| a == b).count()
    }
}

#[inline(always)]
fn word(bytes: &[u8], position: usize) -> Option<u64> {
    chunk(bytes, position).map(|word| u64::from_le_bytes(*word))
}

/// Whether the four bytes at `position` are the low ones of `word`.
#[inline(always)]
fn starts_with(bytes: &[u8], position: usize, word: u64) -> bool {
    chunk(bytes, position).is_some_and(|quad| u32::from_le_bytes(*quad) == word as u32)
}

/// How many bytes `a[from_a..]` and `b[from_b..]` share. A start outside its slice shares none.
#[inline(always)]
fn common_prefix(kernel: impl Kernel, a: &[u8], from_a: usize, b: &[u8], from_b: usize) -> usize {
    let mut length = 0;
    if let Some(first_a) = chunk(a, from_a)
        && let Some(first_b) = chunk(b, from_b)
    {
        length = kernel.common_prefix(first_a, first_b);
        if length < VECTOR_BYTES {
            return length;
        }
        while let Some(a) = chunk(a, from_a + length)
            && let Some(b) = chunk(b, from_b + length)
        {
            let count = kernel.common_prefix(a, b);
            length += count;
            if count < VECTOR_BYTES {
                return length;
            }
        }
    }
    cold_path();
    let a = a.get(from_a.wrapping_add(length)..).unwrap_or_default();
    length + bitio::lz::common_prefix(a, &b[from_b + length..])
}
