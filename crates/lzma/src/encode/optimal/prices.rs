//! What each choice would cost under the model as it stands.
//!
//! An [`Offer`] is one number, whose top bits are a price and whose low bits say what is offered. So
//! prices add, the cheapest offer is the least, and eight lengths are compared in one vector.

use crate::model::{
    ALIGN_BITS, FIRST_DIRECT_SLOT, FIRST_FOOTER_SLOT, LENGTH_STATES, Lengths, Literals, MAX_LENGTH,
    MAX_POSITION_STATES, MIN_LENGTH, Model, literal_path, reversed, slot_of, slot_range,
};
use crate::probability::{PROBABILITY_BITS, Probability};

/// From the top: a price in sixteenths of a bit, a length, and a kind that is the parser's own.
pub(super) type Offer = u32;
pub(super) const KIND_BITS: u32 = 5;
pub(super) const LENGTH_BITS: u32 = 9;
const PRICE_SHIFT: u32 = KIND_BITS + LENGTH_BITS;
/// The price of one bit.
pub(super) const BIT: Offer = 16 << PRICE_SHIFT;
const _: () = assert!(MAX_LENGTH < 1 << LENGTH_BITS);

#[inline(always)]
pub(super) fn price_of(offer: Offer) -> Offer {
    offer >> PRICE_SHIFT << PRICE_SHIFT
}

/// How many lengths are offered at once.
pub(super) const LANES: usize = 8;
pub(super) type Lanes = [Offer; LANES];
/// The offers of each length from `MIN_LENGTH` up.
pub(super) type LengthOffers = [Lanes; (MAX_LENGTH - MIN_LENGTH + 1) / LANES];

/// Probabilities that differ only in this many low bits have one price.
const BLUR_BITS: u32 = 2;
const STEPS: usize = 1 << (PROBABILITY_BITS - BLUR_BITS);
/// Distances below this have modelled footers.
const NEAR_DISTANCES: usize = 1 << (FIRST_DIRECT_SLOT / 2);

/// Minus the logarithm of each probability. Squaring a number doubles its logarithm, so each
/// squaring gives one more bit of it.
static BIT_PRICES: [Offer; STEPS] = {
    let (mut prices, mut step) = ([0; STEPS], 0);
    while step < STEPS {
        let middle = (2 * step + 1) as u64;
        let (mut log, mut round) = (middle.ilog2(), 0);
        let mut mantissa = middle << (30 - log);
        while round < 5 {
            mantissa = (mantissa * mantissa) >> 30;
            let bit = (mantissa >> 31) as u32;
            (mantissa, log, round) = (mantissa >> bit, 2 * log + bit, round + 1);
        }
        prices[step] = (((STEPS.ilog2() + 1) * 32 - log) / 2) << PRICE_SHIFT;
        step += 1;
    }
    prices
};

#[inline(always)]
pub(super) fn bit(probability: Probability, bit: bool) -> Offer {
    let flip = usize::from(bit).wrapping_neg();
    BIT_PRICES[(probability.get() as usize >> BLUR_BITS ^ flip) % STEPS]
}

#[inline(always)]
pub(super) fn literal(trees: &Literals, byte: u8, expected: Option<u8>) -> Offer {
    let mut price = 0;
    literal_path(
        byte,
        expected,
        #[inline(always)]
        |index, value| price += bit(trees[index], value),
    );
    price
}

/// Fills `leaves` with `base` plus the price of each path through the first levels of `tree`.
#[inline(always)]
fn tree_prices(tree: &[Probability], base: Offer, leaves: &mut [Offer]) {
    leaves[0] = base;
    for level in 0..leaves.len().ilog2() {
        for index in (0..1 << level).rev() {
            let (price, probability) = (leaves[index], tree[(1 << level) + index]);
            leaves[2 * index] = price + bit(probability, false);
            leaves[2 * index + 1] = price + bit(probability, true);
        }
    }
}

