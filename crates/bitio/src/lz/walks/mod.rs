//! Many searches of a [`Tree`] at once.
//!
//! One search is a chain of cache misses, each of which decides the next, and it ends after a number
//! of steps that can't be predicted. But positions with different hashes are in different trees. So
//! a stretch of positions is searched in rounds: each walk takes one step, with no branch on what it
//! finds, and asks for its next node, which has arrived by the next round. A position waits only for
//! the one before it in its own tree. The trees and the matches are those of one search at a time.
//!
//! No store's address depends on a cache miss or a comparison. On a CPU that won't let a load pass a
//! store of unknown address, as in many virtual machines, each walk would wait for the one before.

#[cfg(all(feature = "simd", target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod simd;

use super::{Match, Tree};
use crate::cpu::{cold_path, prefetch};
use core::hint::select_unpredictable as select;

/// The most positions whose walks are mixed.
const STRETCH: usize = 1024;
/// The most walks in a round. Their next nodes should fit in the first cache.
const MAX_WALKS: usize = u64::BITS as usize;
/// How many bytes a step compares without a branch.
const STEP_BYTES: usize = 32;
/// In a list of positions of a stretch, none.
const NONE: u16 = STRETCH as u16;

/// The matches at one position, each longer and farther than the last.
#[derive(Clone, Copy, Debug, Default)]
pub struct Matches {
    /// There is a spare entry, so that a candidate can be written before it is judged.
    list: [Match; Self::MAX + 1],
    count: u32,
}

impl Matches {
    /// How many are kept. Of more, the shortest are dropped.
    pub const MAX: usize = 7;

    /// The matches, shortest first.
    #[inline(always)]
    pub fn as_slice(&self) -> &[Match] {
        &self.list[..self.count as usize % (Self::MAX + 1)]
    }

    /// Adds `candidate` if it `is_better`.
    #[inline(always)]
    fn offer(&mut self, candidate: Match, is_better: bool) {
        self.list[self.count as usize % (Self::MAX + 1)] = candidate;
        self.count += u32::from(is_better);
        if self.count as usize > Self::MAX {
            cold_path();
            self.list.copy_within(1.., 0);
            self.count -= 1;
        }
    }
}

impl From<Match> for Matches {
    fn from(only: Match) -> Self {
        Self { list: [only; _], count: 1 }
    }
}

trait Compare: Copy {
    /// How many bytes `a` and `b` share before they differ.
    fn shared(self, a: &[u8; STEP_BYTES], b: &[u8; STEP_BYTES]) -> usize;
}

#[derive(Clone, Copy)]
struct Portable;

impl Compare for Portable {
    #[inline(always)]
    fn shared(self, a: &[u8; STEP_BYTES], b: &[u8; STEP_BYTES]) -> usize {
        let half = |index: usize| {
            let [a, b] = [a.as_chunks().0[index], b.as_chunks().0[index]];
            (u128::from_le_bytes(a) ^ u128::from_le_bytes(b)).trailing_zeros() as usize / 8
        };
        if half(0) < 16 { half(0) } else { 16 + half(1) }
    }
}

/// A search, part-way down its tree. The words are those of [`Tree`].
#[derive(Clone, Copy, Default)]
struct Walk {
    /// Which position of the stretch it is for.
    index: u32,
    /// The node to visit.
    stamp: u32,
    steps_left: u32,
    longest: u32,
    before: u32,
    after: u32,
}

/// What all walks of a stretch share.
struct Stretch<'a> {
    bytes: &'a [u8],
    links: &'a mut [u32],
    found: &'a mut [Matches],
    start: usize,
    base: u32,
    floor: u32,
    nice_bytes: usize,
}

