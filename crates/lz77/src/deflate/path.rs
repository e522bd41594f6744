//! The cheapest way to cover some bytes with literals and matches, given what each symbol costs.

use super::codes::Lengths;
use super::histogram::{Histogram, log2};
use crate::kernel::{Kernel, Portable, SHORT_LENGTHS, ShortPrices};
use crate::search::{Matches, Token, Tokens};
use crate::symbols::{
    DISTANCE_SLOTS, DISTANCES, FIRST_LENGTH, LENGTH_INDEXES, LENGTHS, MAX_MATCH_BYTES,
    MIN_MATCH_BYTES,
};
use alloc::vec::Vec;
use bitio::dispatch;
use core::{array, ops::Range};

/// Costs are in 32nds of a bit.
const COST_SCALE: f32 = 32.0;
/// Added to the price of every step, so that a cost less a greater one is still above zero.
const BIAS: u16 = 1 << 14;
/// The shortest length that [`Kernel::cheapest`] does not weigh.
const FIRST_LONG: usize = MIN_MATCH_BYTES + SHORT_LENGTHS;

/// The price of each step. Those of literals and lengths include [`BIAS`].
pub(super) struct Prices {
    literals: [u16; 256],
    lengths: [u16; MAX_MATCH_BYTES + 1],
    distances: [u16; DISTANCE_SLOTS],
    short: ShortPrices,
}

impl Prices {
    /// From the bits of each litlen symbol's word, and of each distance symbol's.
    fn new(litlen: impl Fn(usize) -> f32, distance: impl Fn(usize) -> f32) -> Self {
        let price =
            |bits: f32, extra_bits: u8| ((bits + f32::from(extra_bits)) * COST_SCALE + 0.5) as u16;
        let lengths: [u16; _] = array::from_fn(|length| {
            let index = usize::from(LENGTH_INDEXES[length.saturating_sub(MIN_MATCH_BYTES)]);
            BIAS + price(litlen(FIRST_LENGTH + index), LENGTHS[index].extra_bits)
        });
        let distances: [u16; _] = array::from_fn(|symbol| {
            DISTANCES.get(symbol).map_or(u16::MAX, |span| price(distance(symbol), span.extra_bits))
        });
        let short = ShortPrices {
            lengths: array::from_fn(|index| lengths[MIN_MATCH_BYTES + index]),
            distances: [0, 16].map(|first| {
                array::from_fn(|index| distances[first + index % 16].to_le_bytes()[index / 16])
            }),
        };
        Self {
            literals: array::from_fn(|byte| BIAS + price(litlen(byte), 0)),
            lengths,
            distances,
            short,
        }
    }

    /// A first guess, from the bytes alone: literals are rarer among symbols than among bytes,
    /// and long matches rarer than short ones.
    pub(super) fn guess(raw: &[u8]) -> Self {
        let mut counts = [1; 256];
        raw.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let total_bits = log2(raw.len() as u32 + 256);
        let litlen = |symbol: usize| match counts.get(symbol) {
            Some(&count) => (total_bits - log2(count)).max(1.0) + 1.4,
            None => 4.0 + (symbol - FIRST_LENGTH) as f32 / 6.0,
        };
        Self::new(litlen, |_| 4.5)
    }

    /// What an ideal code for `counts` would charge.
    pub(super) fn ideal(counts: &Histogram) -> Self {
        fn bits(counts: &[u32]) -> impl Fn(usize) -> f32 {
            let total_bits = log2(counts.iter().sum::<u32>().max(16) * 2);
            move |symbol| (total_bits - log2((counts[symbol] * 2).max(1))).max(1.0)
        }
        Self::new(bits(&counts.litlen), bits(&counts.distances))
    }

    /// What a real code charges. A symbol that it lacks costs a bit more than its longest word.
    pub(super) fn real(lengths: &Lengths) -> Self {
        fn bits(lengths: &[u8]) -> impl Fn(usize) -> f32 {
            let missing = lengths.iter().max().map_or(0, |longest| longest + 1).max(6);
            move |symbol| f32::from(if lengths[symbol] == 0 { missing } else { lengths[symbol] })
        }
        Self::new(bits(lengths.litlen()), bits(lengths.distances()))
    }
}