/// The prices of lengths and distances, which are worked out again only now and then.
#[derive(Clone)]
pub(super) struct Prices {
    pub match_lengths: [LengthOffers; MAX_POSITION_STATES],
    pub rep_lengths: [LengthOffers; MAX_POSITION_STATES],
    /// Each slot with its direct bits, for each of the first lengths.
    slots: [Lanes; 64],
    /// The footer of each near distance, and then the low bits of any other.
    footers: [Offer; NEAR_DISTANCES + (1 << ALIGN_BITS)],
}

impl Prices {
    pub(super) const NONE: Self = Self {
        match_lengths: [[[0; _]; _]; _],
        rep_lengths: [[[0; _]; _]; _],
        slots: [[0; _]; _],
        footers: [0; _],
    };

    /// The price of a distance for each of the first lengths. The last holds for all longer ones.
    #[inline(always)]
    pub(super) fn distance(&self, distance: u32) -> (&Lanes, Offer) {
        let far = NEAR_DISTANCES + distance as usize % (1 << ALIGN_BITS);
        let is_near = (distance as usize) < NEAR_DISTANCES;
        let footer = core::hint::select_unpredictable(is_near, distance as usize, far);
        (&self.slots[slot_of(distance) as usize % 64], self.footers[footer])
    }

    /// Prices the lengths up to `max_length`, and every distance.
    #[inline(always)]
    pub(super) fn update(&mut self, model: &Model, max_length: usize) {
        let states = model.contexts.position_state(usize::MAX) + 1;
        let packets = &model.packets;
        update_lengths(&packets.match_lengths, max_length, &mut self.match_lengths[..states]);
        update_lengths(&packets.rep_lengths, max_length, &mut self.rep_lengths[..states]);

        let (distances, mut leaves) = (&packets.distances, [0; 64]);
        for (length_state, tree) in distances.slots.iter().enumerate() {
            tree_prices(tree, 0, &mut leaves);
            for (slot, lanes) in (0..).zip(&mut self.slots) {
                let direct_bits =
                    if slot < FIRST_DIRECT_SLOT { 0 } else { slot_range(slot).1 - ALIGN_BITS };
                let end = if length_state + 1 < LENGTH_STATES { length_state + 1 } else { LANES };
                lanes[length_state..end].fill(leaves[slot as usize] + direct_bits * BIT);
            }
        }
        let mut footer = |tree: &[Probability], (first, bits): (u32, u32)| {
            tree_prices(tree, 0, &mut leaves[..1 << bits]);
            for value in 0..1 << bits {
                self.footers[(first + value) as usize] = leaves[reversed(value, bits) as usize];
            }
        };
        (FIRST_FOOTER_SLOT..)
            .zip(&distances.footers)
            .for_each(|(slot, tree)| footer(tree, slot_range(slot)));
        footer(&distances.align, (NEAR_DISTANCES as u32, ALIGN_BITS));
    }
}

#[inline(always)]
fn update_lengths(lengths: &Lengths, max_length: usize, offers: &mut [LengthOffers]) {
    let [past_low, past_middle] = lengths.is_past;
    // The high lengths that are needed lie under one node on the tree's left edge.
    let high_count = max_length.saturating_sub(MIN_LENGTH + 15).next_power_of_two().max(LANES);
    let top = lengths.high.len() / high_count;
    let mut base = bit(past_low, true) + bit(past_middle, true);
    base += (0..top.ilog2()).map(|level| bit(lengths.high[1 << level], false)).sum::<Offer>();
    let (mut subtree, mut high) = ([Probability::EVEN; 256], [0; 256]);
    for level in 0..high_count.ilog2() {
        subtree[1 << level..2 << level]
            .copy_from_slice(&lengths.high[top << level..][..1 << level]);
    }
    tree_prices(&subtree, base, &mut high[..high_count]);

    for (position_state, offers) in offers.iter_mut().enumerate() {
        tree_prices(&lengths.low[position_state], bit(past_low, false), &mut offers[0]);
        let base = bit(past_low, true) + bit(past_middle, false);
        tree_prices(&lengths.middle[position_state], base, &mut offers[1]);
        let offers = &mut offers.as_flattened_mut()[..16 + high_count];
        offers[16..].copy_from_slice(&high[..high_count]);
        (MIN_LENGTH as u32..).zip(offers).for_each(|(length, offer)| *offer += length << KIND_BITS);
    }
}
