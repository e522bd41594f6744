//! The cheapest way to cover some bytes with literals and matches, given what each symbol costs.
//!
//! Let `cost[p]` be the least that the bytes from `p` to the end can cost. Then, from the end back,
//!
//! ```text
//! cost[p] = min(literal[byte at p] + cost[p + 1],
//!               length[n] + distance[of the nearest match of n at p] + cost[p + n], for each n)
//! ```
//!
//! and the choice that won at each position is the first step from there. Three things make it
//! fast:
//!
//! - Only differences across a match matter, and those are small. So costs are `u16`s that wrap,
//!   and each is taken relative to a near one. A choice is its cost above its length, so one `min`
//!   finds both.
//! - The 16 shortest lengths are weighed in one vector, whether or not they have a match: one that
//!   has none gets a distance that costs `u16::MAX`. Their costs stay in a register, which shifts
//!   by one at each position.
//! - That vector needs only `cost[p + 3]` and later, so it does not wait for the last two
//!   positions.

use super::codes::Codes;
use super::histogram::Histogram;
use crate::entropy::{log2, mean_bits};
use crate::kernel::{DistancePrices, Kernel, Portable, SHORT_LENGTHS};
use crate::search::{Matches, Token, Tokens};
use crate::symbols::{
    DISTANCE_SLOTS, DISTANCE_SYMBOLS, DISTANCES, FIRST_LENGTH, LENGTH_INDEXES, LENGTHS,
    MAX_MATCH_BYTES, MIN_MATCH_BYTES,
};
use alloc::vec::Vec;
use bitio::{Error, dispatch, memory};
use core::{array, ops::Range};

/// Costs are in 32nds of a bit.
const COST_SCALE: f32 = 32.0;
/// Added to the price of every step, so that a cost less a greater one is still above zero.
const BIAS: u16 = 1 << 14;
/// A real step takes at most 48 bits, and an estimate less than twice that.
const _: () = assert!(BIAS as f32 + 2.0 * 48.0 * COST_SCALE < i16::MAX as f32);
/// The shortest length that [`Kernel::cheapest`] does not weigh.
const FIRST_LONG: usize = MIN_MATCH_BYTES + SHORT_LENGTHS;

/// How many lengths, from 0, the kernel may touch.
const AHEAD: usize = MAX_MATCH_BYTES + SHORT_LENGTHS;
/// A symbol that no distance has. It costs nothing, for weighing lengths alone.
const FREE_DISTANCE: u8 = DISTANCE_SYMBOLS as u8;
const _: () = assert!(FREE_DISTANCE != Token::NO_DISTANCE);

/// The price of each step. Those of literals and lengths include [`BIAS`].
pub(super) struct Prices {
    literals: [u16; 256],
    lengths: [u16; AHEAD],
    distances: [u16; DISTANCE_SLOTS],
    planes: DistancePrices,
}

impl Prices {
    /// From the bits of each litlen symbol's word, and of each distance symbol's.
    fn new(litlen: impl Fn(usize) -> f32, distance: impl Fn(usize) -> f32) -> Self {
        let price =
            |bits: f32, extra_bits: u8| ((bits + f32::from(extra_bits)) * COST_SCALE + 0.5) as u16;
        let lengths: [u16; _] = array::from_fn(|length| {
            let index =
                usize::from(LENGTH_INDEXES[length.saturating_sub(MIN_MATCH_BYTES).min(255)]);
            BIAS + price(litlen(FIRST_LENGTH + index), LENGTHS[index].extra_bits)
        });
        let distances: [u16; _] = array::from_fn(|symbol| {
            let otherwise = if symbol == FREE_DISTANCE.into() { 0 } else { u16::MAX };
            DISTANCES.get(symbol).map_or(otherwise, |span| price(distance(symbol), span.extra_bits))
        });
        let planes = [0, 16].map(|first| {
            array::from_fn(|index| distances[first + index % 16].to_le_bytes()[index / 16])
        });
        Self {
            literals: array::from_fn(|byte| BIAS + price(litlen(byte), 0)),
            lengths,
            distances,
            planes,
        }
    }

