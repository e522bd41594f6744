//! Chooses shares from counts, prices them, and builds encoding tables.

use super::{Distribution, MAX_STATES, MAX_SYMBOLS, MIN_LOG};
use crate::kernel::Kernel;

/// Costs are counted in this part of a bit.
pub(crate) const BIT: u32 = 256;

/// The fraction bits of a share before it is rounded. With the largest log they fill 31 bits.
const SCALE_BITS: u32 = 22;
/// Below this many symbols, a count says too little to call its symbol rarer than one state.
const MIN_TOTAL_FOR_RARE: u32 = 2048;

/// `BIT * log2(n)`. Squaring a mantissa doubles its logarithm, and so gives the next binary digit.
static LOG2: [u16; MAX_STATES + 1] = {
    let (mut table, mut n) = ([0; MAX_STATES + 1], 1usize);
    while n <= MAX_STATES {
        let (mut log, mut mantissa, mut digits) = (n.ilog2(), (n as u64) << (30 - n.ilog2()), 0);
        while digits <= BIT.ilog2() {
            mantissa = (mantissa * mantissa) >> 30;
            let digit = (mantissa >> 31) as u32;
            (log, mantissa, digits) = (2 * log + digit, mantissa >> digit, digits + 1);
        }
        table[n] = log.div_ceil(2) as u16;
        n += 1;
    }
    table
};

/// `BIT * log2(value)`, within a hundredth of a bit. `value` is not 0.
#[inline(always)]
pub(crate) fn log2(value: u32) -> u32 {
    let top_nine_bits = (value << value.leading_zeros() >> 23) as usize;
    value.ilog2() * BIT + u32::from(LOG2[top_nine_bits]) - 8 * BIT
}

impl Distribution {
    /// Shares in the proportions of `counts`, which sum to `total`. The
    /// table has about a state for every four symbols coded, and at least two for each that occurs.
    #[inline(always)]
    pub(crate) fn fit(counts: &[u32], total: u32, max_log: u32) -> Self {
        let used = counts.iter().filter(|&&count| count > 0).count();
        let log = (total / 4).max(4 * used as u32 - 1).ilog2().clamp(MIN_LOG, max_log);
        let scale = (1 << (log + SCALE_BITS)) / total;
        let mut shares = [0i16; MAX_SYMBOLS];
        let (mut spare, mut largest) = (1i32 << log, 0);
        for (symbol, (share, &count)) in (0..).zip(shares.iter_mut().zip(counts)) {
            let rounded =
                ((count * scale + (1 << (SCALE_BITS - 1))) >> SCALE_BITS).max(count.min(1));
            (*share, spare) = (rounded as i16, spare - rounded as i32);
            largest = largest.max(rounded << 8 | symbol);
        }
        // A large share hardly feels a small change. Otherwise states move one at a time, where
        // they matter most or least: one more for share `s` saves about `count / (s + 1/2)`.
        let largest = largest as usize % MAX_SYMBOLS;
        while spare.abs() * 8 > i32::from(shares[largest]) {
            let change = spare.signum();
            let mut best = 0;
            for (symbol, (&share, &count)) in (0..).zip(shares.iter().zip(counts)) {
                let share = i32::from(share);
                let worth = (count as i32 as f32 / (2 * share + change) as f32).to_bits();
                let rank = if change > 0 { worth } else { !worth } & !63 | symbol;
                best = best.max(if share.min(share + change) > 0 { rank } else { 0 });
            }
            shares[best as usize % MAX_SYMBOLS] += change as i16;
            spare -= change;
        }
        shares[largest] += spare as i16;
        if total >= MIN_TOTAL_FOR_RARE {
            for (share, &count) in shares.iter_mut().zip(counts) {
                if *share == 1 && count << log < total {
                    *share = -1;
                }
            }
        }
        Self { log, symbols: counts.len(), shares }
    }

