//! Hash chains: for each position, the last one whose key, its first few bytes, had the same hash.
//!
//! `heads[hash]` is the newest position with that hash. Inserting a position stores the old head
//! as its link, and takes the head's place. So following links from a position visits, nearest
//! first, every earlier one that could start a match as long as the key.
//!
//! A whole segment is linked before any of it is searched. That loop has no branch to mispredict,
//! and it leaves the search with no hashing and no stores to do. It also lets a search follow the
//! chain of a position *ahead*: a match longer than `n` must share the key that ends at byte `n`,
//! where the best so far fails, and that key is usually much rarer than the first.
//!
//! [`bitio::lz::Chains`] inserts as it searches, so it allows neither that nor lanes, and its
//! positions take twice the cache. On the Calgary corpus its inserting alone runs at 450 MB/s,
//! where all of level 1 here runs at 230.

use super::window::Segment;
use alloc::vec::Vec;
use bitio::{Error, memory};

/// Clearing a table is most of the cost of a small input, so it has only this many slots for each
/// byte.
const SLOTS_PER_BYTE: usize = 4;

/// The slots for a stream that has come as far as `segment`: a power of two.
pub(super) fn slots(segment: &Segment<'_>, max_slots: usize) -> usize {
    if segment.laps > 0 {
        max_slots
    } else {
        (segment.end * SLOTS_PER_BYTE).next_power_of_two().min(max_slots)
    }
}

/// The view that some tables were last used in, and the `S` that shaped them.
#[derive(Clone, Copy)]
pub(super) struct Progress<S>(pub Option<(u64, S)>);

impl<S> Default for Progress<S> {
    fn default() -> Self {
        Self(None)
    }
}

impl<S: Copy + PartialEq> Progress<S> {
    /// Moves on to `segment`. Says whether the tables must slide, or gives `None` if they must be
    /// filled afresh.
    pub(super) fn advance(&mut self, segment: &Segment<'_>, shape: S) -> Option<bool> {
        let (laps, old_shape) = self.0.replace((segment.laps, shape))?;
        (old_shape == shape).then_some(laps != segment.laps)
    }
}

/// The newest position for each hash.
#[derive(Clone, Default)]
pub(super) struct Heads {
    table: Vec<u16>,
    slots: usize,
    /// The first position that is not inserted yet.
    next: usize,
}

impl Heads {
    /// Forgets every position, and starts again from the first of the view.
    pub(super) fn restart(&mut self, slots: usize) -> Result<(), Error> {
        memory::scratch(&mut self.table, slots)?.fill(0);
        (self.slots, self.next) = (slots, 1);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn slide(&mut self, window_bytes: usize) {
        slide(&mut self.table[..self.slots], window_bytes);
        self.next -= window_bytes;
    }

    #[inline(always)]
    pub(super) fn newest(&self, word: u64, key_bytes: usize) -> u16 {
        self.table[hash(word, key_bytes, self.slots)]
    }

    /// Inserts the positions before `stop` that have a whole key, and keeps the links of those
    /// from `first` on. The last few may have to wait for more input, and lead nowhere until then.
    #[inline(always)]
    pub(super) fn link(
        &mut self,
        segment: &Segment,
        key_bytes: usize,
        first: usize,
        links: &mut [u16],
    ) {
        const GROUP: usize = 8;
        let stop = (segment.end + 1).saturating_sub(key_bytes).min(segment.stop).max(self.next);
        let heads = &mut self.table[..self.slots];
        assert!(!heads.is_empty());
        let mut insert = |word: u64, position: usize| {
            core::mem::replace(&mut heads[hash(word, key_bytes, heads.len())], position as u16)
        };
        for position in self.next..first.min(stop) {
            insert(segment.word(position), position);
        }
        let (mut position, end) = (self.next.max(first), stop.max(first));
        let (groups, rest) = links[position - first..end - first].as_chunks_mut::<GROUP>();
        for group in groups {
            let bytes: &[u8; GROUP + 7] = segment.array(position);
            for (link, (index, word)) in group.iter_mut().zip(bytes.windows(8).enumerate()) {
                let word = u64::from_le_bytes(word.try_into().expect("a window is a word"));
                *link = insert(word, position + index);
            }
            position += GROUP;
        }
        for (link, position) in rest.iter_mut().zip(position..) {
            *link = insert(segment.word(position), position);
        }
        links[end - first..segment.stop - first].fill(0);
        self.next = stop;
    }
}

/// Heads, and a link for every position of the view.
#[derive(Clone, Default)]
pub(super) struct Chains {
    pub heads: Heads,
    /// That of position 0 stays 0, so a chain that has ended can be followed further.
    links: Vec<u16>,
}

impl Chains {
    pub(super) fn restart(&mut self, slots: usize) -> Result<(), Error> {
        self.heads.restart(slots)
    }

    #[inline(always)]
    pub(super) fn slide(&mut self, window_bytes: usize) {
        self.heads.slide(window_bytes);
        slide_links(&mut self.links[..2 * window_bytes], window_bytes);
    }

    #[inline(always)]
    pub(super) fn link(&mut self, segment: &Segment<'_>, key_bytes: usize) -> Result<(), Error> {
        super::grow(&mut self.links, segment.table_positions())?;
        self.heads.link(segment, key_bytes, 0, &mut self.links);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn links(&self) -> &[u16] {
        &self.links
    }
}

/// Renumbers positions for a view that has moved on. Those that leave it become "none".
#[inline(always)]
pub(super) fn slide(positions: &mut [u16], window_bytes: usize) {
    positions.iter_mut().for_each(|p| *p = p.saturating_sub(window_bytes as u16));
}

/// As [`slide`], for a table that has entries for each position of the view.
#[inline(always)]
pub(super) fn slide_links(links: &mut [u16], window_bytes: usize) {
    let (old, new) = links.split_at_mut(links.len() / 2);
    old.iter_mut().zip(new).for_each(|(old, new)| *old = new.saturating_sub(window_bytes as u16));
}

/// A hash of the first `key_bytes` of `word`, below `slots`: a power of two, from 2 up.
#[inline(always)]
pub(super) fn hash(word: u64, key_bytes: usize, slots: usize) -> usize {
    // Fibonacci hashing. The zeros that end the multiplier drop the other bytes from the product.
    let spare_bits = 64 - 8 * key_bytes;
    let multiplier = (0x9e37_79b9_7f4a_7c15_u64 >> spare_bits | 1) << spare_bits;
    // The mask changes nothing, but saves a bounds check.
    word.wrapping_mul(multiplier).wrapping_shr(64 - slots.trailing_zeros()) as usize & (slots - 1)
}
