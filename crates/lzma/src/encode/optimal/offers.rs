//! Prices every packet that can start at a position, and offers it where it ends.

use super::candidates::Found;
use super::path::{Bridge, NO_OFFER, Node, Paths, kind, kind_and_length};
use super::prices::{self, BIT, KIND_BITS, LANES, Lanes, Offer, Prices, price_of};
use crate::encode::{near::word_at, packets::Packet};
use crate::model::{Kinds, MAX_LENGTH, MIN_LENGTH, Model, State};
use bitio::lz::common_prefix;
use core::array::from_fn;

/// A literal is taken to cost at least this, and is not priced where that is too much already. On
/// the data that the levels were tuned on, less gains nothing.
const MIN_LITERAL_PRICE: Offer = 2 * BIT;
/// In the difference of two words: the two bytes after the first.
const NEXT_TWO_BYTES: u64 = 0xff_ff00;

/// For each count of lanes, a mask that turns the offers in all later lanes into none.
static TAILS: [[Lanes; 2]; 2 * LANES + 1] = {
    let (mut tails, mut index) = ([[[0; LANES]; 2]; _], 0);
    while index < tails.len() * 2 * LANES {
        let (count, lane) = (index / (2 * LANES), index % (2 * LANES));
        tails[count][lane / LANES][lane % LANES] = if lane < count { 0 } else { NO_OFFER };
        index += 1;
    }
    tails
};

/// The search of one stretch, whose positions count from `start`.
pub(super) struct Search<'a> {
    pub paths: &'a mut Paths,
    pub prices: &'a Prices,
    pub model: &'a Model,
    pub bytes: &'a [u8],
    pub start: usize,
    pub nice_bytes: usize,
    /// The last position that has an offer.
    pub farthest: usize,
}

/// A position that packets start from, and what they all share.
#[derive(Clone, Copy)]
struct Origin {
    /// In the stretch.
    here: usize,
    /// In the buffer.
    position: usize,
    position_state: usize,
    price: Offer,
    state: State,
}

impl<'a> Search<'a> {
    /// Offers every packet that starts at `here`, unless one is nice: then that is returned.
    #[inline(always)]
    pub(super) fn leave(&mut self, here: usize, found: Found<'_>) -> Option<Packet> {
        let (Node { reps, state }, position) = (self.paths.node(here), self.start + here);
        let origin = self.origin(here, price_of(self.paths.offer(here)), state);

        // Which reps have two bytes. At the very start there is nothing for one to repeat.
        let word = word_at(self.bytes, position);
        let (mut differences, mut rep_set) = ([u64::MAX; 4], 0u32);
        if position > 0 {
            for index in 0..4 {
                differences[index] =
                    word ^ word_at(self.bytes, position - 1 - reps[index] as usize);
                rep_set |= u32::from(differences[index] as u16 == 0) << index;
            }
        }
        let mut longest_rep = 0;
        while rep_set != 0 {
            let index = rep_set.trailing_zeros() as usize % 4;
            rep_set &= rep_set - 1;
            let rep = self.measure(position, reps[index], MAX_LENGTH);
            if rep.length as usize >= self.nice_bytes {
                return Some(rep);
            } else if rep.length as usize >= MIN_LENGTH {
                self.offer_rep(origin, index, rep);
                longest_rep = longest_rep.max(rep.length);
            }
        }
        if let Some(longest) = found.long.last()
            && longest.length as usize >= self.nice_bytes
        {
            return Some(self.measure(position, longest.distance - 1, MAX_LENGTH));
        }
        self.offer_one_byte(origin, reps[0], word, differences[0]);
        self.offer_matches(origin, found, longest_rep);
        None
    }

    #[inline(always)]
    fn origin(&self, here: usize, price: Offer, state: State) -> Origin {
        let position = self.start + here;
        let position_state = self.model.contexts.position_state(position);
        Origin { here, position, position_state, price, state }
    }

