//! The cheapest known way to each position of a stretch.

use super::candidates::Found;
use super::prices::{KIND_BITS, LANES, LENGTH_BITS, Lanes, Offer};
use crate::encode::packets::{Packet, promote};
use crate::model::{MAX_LENGTH, MIN_LENGTH, Model, State};
use alloc::vec::Vec;
use bitio::lz::Matches;

/// The most positions that are visited before a path is chosen, and the model learns from it. On the
/// data that the levels were tuned on, 512 loses 0.1%.
pub(super) const MAX_STRETCH: usize = 2048;
/// The size of the tables: a stretch, the longest bridge, and the lanes past that.
const POSITIONS: usize = 4096;
const _: () = assert!(MAX_STRETCH + 2 * MAX_LENGTH + 2 * LANES < POSITIONS);
pub(super) const NO_OFFER: Offer = Offer::MAX;

/// The kinds of offer. The first four are the reps.
pub(super) mod kind {
    pub(crate) const SHORT_REP: u32 = 4;
    pub(crate) const LITERAL: u32 = 5;
    pub(crate) const BRIDGE: u32 = 6;
    /// The first of the two short candidates.
    pub(crate) const SHORT_MATCH: u32 = 7;
    /// The first of the long ones.
    pub(crate) const LONG_MATCH: u32 = 9;
}
const _: () = assert!(kind::LONG_MATCH as usize + Matches::MAX <= 1 << KIND_BITS);

#[inline(always)]
pub(super) fn kind_and_length(offer: Offer) -> (u32, usize) {
    (offer % (1 << KIND_BITS), (offer >> KIND_BITS) as usize % (1 << LENGTH_BITS))
}

/// What the cheapest way to a position leaves behind.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub reps: [u32; 4],
    pub state: State,
}

/// A match or rep, which may be empty; a literal; and a rep at the same distance.
#[derive(Clone, Copy, Default)]
pub(super) struct Bridge {
    pub first: Packet,
    /// Where the distance was among the reps, or 3 if it is new.
    pub rep: u16,
    pub last_length: u16,
}

impl Bridge {
    #[inline(always)]
    fn length(self) -> usize {
        self.first.length as usize + 1 + usize::from(self.last_length)
    }
}

#[derive(Clone)]
pub(super) struct Paths {
    offers: [Offer; POSITIONS + MIN_LENGTH + 2 * LANES],
    /// Valid for the positions that have been arrived at.
    nodes: [Node; POSITIONS],
    /// Valid where the offer is a bridge.
    bridges: [Bridge; POSITIONS],
}

impl Paths {
    pub(super) fn new() -> Self {
        Self { offers: [NO_OFFER; _], nodes: [Node::default(); _], bridges: [Bridge::default(); _] }
    }

    #[inline(always)]
    pub(super) fn begin(&mut self, model: &Model) {
        (self.offers[0], self.nodes[0]) = (0, Node { reps: model.reps, state: model.state });
    }

    #[inline(always)]
    pub(super) fn offer(&self, end: usize) -> Offer {
        self.offers[end % POSITIONS]
    }

    #[inline(always)]
    pub(super) fn node(&self, end: usize) -> Node {
        self.nodes[end % POSITIONS]
    }

    #[inline(always)]
    pub(super) fn accept(&mut self, end: usize, offer: Offer) {
        self.offers[end % POSITIONS] = offer;
    }

    #[inline(always)]
    pub(super) fn accept_bridge(&mut self, end: usize, price: Offer, bridge: Bridge) {
        self.accept(end, price + kind::BRIDGE);
        self.bridges[end % POSITIONS] = bridge;
    }

    /// The offers at the end of each length of match from `from`.
    #[inline(always)]
    pub(super) fn lanes(&mut self, from: usize) -> &mut [Lanes] {
        self.offers[from % POSITIONS + MIN_LENGTH..].as_chunks_mut().0
    }

    /// Works out the node at `end` from its best offer.
    #[inline(always)]
    pub(super) fn arrive<'a>(&mut self, end: usize, found_at: impl FnOnce(usize) -> Found<'a>) {
        let (kind, length) = kind_and_length(self.offer(end));
        let Node { reps, state } = self.node(end - length);
        self.nodes[end % POSITIONS] = match kind {
            kind::SHORT_MATCH.. => {
                let Found { short, long } = found_at(end - length);
                let found = short.get((kind - kind::SHORT_MATCH) as usize);
                let found = found.unwrap_or_else(|| &long[(kind - kind::LONG_MATCH) as usize]);
                Node { reps: promote(reps, 3, found.distance - 1), state: state.after_match() }
            }
            kind::LITERAL => Node { reps, state: state.after_literal() },
            kind::SHORT_REP => Node { reps, state: state.after_short_rep() },
            kind::BRIDGE => {
                let bridge = self.bridges[end % POSITIONS];
                let reps = self.node(end - bridge.length()).reps;
                // A rep after a literal leads to one state, whatever came before.
                let state = State::default().after_rep();
                Node { reps: promote(reps, bridge.rep.into(), bridge.first.distance), state }
            }
            rep => {
                let reps = promote(reps, rep as usize, reps[rep as usize % 4]);
                Node { reps, state: state.after_rep() }
            }
        };
    }

    /// Fills the empty `packets` with the way to `end`, and forgets the offers up to `farthest`.
    #[inline(always)]
    pub(super) fn trace(&mut self, mut end: usize, farthest: usize, packets: &mut Vec<Packet>) {
        while end > 0 {
            let (kind, length) = kind_and_length(self.offer(end));
            let distance = self.node(end).reps[0];
            if kind == kind::BRIDGE {
                let bridge @ Bridge { first, last_length, .. } = self.bridges[end % POSITIONS];
                packets.extend([Packet { length: last_length.into(), distance }, Packet::LITERAL]);
                packets.extend((first.length > 0).then_some(first));
                end -= bridge.length();
            } else {
                let packet = Packet { length: length as u32, distance };
                packets.push(if kind == kind::LITERAL { Packet::LITERAL } else { packet });
                end -= length;
            }
        }
        packets.reverse();
        self.offers[..=farthest].fill(NO_OFFER);
    }
}
