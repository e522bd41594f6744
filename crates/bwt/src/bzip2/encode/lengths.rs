//! The code lengths of one table, chosen for what they cost in the header too.
//!
//! A length costs two bits for each step from the one before. Rare symbols' counts are mostly
//! noise, and lengths that followed them would zigzag. So neighbours are pooled, and share their
//! count.

use crate::bzip2::MAX_SYMBOLS;
use bitio::prefix;

/// Old decoders take words of at most 17 bits.
pub(super) const MAX_CODE_BITS: u32 = 16;
/// A pool is full with this many occurrences, and a symbol with over half as many joins none. Tuned
/// on Calgary, in pieces of 1 KB to 64 KB.
const POOL_COUNT: u32 = 22;
/// Weights are in sixteenths of an occurrence.
const ONCE: u32 = 16;
const MIN_WEIGHT: u32 = 2;
const _: () = assert!(crate::bzip2::Level::BEST.block_bytes() < (u32::MAX / ONCE) as usize);

/// Sets `lengths` to a complete code with a word for every symbol, as the format needs.
pub(super) fn fit(counts: &[u32], lengths: &mut [u8]) {
    let mut weights = [0; MAX_SYMBOLS];
    let weights = &mut weights[..counts.len()];
    let mut start = 0;
    while start < counts.len() {
        let (mut end, mut sum) = (start + 1, counts[start]);
        while end < counts.len() && sum < POOL_COUNT && counts[end] <= POOL_COUNT / 2 {
            (end, sum) = (end + 1, sum + counts[end]);
        }
        weights[start..end].fill((ONCE * sum / (end - start) as u32).max(MIN_WEIGHT));
        start = end;
    }
    prefix::quick_lengths(weights, MAX_CODE_BITS, lengths);
    // Neither the pools nor the quick limit promise this, and the bound on a stream's size needs
    // it.
    if word_bits(counts, lengths) > 9 * counts.iter().sum::<u32>() {
        weights.fill(1);
        prefix::quick_lengths(weights, MAX_CODE_BITS, lengths);
    }
}

/// The bits of the steps between `lengths`, and of the words for `counts`.
pub(super) fn cost_bits(counts: &[u32], lengths: &[u8]) -> usize {
    let steps: usize = lengths.windows(2).map(|pair| usize::from(pair[0].abs_diff(pair[1]))).sum();
    lengths.len() + 2 * steps + word_bits(counts, lengths) as usize
}

fn word_bits(counts: &[u32], lengths: &[u8]) -> u32 {
    counts.iter().zip(lengths).map(|(&count, &bits)| count * u32::from(bits)).sum()
}