impl Tree {
    /// Inserts the positions up to `start`, and then one for each of `found`, which gets its matches
    /// of `key_bytes` or more. It is faster than [`find`](Self::find), and finds the same, but for
    /// the farthest 1,024 bytes of a full window.
    ///
    /// # Panics
    /// If `start` has been inserted already.
    pub fn find_each(&mut self, bytes: &[u8], start: usize, mut found: &mut [Matches]) {
        assert!(self.0.next <= start, "a position can be searched once");
        self.insert_until(bytes, start);
        self.pass_over(start);
        let search = self.0.search;
        while !found.is_empty() {
            let position = self.0.next;
            let clear_of_end =
                bytes.len().saturating_sub(position + search.nice_bytes + STEP_BYTES);
            let count = found.len().min(clear_of_end).min(STRETCH).min(search.window_bytes / 4);
            let (now, later) = found.split_at_mut(count.max(1));
            if count > 0 {
                crate::dispatch! {
                    Avx2(cpu) => cpu.run(#[inline(always)] || self.search_stretch(cpu, bytes, now)),
                    _ => self.search_stretch(Portable, bytes, now),
                }
            } else {
                now[0].count = 0;
                self.find(bytes, position, search.key_bytes, |found| now[0].offer(found, true));
                self.pass_over(position + 1);
            }
            found = later;
        }
    }

    /// Makes each of the next positions a root, and gives it the root that it replaces.
    #[inline(always)]
    fn replace_roots(&mut self, bytes: &[u8], roots: &mut [u32]) {
        let heads = &mut self.0;
        for (slot, word) in roots.iter_mut().zip(bytes[heads.next..].windows(8)) {
            *slot = heads.slot_of(u64::from_le_bytes(word.as_chunks().0[0])) as u32;
            prefetch(&heads.slots, *slot as usize);
        }
        let (slots, nodes) = (&mut heads.slots[..], heads.links.as_chunks_mut().0);
        for (stamp, root) in (heads.base + heads.next as u32..).zip(roots.iter_mut()) {
            *root = core::mem::replace(&mut slots[*root as usize], stamp);
            nodes[(stamp & heads.ring_mask) as usize] = [0; 2];
        }
        heads.next += roots.len();
    }

    #[inline(always)]
    fn search_stretch(&mut self, compare: impl Compare, bytes: &[u8], found: &mut [Matches]) {
        let (start, mut roots) = (self.0.next, [0; STRETCH]);
        self.replace_roots(bytes, &mut roots[..found.len()]);
        let heads = &mut self.0;
        let (search, base, mask) = (heads.search, heads.base, heads.ring_mask);
        // Every position has taken its node in the ring, so the last one's window holds for all.
        let (first_stamp, floor) = (base + start as u32, heads.floor(heads.next - 1));

        // A position is ready at once, or it is the heir of an earlier one that has a walk to make.
        let (mut heirs, mut ready, mut ready_count) = ([NONE; STRETCH + 1], [0u16; STRETCH], 0);
        for (index, (matches, &root)) in found.iter_mut().zip(&roots).enumerate() {
            let elder = root.wrapping_sub(first_stamp) as usize;
            let must_wait = (elder < STRETCH) & (roots[elder % STRETCH] >= floor);
            (heirs[elder.min(STRETCH)], ready[ready_count % STRETCH]) =
                (index as u16, index as u16);
            ready_count += usize::from((root >= floor) & !must_wait);
            matches.count = 0;
        }

        let links = &mut heads.links[..2 * (mask as usize + 1)];
        let nice_bytes = search.nice_bytes;
        let mut stretch = Stretch { bytes, links, found, start, base, floor, nice_bytes };
        let (mut walks, mut walk_count, mut started) = ([Walk::default(); MAX_WALKS], 0, 0);
        loop {
            while walk_count < MAX_WALKS && started < ready_count {
                let index = u32::from(ready[started % STRETCH]);
                let (stamp, node) = (roots[index as usize % STRETCH], (first_stamp + index) & mask);
                stretch.prefetch(stamp);
                let (steps_left, longest) = (search.depth.max(1), search.key_bytes as u32 - 1);
                walks[walk_count] = Walk {
                    index,
                    stamp,
                    steps_left,
                    longest,
                    before: 2 * node,
                    after: 2 * node + 1,
                };
                (walk_count, started) = (walk_count + 1, started + 1);
            }
            if walk_count == 0 {
                return;
            }
            let mut ended = 0u64;
            if walk_count == 1 {
                // All that is left is in one tree, as in a run. This walk can stay in registers.
                let mut walk = walks[0];
                while stretch.step(compare, &mut walk) {}
                (walks[0], ended) = (walk, 1);
            } else {
                for walk in &mut walks[..walk_count] {
                    ended = 2 * ended + u64::from(!stretch.step(compare, walk));
                }
            }
            let last_lane = walk_count - 1;
            while ended != 0 {
                let lane = (last_lane - ended.trailing_zeros() as usize) % MAX_WALKS;
                (ended, walk_count) = (ended & (ended - 1), walk_count - 1);
                // An heir takes the place of the last walk that started, so it is the next to.
                let heir = heirs[walks[lane].index as usize % STRETCH];
                ready[(started - 1) % STRETCH] = heir;
                started -= usize::from(heir != NONE);
                let Walk { before, after, .. } = walks[lane];
                if before != after {
                    (stretch.links[before as usize], stretch.links[after as usize]) = (0, 0);
                }
                walks[lane] = walks[walk_count % MAX_WALKS];
            }
        }
    }
}

impl Stretch<'_> {
    #[inline(always)]
    fn prefetch(&self, stamp: u32) {
        let source = stamp.wrapping_sub(self.base) as usize;
        prefetch(self.links, (2 * stamp as usize) & (self.links.len() - 1));
        prefetch(self.bytes, source);
        prefetch(self.bytes, source.wrapping_add(STEP_BYTES - 1));
    }

