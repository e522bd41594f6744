//! Chooses a block's code lengths, and the header that states them.

use super::histogram::Histogram;
use super::write::Bits;
use crate::symbols::{
    DISTANCE_SLOTS, END_OF_BLOCK, FIRST_LENGTH, FIRST_REPEAT, FIXED_LENGTHS, LITLEN_SLOTS,
    MAX_CODE_BITS, MAX_PRECODE_BITS, PRECODE_ORDER, REPEATS,
};
use bitio::prefix;

const SLOTS: usize = LITLEN_SLOTS + DISTANCE_SLOTS;

/// The litlen code's lengths, then the distance code's.
#[derive(Clone)]
pub(super) struct Lengths([u8; SLOTS]);

impl Lengths {
    pub(super) const FIXED: Self = Self(FIXED_LENGTHS);

    /// The lengths that make the symbols shortest.
    pub(super) fn of(counts: &Histogram) -> Self {
        let (mut litlen, mut distances) = (counts.litlen, counts.distances);
        litlen[END_OF_BLOCK] = 1;
        let mut lengths = [0; SLOTS];
        complete_code(&mut litlen, MAX_CODE_BITS as u32, &mut lengths[..LITLEN_SLOTS]);
        complete_code(&mut distances, MAX_CODE_BITS as u32, &mut lengths[LITLEN_SLOTS..]);
        Self(lengths)
    }

    /// Lengths that make the symbols and the header together short. Neighbours with like counts
    /// are given the same count, so that their lengths form runs.
    pub(super) fn polished(counts: &Histogram) -> Self {
        let size_bits = |lengths: &Self| lengths.word_bits(counts) + Header::new(lengths).bits();
        let mut best = Self::of(counts);
        let mut best_bits = size_bits(&best);
        for tolerance in [1, 2, 4, 6, 9, 14] {
            let mut even = counts.clone();
            level_out(&mut even.litlen, tolerance);
            level_out(&mut even.distances, tolerance);
            let lengths = Self::of(&even);
            let bits = size_bits(&lengths);
            if bits < best_bits {
                (best, best_bits) = (lengths, bits);
            }
        }
        best
    }

    pub(super) fn litlen(&self) -> &[u8] {
        &self.0[..LITLEN_SLOTS]
    }

    pub(super) fn distances(&self) -> &[u8] {
        &self.0[LITLEN_SLOTS..]
    }

    /// The bits of a block with these codes or the fixed ones, whichever makes it smaller.
    pub(super) fn block_bits(&self, counts: &Histogram) -> u32 {
        let dynamic_bits = self.word_bits(counts) + Header::new(self).bits();
        3 + dynamic_bits.min(Self::FIXED.word_bits(counts)) + counts.extra_bits()
    }

    /// The bits of a block's code words, its end included.
    pub(super) fn word_bits(&self, counts: &Histogram) -> u32 {
        let dot = |lengths: &[u8], counts: &[u32]| -> u32 {
            lengths.iter().zip(counts).map(|(&length, count)| u32::from(length) * count).sum()
        };
        let end_bits = u32::from(self.0[END_OF_BLOCK]);
        dot(self.litlen(), &counts.litlen) + dot(self.distances(), &counts.distances) + end_bits
    }
}

/// A code of at least two words, since some decoders refuse one that is not complete.
fn complete_code(counts: &mut [u32], max_bits: u32, lengths: &mut [u8]) {
    let used = counts.iter().filter(|&&count| count > 0).count();
    let unused = counts.iter_mut().filter(|count| **count == 0);
    unused.take(2usize.saturating_sub(used)).for_each(|count| *count = 1);
    prefix::lengths(counts, max_bits, lengths);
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

/// The header of a dynamic block, after its first three bits.
pub(super) struct Header {
    litlen_count: usize,
    distance_count: usize,
    /// Precode symbols, each with the value of its extra bits.
    items: [(u8, u8); SLOTS],
    item_count: usize,
    precode: [u8; PRECODE_ORDER.len()],
    precode_count: usize,
}

impl Header {
    pub(super) fn new(lengths: &Lengths) -> Self {
        let used = |lengths: &[u8]| lengths.iter().rposition(|&l| l > 0).map_or(0, |last| last + 1);
        let (litlen_count, distance_count) = (used(lengths.litlen()), used(lengths.distances()));
        let mut sequence = lengths.0;
        sequence.copy_within(LITLEN_SLOTS.., litlen_count);

        let (mut items, mut item_count) = ([(0, 0); SLOTS], 0);
        let mut counts = [0; PRECODE_ORDER.len()];
        let mut push = |symbol: usize, extra: usize| {
            items[item_count] = (symbol as u8, extra as u8);
            item_count += 1;
            counts[symbol] += 1;
        };
        for run in sequence[..litlen_count + distance_count].chunk_by(|a, b| a == b) {
            let (length, mut left) = (usize::from(run[0]), run.len());
            if length > 0 {
                push(length, 0);
                left -= 1;
            }
            while left >= 3 {
                let repeat = if length > 0 { 0 } else { 1 + usize::from(left > 10) };
                let base = usize::from(REPEATS[repeat].base);
                let mut taken = left.min(base + (1 << REPEATS[repeat].extra_bits) - 1);
                // One or two left over could not be a repeat: leave three.
                if (1..3).contains(&(left - taken)) {
                    taken = left - 3;
                }
                push(FIRST_REPEAT + repeat, taken - base);
                left -= taken;
            }
            (0..left).for_each(|_| push(length, 0));
        }
        let mut precode = [0; PRECODE_ORDER.len()];
        complete_code(&mut counts, MAX_PRECODE_BITS, &mut precode);
        let precode_count = used(&PRECODE_ORDER.map(|symbol| precode[symbol])).max(4);
        Self { litlen_count, distance_count, items, item_count, precode, precode_count }
    }

    pub(super) fn bits(&self) -> u32 {
        let item_bits =
            |&(symbol, _): &(u8, u8)| self.precode[symbol as usize] + extra_bits(symbol);
        let items = self.items[..self.item_count].iter().map(item_bits);
        14 + 3 * self.precode_count as u32 + items.map(u32::from).sum::<u32>()
    }

    pub(super) fn write(&self, bits: &mut Bits<'_>) {
        bits.put((self.litlen_count - FIRST_LENGTH) as u64, 5);
        bits.put(self.distance_count as u64 - 1, 5);
        bits.put(self.precode_count as u64 - 4, 4);
        for &symbol in &PRECODE_ORDER[..self.precode_count] {
            bits.put(self.precode[symbol].into(), 3);
            bits.spill();
        }
        let words: [u16; PRECODE_ORDER.len()] = words(&self.precode);
        for &(symbol, extra) in &self.items[..self.item_count] {
            bits.put(words[usize::from(symbol)].into(), self.precode[usize::from(symbol)].into());
            bits.put(extra.into(), extra_bits(symbol).into());
            bits.spill();
        }
    }
}

fn extra_bits(precode_symbol: u8) -> u8 {
    usize::from(precode_symbol).checked_sub(FIRST_REPEAT).map_or(0, |r| REPEATS[r].extra_bits)
}

/// The code words for `N` lengths, low bit first.
#[inline(always)]
pub(super) fn words<const N: usize>(lengths: &[u8]) -> [u16; N] {
    let mut words = [0; N];
    prefix::codes(lengths, &mut words).expect("the encoder's lengths are those of a prefix code");
    words
        .iter_mut()
        .zip(lengths)
        .for_each(|(word, &length)| *word = prefix::reverse(*word, length));
    words
}
