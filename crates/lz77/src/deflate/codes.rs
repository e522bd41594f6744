//! Chooses a block's code lengths, and gives the words that go with them.
//!
//! A small block uses few of its symbols, and its time goes on setting up codes. So the symbols
//! that have a word are listed once, and all later work is on that list.

use super::header::Header;
use super::histogram::Histogram;
use crate::symbols::{
    DISTANCE_SLOTS, END_OF_BLOCK, FIXED_LENGTHS, LITLEN_SLOTS, MAX_CODE_BITS, reverse,
};
use bitio::prefix;

/// A canonical prefix code over `N` symbols.
#[derive(Clone)]
pub(super) struct Code<const N: usize> {
    pub lengths: [u8; N],
    /// The symbols that have a word, in order.
    symbols: [u16; N],
    count: usize,
}

impl<const N: usize> Code<N> {
    /// The code that makes the symbols shortest. It has at least two words, since some decoders
    /// refuse one that is not complete.
    pub(super) fn of(counts: &[u32; N], max_bits: u32) -> Self {
        let (mut code, mut weights) = (Self { lengths: [0; N], symbols: [0; N], count: 0 }, [0; N]);
        let mut count = 0;
        for (symbol, &weight) in counts.iter().enumerate() {
            code.symbols[count] = symbol as u16;
            count += usize::from(weight > 0);
        }
        if count < 2 {
            let last = code.symbols[0] * count as u16;
            (code.symbols[0], code.symbols[1], count) = (0, last.max(1), 2);
        }
        code.count = count;
        for (weight, symbol) in weights.iter_mut().zip(code.symbols()) {
            *weight = counts[symbol].max(1);
        }
        let mut lengths = [0; N];
        prefix::lengths(&weights[..count], max_bits, &mut lengths[..count]);
        for (&symbol, length) in code.symbols[..count].iter().zip(lengths) {
            code.lengths[usize::from(symbol)] = length;
        }
        code
    }

    const fn fixed(first: usize) -> Self {
        let mut code = Self { lengths: [0; N], symbols: [0; N], count: 0 };
        while code.count < N {
            code.lengths[code.count] = FIXED_LENGTHS[first + code.count];
            code.symbols[code.count] = code.count as u16;
            code.count += 1;
        }
        code
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = usize> {
        self.symbols[..self.count].iter().map(|&symbol| symbol.into())
    }

    /// One more than its last symbol.
    pub(super) const fn end(&self) -> usize {
        self.symbols[self.count - 1] as usize + 1
    }

    /// The bits of the words for `counts`, if its symbols had these `lengths`.
    pub(super) fn bits(&self, counts: &[u32; N], lengths: &[u8; N]) -> u32 {
        self.symbols().map(|symbol| counts[symbol] * u32::from(lengths[symbol])).sum()
    }

    /// Each symbol's word, low bit first.
    pub(super) const fn words(&self) -> [u16; N] {
        // For each length, its share of the code space, and then the value of its next word.
        let (mut next, mut words, mut index) = ([0u32; MAX_CODE_BITS + 1], [0; N], 0);
        while index < self.count {
            next[self.lengths[self.symbols[index] as usize] as usize % next.len()] += 1;
            index += 1;
        }
        let (mut length, mut end) = (1, 0);
        while length <= MAX_CODE_BITS {
            (next[length], end) = (end, end + (next[length] << (MAX_CODE_BITS - length)));
            length += 1;
        }
        while index > 0 {
            let symbol = self.symbols[self.count - index] as usize;
            let length = self.lengths[symbol] as usize % next.len();
            words[symbol] = reverse(next[length] as usize) as u16;
            next[length] += 1 << (MAX_CODE_BITS - length);
            index -= 1;
        }
        words
    }
}

/// The two codes of a block.
#[derive(Clone)]
pub(super) struct Codes {
    pub litlen: Code<LITLEN_SLOTS>,
    pub distances: Code<DISTANCE_SLOTS>,
}

pub(super) static FIXED_CODES: Codes =
    Codes { litlen: Code::fixed(0), distances: Code::fixed(LITLEN_SLOTS) };

impl Codes {
    /// The codes that make the symbols shortest.
    pub(super) fn of(counts: &Histogram) -> Self {
        let mut litlen = counts.litlen;
        litlen[END_OF_BLOCK] = 1;
        let max_bits = MAX_CODE_BITS as u32;
        Self {
            litlen: Code::of(&litlen, max_bits),
            distances: Code::of(&counts.distances, max_bits),
        }
    }

    /// Codes that make the symbols and the header together short. Neighbours with like counts are
    /// given the same count, so that their lengths form runs.
    pub(super) fn polished(counts: &Histogram) -> Self {
        /// A wide spread, tuned on the Calgary corpus: which one wins differs from block to block.
        const TOLERANCES: [u64; 6] = [1, 2, 4, 6, 9, 14];
        let size_bits = |codes: &Self| codes.word_bits(counts, codes) + Header::new(codes).bits();
        let mut best = Self::of(counts);
        let mut best_bits = size_bits(&best);
        for tolerance in TOLERANCES {
            let mut even = counts.clone();
            level_out(&mut even.litlen, tolerance);
            level_out(&mut even.distances, tolerance);
            let codes = Self::of(&even);
            let bits = size_bits(&codes);
            if bits < best_bits {
                (best, best_bits) = (codes, bits);
            }
        }
        best
    }

    /// The bits of a block with these codes or the fixed ones, whichever makes it smaller.
    pub(super) fn block_bits(&self, counts: &Histogram) -> u32 {
        let dynamic_bits = self.word_bits(counts, self) + Header::new(self).bits();
        3 + dynamic_bits.min(self.word_bits(counts, &FIXED_CODES)) + counts.extra_bits()
    }

    /// The bits that the words of the block that these codes are for, its end included, take in
    /// `codes`.
    pub(super) fn word_bits(&self, counts: &Histogram, codes: &Self) -> u32 {
        self.litlen.bits(&counts.litlen, &codes.litlen.lengths)
            + self.distances.bits(&counts.distances, &codes.distances.lengths)
            + u32::from(codes.litlen.lengths[END_OF_BLOCK])
    }
}

/// Gives each stretch of like counts their mean. A count is like those before it if the squared
/// difference from their mean is within `tolerance` halves of what chance would give.
fn level_out(counts: &mut [u32], tolerance: u64) {
    let used = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
    let (counts, mut start) = (&mut counts[..used], 0);
    while start < used {
        let (mut end, mut sum) = (start + 1, u64::from(counts[start]));
        while end < used && sum > 0 && !counts[end..].starts_with(&[0; 4]) {
            let (width, count) = ((end - start) as u64, u64::from(counts[end]));
            if 2 * (count * width).abs_diff(sum).pow(2) > tolerance * (sum + count) * width {
                break;
            }
            (end, sum) = (end + 1, sum + count);
        }
        let width = (end - start) as u64;
        if width < 4 {
            start += 1;
        } else {
            counts[start..end].fill(((sum + width / 2) / width).max(1) as u32);
            start = end;
        }
    }
}