/// Room for the search.
#[derive(Default)]
pub(super) struct Path {
    /// For each position, the cost from there to the end. It wraps, but only differences across a
    /// match are used, and those are small. One that did not fit would only lengthen the output.
    costs: Vec<u16>,
    /// For each position, the length of the first step from there. It may pass the end.
    steps: Vec<u16>,
}

impl Path {
    /// Appends the cheapest tokens for `range` of the chunk `raw`.
    pub(super) fn find(
        &mut self,
        raw: &[u8],
        matches: &Matches,
        range: Range<usize>,
        prices: &Prices,
        tokens: &mut Tokens,
    ) {
        self.costs.resize(raw.len() + MAX_MATCH_BYTES + 1, 0);
        self.steps.resize(raw.len(), 0);
        dispatch!(|kernel| self.price_backwards(kernel, raw, matches, range.clone(), prices), else Portable);
        tokens.extend(range.len(), |room| {
            let (mut position, mut count) = (range.start, 0);
            while position < range.end {
                let step = usize::from(self.steps[position]).min(range.end - position);
                room[count] = Token::literal(raw[position]);
                if step >= MIN_MATCH_BYTES {
                    let long_enough =
                        matches.at(position).iter().filter(|found| found.length() >= step);
                    let cheapest =
                        long_enough.min_by_key(|found| prices.distances[found.distance_symbol()]);
                    room[count] = cheapest.expect("the step is a match's").with_length(step);
                }
                (position, count) = (position + room[count].raw_bytes(), count + 1);
            }
            count
        });
    }

    /// A choice is its cost above its length, so that the least of some choices names its step.
    #[inline(always)]
    fn price_backwards(
        &mut self,
        kernel: impl Kernel,
        raw: &[u8],
        matches: &Matches,
        range: Range<usize>,
        prices: &Prices,
    ) {
        let (costs, steps, short) = (&mut self.costs[..], &mut self.steps[..], matches.short());
        costs[range.end..=range.end + MAX_MATCH_BYTES].fill(0);
        // The cost from the next position.
        let mut base = 0u16;
        let mut near = [0; SHORT_LENGTHS];
        for position in range.rev() {
            // Short matches are weighed against an older cost, so that they need not wait for
            // `base`. A length with no match costs `u16::MAX`, and so loses whatever the change.
            let older = costs[position + MIN_MATCH_BYTES];
            near = kernel.push_front(near, older);
            let literal = u32::from(prices.literals[usize::from(raw[position])]) << 16 | 1;
            let copy = kernel.cheapest(near, older, &short[position], &prices.short);
            let copy = (u64::from(copy) + MIN_MATCH_BYTES as u64)
                .wrapping_add_signed(i64::from(older.wrapping_sub(base) as i16) << 16);
            let mut best = u64::from(literal).min(copy) as u32;
            if short[position][SHORT_LENGTHS - 1] != Token::NO_DISTANCE {
                let ahead = costs[position..].first_chunk().expect("costs go on past the end");
                let found = matches.at(position);
                let is_full = found.last().is_some_and(|token| token.length() == MAX_MATCH_BYTES);
                // In a long repeat, a length between short and full can wait until near its end.
                let first = if is_full { MAX_MATCH_BYTES } else { FIRST_LONG };
                best = best.min(cheapest_long(found, first, ahead, base, prices));
            }
            base = base.wrapping_add((best >> 16) as u16).wrapping_sub(BIAS);
            (costs[position], steps[position]) = (base, best as u16);
        }
    }
}

/// The best choice among the matches `found`, at lengths from `first` up.
#[inline(always)]
fn cheapest_long(
    found: &[Token],
    mut first: usize,
    ahead: &[u16; MAX_MATCH_BYTES + 1],
    base: u16,
    prices: &Prices,
) -> u32 {
    // A match serves every shorter length too, so the cheapest length so far carries over.
    let (mut best, mut cheapest) = (u32::MAX, u32::MAX);
    for token in found {
        let end = token.length() + 1;
        if end > first {
            let pairs = ahead[first..end].iter().zip(&prices.lengths[first..end]);
            for (index, (cost, &price)) in pairs.enumerate() {
                let cost = cost.wrapping_sub(base).wrapping_add(price);
                cheapest = cheapest.min(u32::from(cost) << 16 | (first as u32 + index as u32));
            }
            first = end;
            let distance = u32::from(prices.distances[token.distance_symbol()]) << 16;
            best = best.min(cheapest.saturating_add(distance));
        }
    }
    best
}