    /// A first guess, from the bytes alone: literals are rarer among symbols than among bytes,
    /// and long matches rarer than short ones. The figures are tuned on the Calgary corpus.
    pub(super) fn guess(raw: &[u8]) -> Self {
        let mut counts = [1; 256];
        raw.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let total_bits = log2(raw.len() as u32 + 256);
        // Where literals are very cheap, as in digits or DNA, few matches pay.
        let surcharge_bits = (mean_bits(&counts) - 3.5).clamp(0.0, 1.4);
        let litlen = |symbol: usize| match counts.get(symbol) {
            Some(&count) => (total_bits - log2(count)).max(1.0) + surcharge_bits,
            None => 5.4 - surcharge_bits + (symbol - FIRST_LENGTH) as f32 / 6.0,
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
    pub(super) fn real(codes: &Codes) -> Self {
        fn bits(lengths: &[u8]) -> impl Fn(usize) -> f32 {
            let missing = lengths.iter().max().map_or(0, |longest| longest + 1).max(6);
            move |symbol| f32::from(if lengths[symbol] == 0 { missing } else { lengths[symbol] })
        }
        Self::new(bits(&codes.litlen.lengths), bits(&codes.distances.lengths))
    }
}

/// Room for the search.
#[derive(Clone, Default)]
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
    ) -> Result<(), Error> {
        memory::scratch(&mut self.costs, raw.len() + AHEAD)?;
        memory::scratch(&mut self.steps, raw.len())?;
        dispatch!(
            |kernel| self.price_backwards(kernel, raw, matches, range.clone(), prices),
            else Portable
        );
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
        })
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
        let short_lengths = sixteen(&prices.lengths, MIN_MATCH_BYTES);
        let mut near = [0; SHORT_LENGTHS];
        for position in range.rev() {
            // Short matches are weighed against an older cost, so that they need not wait for
            // `base`. A length with no match costs `u16::MAX`, and so loses whatever the change.
            let older = costs[position + MIN_MATCH_BYTES];
            near = kernel.push_front(near, older);
            let literal = u32::from(prices.literals[usize::from(raw[position])]) << 16 | 1;
            let copy =
                kernel.cheapest(near, older, short_lengths, &short[position], &prices.planes);
            let copy = (u64::from(copy) + MIN_MATCH_BYTES as u64)
                .wrapping_add_signed(i64::from(older.wrapping_sub(base) as i16) << 16);
            let mut best = u64::from(literal).min(copy) as u32;
            if short[position][SHORT_LENGTHS - 1] != Token::NO_DISTANCE {
                let ahead = costs[position..].first_chunk().expect("costs go on past the end");
                let found = matches.at(position);
                let is_full = found.last().is_some_and(|token| token.length() == MAX_MATCH_BYTES);
                // In a long repeat, a length between short and full can wait until near its end.
                let first = if is_full { MAX_MATCH_BYTES } else { FIRST_LONG };
                best = best.min(cheapest_long(kernel, found, first, ahead, base, prices));
            }
            base = base.wrapping_add((best >> 16) as u16).wrapping_sub(BIAS);
            (costs[position], steps[position]) = (base, best as u16);
        }
    }
}

/// The best choice among the matches `found`, at lengths from `first` up.
#[inline(always)]
fn cheapest_long(
    kernel: impl Kernel,
    found: &[Token],
    mut first: usize,
    ahead: &[u16; AHEAD],
    base: u16,
    prices: &Prices,
) -> u32 {
    /// From `16 - n` on, the symbols that let through `n` lengths.
    const LIMITS: [u8; 2 * SHORT_LENGTHS] = {
        let (mut symbols, mut index) = ([Token::NO_DISTANCE; _], 0);
        while index < SHORT_LENGTHS {
            symbols[index] = FREE_DISTANCE;
            index += 1;
        }
        symbols
    };
    // A match serves every shorter length too, so the cheapest length so far carries over.
    let (mut best, mut cheapest) = (u32::MAX, u32::MAX);
    for token in found {
        let end = token.length() + 1;
        if end > first {
            while first < end {
                let symbols = sixteen(&LIMITS, SHORT_LENGTHS.saturating_sub(end - first));
                let (costs, lengths) = (*sixteen(ahead, first), sixteen(&prices.lengths, first));
                let choice = kernel.cheapest(costs, base, lengths, symbols, &prices.planes);
                (cheapest, first) = (cheapest.min(choice + first as u32), first + SHORT_LENGTHS);
            }
            first = end;
            let distance = u32::from(prices.distances[token.distance_symbol()]) << 16;
            best = best.min(cheapest.saturating_add(distance));
        }
    }
    best
}

#[inline(always)]
fn sixteen<T>(items: &[T], first: usize) -> &[T; SHORT_LENGTHS] {
    items[first..first + SHORT_LENGTHS].try_into().expect("the range has that many")
}