    #[inline(always)]
    fn kinds(&self, origin: Origin) -> &'a Kinds {
        &self.model.packets.kinds[origin.state.index()]
    }

    #[inline(always)]
    fn measure(&self, position: usize, distance: u32, max_length: usize) -> Packet {
        let ahead = &self.bytes[position..self.bytes.len().min(position + max_length)];
        let length = common_prefix(&self.bytes[position - 1 - distance as usize..], ahead);
        Packet { length: length as u32, distance }
    }

    /// The price up to the end of the first decision.
    #[inline(always)]
    fn is_match_price(&self, origin: Origin, is_match: bool) -> Offer {
        origin.price + prices::bit(self.kinds(origin).is_match[origin.position_state], is_match)
    }

    /// The price up to the length of the rep at `index`.
    #[inline(always)]
    fn rep_price(&self, origin: Origin, index: usize) -> Offer {
        let kinds = self.kinds(origin);
        let which = match index {
            0 => prices::bit(kinds.is_long[origin.position_state], true),
            1 => prices::bit(kinds.is_past[1], false),
            _ => prices::bit(kinds.is_past[1], true) + prices::bit(kinds.is_past[2], index > 2),
        };
        self.is_match_price(origin, true)
            + prices::bit(kinds.is_rep, true)
            + prices::bit(kinds.is_past[0], index > 0)
            + which
    }

    /// The price of a literal's eight bits alone.
    #[inline(always)]
    fn literal_price(&self, Origin { position, state, .. }: Origin, expected: u8) -> Offer {
        let previous = self.bytes.get(position.wrapping_sub(1)).map_or(0, |&byte| byte);
        let trees = &self.model.literals[self.model.contexts.literal(position, previous)];
        prices::literal(trees, self.bytes[position], (!state.follows_literal()).then_some(expected))
    }

    /// A literal, and a short rep or the bridge that starts with the literal. `difference` is how
    /// `word`, the bytes at the origin, differ from those at `rep`.
    #[inline(always)]
    fn offer_one_byte(&mut self, origin: Origin, rep: u32, word: u64, difference: u64) {
        const ONE_BYTE: Offer = 1 << KIND_BITS;
        let (mut best, kinds) = (self.paths.offer(origin.here + 1), self.kinds(origin));
        let price = self.is_match_price(origin, false);
        if price + MIN_LITERAL_PRICE < best {
            let price = price + self.literal_price(origin, (word ^ difference) as u8);
            best = best.min(price + ONE_BYTE + kind::LITERAL);
        }
        if difference as u8 == 0 {
            let price = self.is_match_price(origin, true)
                + prices::bit(kinds.is_rep, true)
                + prices::bit(kinds.is_past[0], false)
                + prices::bit(kinds.is_long[origin.position_state], false);
            best = best.min(price + ONE_BYTE + kind::SHORT_REP);
        } else if difference & NEXT_TWO_BYTES == 0 && kind_and_length(best).0 != kind::LITERAL {
            self.offer_bridge(origin, Packet { length: 0, distance: rep }, 0);
        }
        self.paths.accept(origin.here + 1, best);
        self.farthest = self.farthest.max(origin.here + 1);
    }

    #[inline(always)]
    fn offer_rep(&mut self, origin: Origin, index: usize, rep: Packet) {
        let (price, length) = (self.rep_price(origin, index), rep.length as usize);
        let lengths = &self.prices.rep_lengths[origin.position_state];
        self.offer_lengths(origin, lengths, 0, length, price + index as u32);
        if self.resumes(origin.position + length, rep.distance) {
            let price = price + price_of(lengths.as_flattened()[length - MIN_LENGTH]);
            let after = self.origin(origin.here + length, price, origin.state.after_rep());
            self.offer_bridge(after, rep, index as u16);
        }
    }

    /// For the first two groups of lengths, the cheapest distance of all is found in registers.
    #[inline(always)]
    fn offer_matches(
        &mut self,
        origin: Origin,
        Found { short, long }: Found<'_>,
        longest_rep: u32,
    ) {
        let price =
            self.is_match_price(origin, true) + prices::bit(self.kinds(origin).is_rep, false);
        let lengths = &self.prices.match_lengths[origin.position_state];
        let (mut low, mut middle, mut longest) = ([NO_OFFER; LANES], [NO_OFFER; LANES], 0);
        for (kind, found) in (kind::SHORT_MATCH..).zip(short) {
            let (slots, footer) = self.prices.distance(found.distance - 1);
            let tail = &TAILS[(found.length as usize).saturating_sub(1).min(LANES)][0];
            low = from_fn(|lane| low[lane].min((slots[lane] + footer + kind) | tail[lane]));
            longest = longest.max(found.length as usize);
        }
        for (kind, found) in (kind::LONG_MATCH..).zip(long) {
            let (length, distance) = (found.length as usize, found.distance - 1);
            let (slots, footer) = self.prices.distance(distance);
            let (tail, far) = (&TAILS[(length - 1).min(2 * LANES)], slots[LANES - 1] + footer);
            low = from_fn(|lane| low[lane].min((slots[lane] + footer + kind) | tail[0][lane]));
            middle = from_fn(|lane| middle[lane].min((far + kind) | tail[1][lane]));
            longest = longest.max(length);
            if length >= MIN_LENGTH + 2 * LANES {
                self.offer_lengths(origin, lengths, 2, length, price + far + kind);
            }
            if self.resumes(origin.position + length, distance) && found.length > longest_rep {
                let price = price + slots[(length - MIN_LENGTH).min(LANES - 1)] + footer;
                let price = price + price_of(lengths.as_flattened()[length - MIN_LENGTH]);
                let after = self.origin(origin.here + length, price, origin.state.after_match());
                self.offer_bridge(after, Packet { length: found.length, distance }, 3);
            }
        }
        self.farthest = self.farthest.max(origin.here + longest);
        let offers = self.paths.lanes(origin.here);
        for (index, distances) in [low, middle].into_iter().enumerate() {
            let (old, lengths) = (offers[index], lengths[index]);
            offers[index] = from_fn(|lane| {
                old[lane].min(distances[lane].saturating_add(lengths[lane] + price))
            });
        }
    }

    /// Offers the lengths up to `length`, from the group `first` on, each with `base` added.
    #[inline(always)]
    fn offer_lengths(
        &mut self,
        origin: Origin,
        lengths: &[Lanes],
        first: usize,
        length: usize,
        base: Offer,
    ) {
        let (offers, count) = (self.paths.lanes(origin.here), length + 1 - MIN_LENGTH);
        for index in first..count.div_ceil(LANES) {
            let (old, lengths) = (offers[index], lengths[index]);
            let tail = &TAILS[(count - index * LANES).min(LANES)][0];
            offers[index] = from_fn(|lane| old[lane].min((base + lengths[lane]) | tail[lane]));
        }
        self.farthest = self.farthest.max(origin.here + length);
    }

    /// Whether a match that has failed at `position` goes on after it.
    #[inline(always)]
    fn resumes(&self, position: usize, distance: u32) -> bool {
        let source = position - 1 - distance as usize;
        (word_at(self.bytes, position) ^ word_at(self.bytes, source)) & NEXT_TWO_BYTES == 0
    }

    /// Offers the bridge whose `first` packet leads to `literal`.
    #[inline(always)]
    fn offer_bridge(&mut self, literal: Origin, first: Packet, rep: u16) {
        if literal.position + 1 + MIN_LENGTH > self.bytes.len() {
            return;
        }
        let price = self.is_match_price(literal, false);
        let last = self.origin(literal.here + 1, price, literal.state.after_literal());
        let length = self.measure(last.position, first.distance, self.nice_bytes).length as usize;
        let lengths = self.prices.rep_lengths[last.position_state].as_flattened();
        let price = self.rep_price(last, 0) + price_of(lengths[length - MIN_LENGTH]);
        let (end, best) = (last.here + length, self.paths.offer(last.here + length));
        if price < best {
            let expected = self.bytes[literal.position - 1 - first.distance as usize];
            let price = price + self.literal_price(literal, expected);
            if price + kind::BRIDGE < best {
                self.paths.accept_bridge(
                    end,
                    price,
                    Bridge { first, rep, last_length: length as u16 },
                );
                self.farthest = self.farthest.max(end);
            }
        }
    }
}
