//! Predicts one decision, codes it, and learns from it.
//!
//! The inputs are running averages of past outcomes, at several rates and in three contexts. Their
//! weighted sum, plus two learned offsets, is the log-odds of a one. The averages go in as they
//! are: turning each into log-odds first gains 0.2% and costs a look-up apiece. As it is, all the
//! arithmetic is on eight 16-bit lanes.

use super::lanes::{Lanes, Vector};
use super::side::Side;

/// A constant input and three averages. The other lanes are not read.
pub(super) type Averages = Lanes;
pub(super) const FRESH_AVERAGES: Averages = [4096, 0, 0, 0, 0, 0, 0, 0];

/// What one context has learned: two averages, then an offset for each of its roles, near and far.
pub(super) type Cell = [[i16; 2]; 2];

/// Where the averages head after a zero and after a one. No larger, or a weighted sum could overflow.
const TARGETS: [Lanes; 2] = [[-8191; 8], [8191; 8]];

/// Log-odds are in 128ths of a bit, and stay below this in size.
const MAX_ODDS: i32 = 2048;

/// The chance in 65,536 of a one, for each log-odds from `-MAX_ODDS`.
static CHANCES: [u16; 2 * MAX_ODDS as usize] = {
    /// 2 to the power -1/128, in 32 fractional bits.
    const STEP: u64 = 4_271_771_996;
    let mut chances = [1; _];
    let (mut odds, mut against) = (0, 1 << 31);
    while odds < MAX_ODDS as usize {
        let chance = (1u64 << 47) / ((1 << 31) + against);
        chances[MAX_ODDS as usize + odds] = chance as u16;
        chances[MAX_ODDS as usize - odds] = (65536 - chance) as u16;
        (odds, against) = (odds + 1, (against * STEP) >> 32);
    }
    chances
};

/// All that bears on one decision.
pub(super) struct Evidence<'a> {
    pub(super) averages: &'a mut Averages,
    pub(super) near: &'a mut Cell,
    pub(super) far: &'a mut Cell,
    /// How far each of the eight inputs moves toward the outcome, in 65,536ths.
    pub(super) rates: Lanes,
    /// Sets of weights, each chosen by a context of its own. They add up.
    pub(super) weights: [&'a mut Lanes; 2],
}

impl Evidence<'_> {
    #[inline(always)]
    pub(super) fn code<V: Vector>(self, coder: &mut impl Side, bit: bool) -> bool {
        let Self { averages, near, far, rates, weights } = self;
        let ([near_averages, near_offsets], [far_averages, far_offsets]) = (near, far);
        let (near_offset, far_offset) = (&mut near_offsets[0], &mut far_offsets[1]);
        let inputs = V::gather(averages, near_averages, far_averages);
        let total = V::load(weights[0]).add(V::load(weights[1]));
        let offset = i32::from(*near_offset) + i32::from(*far_offset);
        let odds = (total.dot(inputs) >> 17) + (offset >> 4);
        let chance = chance(odds);

        let bit = coder.bit(bit, chance);

        let error = (i32::from(bit) * 65535 - i32::from(chance)) >> 1;
        let step = V::splat(error as i16).mul_high(inputs).add(V::splat(32)).shift_right::<6>();
        for set in weights {
            V::load(set).add(step).store(set);
        }
        let nudge = ((error + 128) >> 8) as i16;
        *near_offset = near_offset.wrapping_add(nudge);
        *far_offset = far_offset.wrapping_add(nudge);
        let moves = V::load(&TARGETS[usize::from(bit)]).sub(inputs).mul_high(V::load(&rates));
        inputs.add(moves).scatter(averages, near_averages, far_averages);
        bit
    }
}

#[inline(always)]
fn chance(odds: i32) -> u16 {
    match CHANCES.get((odds + MAX_ODDS) as usize) {
        Some(&chance) => chance,
        None => {
            bitio::cpu::cold_path();
            if odds < 0 { 1 } else { u16::MAX - 1 }
        }
    }
}