    /// Visits one node, and returns whether there is another. A walk that has filled its own links
    /// leaves `before` and `after` equal.
    #[inline(always)]
    fn step(&mut self, compare: impl Compare, walk: &mut Walk) -> bool {
        let Walk { index, stamp, longest, before, after, .. } = *walk;
        let (position, source) = (self.start + index as usize, (stamp - self.base) as usize);
        let matches = &mut self.found[index as usize];
        let node = (2 * stamp as usize) & (self.links.len() - 1);
        let subtrees: [u32; 2] = self.links[node..node + 2].as_chunks().0[0];
        let piece = |at: usize| &self.bytes[at..at + STEP_BYTES].as_chunks::<STEP_BYTES>().0[0];
        let (theirs, ours) = (piece(source), piece(position));
        let mut length = compare.shared(theirs, ours);
        let mut is_after = theirs[length % STEP_BYTES] > ours[length % STEP_BYTES];
        let distance = (position - source) as u32;
        if length >= self.nice_bytes.min(STEP_BYTES) {
            let mut more = length;
            while more == STEP_BYTES && length < self.nice_bytes {
                more = compare.shared(piece(source + length), piece(position + length));
                length += more;
            }
            if length >= self.nice_bytes {
                matches.offer(Match { length: self.nice_bytes as u32, distance }, true);
                [self.links[before as usize], self.links[after as usize]] = subtrees;
                walk.before = after;
                return false;
            }
            is_after = self.bytes[source + length] > self.bytes[position + length];
        }
        matches.offer(Match { length: length as u32, distance }, length as u32 > longest);
        // The node hangs on one side. The other is written again before the walk ends.
        (self.links[before as usize], self.links[after as usize]) = (stamp, stamp);
        let next = select(is_after, subtrees[0], subtrees[1]);
        self.prefetch(next);
        walk.before = select(is_after, before, node as u32 + 1);
        walk.after = select(is_after, node as u32, after);
        (walk.stamp, walk.longest) = (next, longest.max(length as u32));
        walk.steps_left -= 1;
        (walk.steps_left != 0) & (next >= self.floor)
    }
}
