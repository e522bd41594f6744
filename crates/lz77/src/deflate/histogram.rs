//! How often each symbol occurs in some tokens, and about what they would cost as a block.

use crate::entropy::log2;
use crate::search::Token;
use crate::symbols::{
    DISTANCE_SLOTS, DISTANCES, FIRST_LENGTH, LENGTH_INDEXES, LENGTHS, LITLEN_SLOTS,
};

/// A header is taken to cost this, and [`LENGTH_BITS`] for each symbol that its block uses.
/// Both were tuned on the Calgary corpus.
const HEADER_BITS: f32 = 150.0;
const LENGTH_BITS: f32 = 3.5;

/// The litlen symbol of each head of a token.
const SYMBOLS: [u16; Token::HEADS] = {
    let (mut symbols, mut head) = ([0; _], 0);
    while head < Token::HEADS {
        symbols[head] =
            if head < 256 { head } else { FIRST_LENGTH + LENGTH_INDEXES[head - 256] as usize }
                as u16;
        head += 1;
    }
    symbols
};

/// The end of the block is not counted.
#[derive(Clone)]
pub(super) struct Histogram {
    pub litlen: [u32; LITLEN_SLOTS],
    pub distances: [u32; DISTANCE_SLOTS],
    raw_bytes: u32,
    tokens: u32,
}

impl Histogram {
    #[inline(always)]
    pub(super) fn of(tokens: &[Token]) -> Self {
        // Every literal counts as the same distance symbol: several tables keep that from queueing.
        let (mut litlen, mut tables) = ([0u32; LITLEN_SLOTS], [[0u32; DISTANCE_SLOTS]; 4]);
        let mut count = |tokens: &[Token]| {
            for (token, distances) in tokens.iter().zip(&mut tables) {
                litlen[usize::from(SYMBOLS[token.head()])] += 1;
                distances[token.distance_symbol()] += 1;
            }
        };
        let (groups, rest) = tokens.as_chunks::<4>();
        groups.iter().for_each(|group| count(group));
        count(rest);
        let mut distances = [0; DISTANCE_SLOTS];
        for (symbol, count) in distances.iter_mut().enumerate() {
            *count = tables.iter().map(|table| table[symbol]).sum();
        }
        distances[usize::from(Token::NO_DISTANCE)] = 0;
        let raw_bytes = tokens.iter().map(|token| token.raw_bytes() as u32).sum();
        Self { litlen, distances, raw_bytes, tokens: tokens.len() as u32 }
    }

    pub(super) fn raw_bytes(&self) -> usize {
        self.raw_bytes as usize
    }

    pub(super) fn tokens(&self) -> usize {
        self.tokens as usize
    }

    #[inline(always)]
    pub(super) fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b)
    }

    /// Less the counts of some of its own tokens.
    pub(super) fn minus(&self, part: &Self) -> Self {
        self.combine(part, |a, b| a - b)
    }

    #[inline(always)]
    fn combine(&self, other: &Self, by: impl Fn(u32, u32) -> u32) -> Self {
        Self {
            litlen: core::array::from_fn(|symbol| by(self.litlen[symbol], other.litlen[symbol])),
            distances: core::array::from_fn(|s| by(self.distances[s], other.distances[s])),
            raw_bytes: by(self.raw_bytes, other.raw_bytes),
            tokens: by(self.tokens, other.tokens),
        }
    }

    /// The bits that follow code words, which are the same in any code.
    pub(super) fn extra_bits(&self) -> u32 {
        let spans = LENGTHS.iter().zip(&self.litlen[FIRST_LENGTH..]);
        let spans = spans.chain(DISTANCES.iter().zip(&self.distances));
        spans.map(|(span, count)| u32::from(span.extra_bits) * count).sum()
    }

    /// About the bits of a dynamic block, less its extra bits.
    #[inline(always)]
    pub(super) fn estimate_bits(&self) -> f32 {
        HEADER_BITS + alphabet_bits(&self.litlen) + alphabet_bits(&self.distances)
    }
}

/// The entropy of `counts`, and what their code lengths take in the header.
#[inline(always)]
fn alphabet_bits(counts: &[u32]) -> f32 {
    let total_bits = log2(counts.iter().sum());
    // Eight sums in a fixed order: a vector's worth, and the same on every machine.
    let mut sums = [0.0; 8];
    for counts in counts.as_chunks::<8>().0 {
        for (sum, &count) in sums.iter_mut().zip(counts) {
            let header_bits = if count > 0 { LENGTH_BITS } else { 0.0 };
            *sum += count as i32 as f32 * (total_bits - log2(count)) + header_bits;
        }
    }
    sums.iter().sum()
}