    /// What it costs to code `counts`, if each symbol that occurs has a share.
    #[inline(always)]
    pub(crate) fn cost(&self, counts: &[u32]) -> Option<u32> {
        let (mut cost, mut missing) = (0, 0);
        for (&count, share) in counts.iter().zip(&self.shares) {
            // The logarithm is a float's exponent and a parabola in its fraction, which vectors can do.
            let float = f32::from(share.abs() | i16::from(*share == 0)).to_bits();
            let (linear, fraction) = ((float >> 15) - 127 * BIT, float >> 15 & (BIT - 1));
            cost += count * (self.log * BIT - linear - ((fraction * (BIT - fraction) * 89) >> 16));
            missing |= if *share == 0 { count } else { 0 };
        }
        (missing == 0).then_some(cost)
    }
}

/// How one symbol moves a state. States are kept with the table's size added.
///
/// A symbol with share `s` needs the state shifted into `s..2s`. That takes one of two numbers of
/// bits, and the larger from a threshold up, so adding `bits << 16` less the threshold to the state
/// leaves the right number in the high half.
#[derive(Clone, Copy)]
struct Move {
    bits_bias: u32,
    /// Where its states are in `Table::states`, less its share.
    states_bias: u32,
}

#[derive(Clone)]
pub(crate) struct Table {
    pub distribution: Distribution,
    moves: [Move; MAX_SYMBOLS],
    /// The states of each symbol in turn.
    states: [u16; MAX_STATES],
}

impl Table {
    pub(crate) const EMPTY: Self = Self {
        distribution: Distribution::lone(0),
        moves: [Move { bits_bias: 0, states_bias: 0 }; MAX_SYMBOLS],
        states: [0; MAX_STATES],
    };

    #[inline(always)]
    pub(crate) const fn build(&mut self, from: &Distribution) {
        let (mut places, mut place, mut symbol) = ([0u32; MAX_SYMBOLS], 0u32, 0);
        while symbol < from.symbols {
            let share = from.shares[symbol].unsigned_abs() as u32;
            let bits = from.log.wrapping_sub((share.saturating_sub(1) | 1).ilog2());
            self.moves[symbol] = Move {
                bits_bias: (bits << 16).wrapping_sub(share << bits),
                states_bias: place.wrapping_sub(share),
            };
            places[symbol] = place;
            (place, symbol) = (place + share, symbol + 1);
        }
        let (symbols, size, mut state) = (from.spread(), 1 << from.log, 0);
        while state < size {
            let place = &mut places[symbols[state] as usize % MAX_SYMBOLS];
            self.states[*place as usize % MAX_STATES] = (size + state) as u16;
            *place += 1;
            state += 1;
        }
        self.distribution = *from;
    }

    /// The state for the last symbol of a stream: of its states, the one that would read most bits.
    #[inline(always)]
    pub(crate) fn start(&self, symbol: usize) -> u32 {
        let share = u32::from(self.distribution.shares[symbol].unsigned_abs());
        self.states[self.moves[symbol].states_bias.wrapping_add(share) as usize].into()
    }

    /// Moves `state` to one of `symbol`'s. Returns the field that leads back, and its size.
    #[inline(always)]
    pub(crate) fn encode(&self, kernel: impl Kernel, state: &mut u32, symbol: usize) -> (u64, u32) {
        let Move { bits_bias, states_bias } = self.moves[symbol % MAX_SYMBOLS];
        let bits = state.wrapping_add(bits_bias) >> 16;
        let (field, kept) =
            (kernel.low_bits((*state).into(), bits as u8), state.wrapping_shr(bits));
        *state = self.states[kept.wrapping_add(states_bias) as usize % MAX_STATES].into();
        (field, bits)
    }

    /// The field that a decoder starts from, and its size.
    #[inline(always)]
    pub(crate) fn finish(&self, state: u32) -> (u64, u32) {
        ((state - (1 << self.distribution.log)).into(), self.distribution.log)
    }
}
