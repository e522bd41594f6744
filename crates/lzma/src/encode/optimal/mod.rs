//! The optimal parser: the cheapest path through a stretch of input.
//!
//! Positions are visited in order. By then every packet that ends at a position has been offered, so
//! the cheapest way there is known, and with it the state and the reps. Every packet that starts
//! there is then offered to the position where it ends. The stretch ends where no packet crosses,
//! and the path is read backwards.
//!
//! A position that costs no less than the next is passed over: whatever match starts there goes on
//! at the next, for about the same price. In text that is half of them.
//!
//! Only one way to each position is kept, and that loses a dearer way whose reps would pay later. The
//! commonest such case is offered whole, as a *bridge*: a match, one literal, and the match going on.

mod candidates;
mod offers;
mod path;
mod prices;

use super::packets::Packet;
use crate::{levels::Effort, model::Model};
use alloc::vec::Vec;
use bitio::{Error, memory};
use candidates::Candidates;
use offers::Search;
use path::{MAX_STRETCH, Paths};
use prices::{BIT, Offer, Prices};

/// A stretch ends at this price, which leaves room for the dearest bridge.
const MAX_PRICE: Offer = Offer::MAX - 1024 * BIT;
/// How many matches are chosen before prices are worked out again. On the data that the levels were
/// tuned on, 16 gains 0.02% and 256 loses 0.1%.
const FRESH_MATCHES: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Optimal {
    candidates: Candidates,
    /// Each holds one, from the first start on.
    paths: Vec<Paths>,
    prices: Vec<Prices>,
    nice_bytes: usize,
    fresh_matches: usize,
}

impl Optimal {
    pub(super) fn start(&mut self, effort: Effort, window_bytes: usize) -> Result<(), Error> {
        if self.prices.is_empty() {
            self.paths = memory::filled(Paths::new(), 1)?;
            self.prices = memory::filled(Prices::NONE, 1)?;
        }
        (self.nice_bytes, self.fresh_matches) = (effort.nice_bytes, 0);
        self.candidates.start(effort.search(window_bytes))
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        self.candidates.slide(bytes);
    }

    /// Chooses packets from `start`, none of which begins at or past `limit`.
    #[inline(always)]
    pub(super) fn parse(
        &mut self,
        bytes: &[u8],
        start: usize,
        limit: usize,
        model: &Model,
        packets: &mut Vec<Packet>,
    ) {
        let (paths, prices, nice_bytes) =
            (&mut self.paths[0], &mut self.prices[0], self.nice_bytes);
        if self.fresh_matches == 0 {
            prices.update(model, nice_bytes);
            self.fresh_matches = FRESH_MATCHES;
        }
        paths.begin(model);
        let mut search = Search { paths, prices, model, bytes, start, nice_bytes, farthest: 0 };
        let (mut here, last) = (0, MAX_STRETCH.min(limit - start));
        let nice = loop {
            self.candidates.reach(bytes, start + here, limit);
            let nice = search.leave(here, self.candidates.at(start + here));
            if nice.is_some() {
                break nice;
            }
            let is_over = loop {
                here += 1;
                let offer = search.paths.offer(here);
                if here >= last.min(search.farthest) || offer > MAX_PRICE {
                    break true;
                }
                if search.paths.offer(here + 1) > offer {
                    break false;
                }
            };
            search.paths.arrive(here, |from| self.candidates.at(start + from));
            if is_over {
                break None;
            }
        };
        let farthest = search.farthest;
        paths.trace(here, farthest, packets);
        packets.extend(nice);
        let matches = packets.iter().filter(|packet| packet.length > 1).count();
        self.fresh_matches = self.fresh_matches.saturating_sub(matches);
    }
}
