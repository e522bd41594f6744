//! The code lengths of one table, chosen for what they cost in the header too.

use crate::bzip2::MAX_SYMBOLS;
use bitio::prefix;

/// Old decoders take words of at most 17 bits.
pub(super) const MAX_CODE_BITS: u32 = 16;

/// Sets `lengths` to a complete code with a word for every symbol, as the format needs.
pub(super) fn fit(counts: &[u32], lengths: &mut [u8]) {
    let mut weights = [0; MAX_SYMBOLS];
    let weights = &mut weights[..counts.len()];
    // Symbols are pooled with the next until they have this many occurrences, and share them
    // evenly.
    let pool = 16;
    let mut start = 0;
    while start < counts.len() {
        let (mut end, mut sum) = (start + 1, counts[start]);
        while end < counts.len() && sum < pool && counts[end] < pool / 2 + 1 {
            (end, sum) = (end + 1, sum + counts[end]);
        }
        weights[start..end].fill((16 * sum / (end - start) as u32).max(2));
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
