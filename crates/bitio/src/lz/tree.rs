//! Binary trees: the nearest match of every length, for a parser that weighs them all.
//!
//! Positions with the same hash form a search tree, ordered by the bytes that follow them, with
//! the newest at the root. A new position becomes the root: the search for it cuts the old tree in
//! two, and the nodes that sort before and after it become its subtrees. Its neighbours in sorted
//! order lie on that path, so the path passes its longest match; and nodes get older on the way
//! down, so the first match of each length is the nearest.
//!
//! Every node still to come sorts between the last that was before the position and the last that
//! was after it. It shares with the position what both of those do, and comparing starts there.

use super::{Match, Search, common_prefix, heads::Heads};
use crate::{Error, cpu::prefetch};
use core::hint::select_unpredictable;

/// How many positions ahead a root is fetched.
const PREFETCH_POSITIONS: usize = 4;

/// A match finder over the caller's buffer, which stays under 2 GiB. It takes 8 bytes for each byte
/// of window, and 4 for each slot.
#[derive(Clone, Debug, Default)]
pub struct Tree(pub(super) Heads);

impl Tree {
    /// Begins a stream at position 0. The tables are kept, and need no clearing.
    pub fn start(&mut self, search: Search) -> Result<(), Error> {
        self.0.start::<2>(search)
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
        while self.0.next < end && self.insert(bytes, usize::MAX, |_| {}) {}
    }

    /// Inserts the positions up to `position`, and gives `found` its matches of `min_length` or
    /// more, each longer and farther than the last. None is longer than `nice_bytes`: the caller
    /// extends one of that length. Each position can be searched once.
    #[inline(always)]
    pub fn find(
        &mut self,
        bytes: &[u8],
        position: usize,
        min_length: usize,
        found: impl FnMut(Match),
    ) {
        self.insert_until(bytes, position);
        if self.0.next == position {
            self.insert(bytes, min_length, found);
        }
    }

    /// Makes the next position a root. Returns whether its key was there.
    #[inline(always)]
    fn insert(&mut self, bytes: &[u8], mut wanted: usize, mut found: impl FnMut(Match)) -> bool {
        let heads = &mut self.0;
        let position = heads.next;
        let Some(slot) = heads.slot(bytes, position) else { return false };
        if let Some(slot) = heads.slot(bytes, position + PREFETCH_POSITIONS) {
            prefetch(&heads.slots, slot);
        }
        heads.next += 1;
        let Search { depth, nice_bytes, .. } = heads.search;
        let (base, mask, floor) = (heads.base, heads.ring_mask, heads.floor(position));
        let ahead = &bytes[position..bytes.len().min(position + nice_bytes)];
        let here = base + position as u32;
        let mut stamp = core::mem::replace(&mut heads.slots[slot], here);
        let nodes = &mut heads.links[..];
        // Where the next node that sorts before the position will hang, and the next after it.
        let mut before = 2 * (here & mask) as usize;
        let mut after = before + 1;
        let (mut shared_before, mut shared_after) = (0, 0);
        for _ in 0..depth {
            if stamp < floor {
                break;
            }
            let (source, node) = ((stamp - base) as usize, 2 * (stamp & mask) as usize);
            let subtrees = [nodes[node], nodes[node + 1]];
            let known = usize::min(shared_before, shared_after);
            let length = known + common_prefix(&bytes[source + known..], &ahead[known..]);
            if length >= wanted {
                wanted = length + 1;
                found(Match { length: length as u32, distance: here - stamp });
            }
            if length == nice_bytes {
                // Equal as far as the tree is sorted: the position takes the node's place.
                [nodes[before], nodes[after]] = subtrees;
                return true;
            }
            // Where the input ends the order is unknown, so the rest is dropped, not misplaced.
            let Some(&byte) = ahead.get(length) else { break };
            let is_after = bytes[source + length] > byte;
            nodes[select_unpredictable(is_after, after, before)] = stamp;
            after = select_unpredictable(is_after, node, after);
            before = select_unpredictable(is_after, before, node + 1);
            shared_after = select_unpredictable(is_after, length, shared_after);
            shared_before = select_unpredictable(is_after, shared_before, length);
            stamp = select_unpredictable(is_after, subtrees[0], subtrees[1]);
        }
        (nodes[before], nodes[after]) = (0, 0);
        true
    }
}
