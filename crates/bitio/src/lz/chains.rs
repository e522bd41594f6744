//! Hash chains: a quick search for one good match.
//!
//! The first bytes at each position are hashed. A table gives the latest position of each hash, and
//! each position links to the one before it with the same hash. Inserting is two stores. A search
//! walks the chain, nearest first, until it leaves the window or has tried enough. A candidate can
//! beat the best match so far only if it agrees at that match's end, so that is looked at first.

use super::{Match, Search, common_prefix, heads::Heads};
use crate::Error;

/// A match finder over the caller's buffer, which stays under 2 GiB. It takes 4 bytes for each byte
/// of window and for each slot.
#[derive(Clone, Debug, Default)]
pub struct Chains(Heads);

impl Chains {
    /// Begins a stream at position 0. The tables are kept, and need no clearing.
    pub fn start(&mut self, search: Search) -> Result<(), Error> {
        self.0.start::<1>(search)
    }

    /// Says that the buffer has lost its first `bytes`.
    pub fn slide(&mut self, bytes: usize) {
        self.0.slide(bytes);
    }

    /// Leaves out the positions before `position` that are not inserted yet.
    pub fn pass_over(&mut self, position: usize) {
        self.0.next = self.0.next.max(position);
    }

    /// Inserts the positions before `end`, as far as their keys are in `bytes`.
    #[inline(always)]
    pub fn insert_until(&mut self, bytes: &[u8], end: usize) {
        while self.0.next < end
            && let Some(slot) = self.0.slot(bytes, self.0.next)
        {
            self.insert(slot);
        }
    }

    /// Inserts the next position, and returns the stamp before it in its chain.
    #[inline(always)]
    fn insert(&mut self, slot: usize) -> u32 {
        let heads = &mut self.0;
        let (stamp, ring_mask) = (heads.base + heads.next as u32, heads.ring_mask);
        heads.next += 1;
        let earlier = core::mem::replace(&mut heads.slots[slot], stamp);
        heads.links[(stamp & ring_mask) as usize] = earlier;
        earlier
    }

    /// The longest match found at `position` that has `min_length` or more, which is at least 1.
    /// It may run to the end of `bytes`. Positions must not go back from one call to the next.
    #[inline(always)]
    pub fn longest(&mut self, bytes: &[u8], position: usize, min_length: usize) -> Option<Match> {
        self.insert_until(bytes, position);
        let slot = self.0.slot(bytes, position)?;
        // Inserting the position now saves hashing it again. A second search of it finds it there.
        let mut stamp =
            if self.0.next == position { self.insert(slot) } else { self.0.slots[slot] };
        let heads = &self.0;
        if stamp == heads.base + position as u32 {
            stamp = heads.links[(stamp & heads.ring_mask) as usize];
        }
        let (ahead, floor) = (&bytes[position..], heads.floor(position));
        let (mut best, mut to_beat) = (None, min_length - 1);
        for _ in 0..heads.search.depth {
            if stamp < floor || to_beat >= ahead.len() {
                break;
            }
            let source = (stamp - heads.base) as usize;
            if bytes[source + to_beat] == ahead[to_beat] {
                let length = common_prefix(&bytes[source..], ahead);
                if length > to_beat {
                    to_beat = length;
                    best =
                        Some(Match { length: length as u32, distance: (position - source) as u32 });
                    if length >= heads.search.nice_bytes {
                        break;
                    }
                }
            }
            stamp = heads.links[(stamp & heads.ring_mask) as usize];
        }
        best
    }
}
