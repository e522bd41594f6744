//! Finds, for every position, the nearest match of each length.
//!
//! Positions with the same hash form a binary search tree, ordered by the bytes that follow them,
//! with the newest at the root. A new position becomes the root: the search for it cuts the old
//! tree in two, and the nodes that sort before it and after it become its subtrees. Its neighbours
//! in sorted order lie on that path, so the path passes its longest match; and nodes get older on
//! the way down, so the first match of each length is the nearest.
//!
//! The shortest matches would make the trees deep, so they come from a chain.
//!
//! [`bitio::lz::Tree`] serves any window with 32-bit positions, which would double these tables. On
//! the Calgary corpus it walks at 17 MB/s, and this at about 19 while it also lists the matches.

use super::chains::{Chains, Progress, hash, slide, slide_links, slots};
use super::window::{Segment, VIEW_BYTES};
use super::{Matches, Token, Window};
use crate::kernel::{Kernel, Portable};
use crate::symbols::{MAX_MATCH_BYTES, MIN_MATCH_BYTES};
use alloc::vec::Vec;
use bitio::cpu::{cold_path, prefetch};
use bitio::{Error, dispatch, memory};
use core::hint::select_unpredictable;

const KEY_BYTES: usize = MIN_MATCH_BYTES + 1;
/// Nodes are ordered by this many bytes in one comparison.
const ORDER_BYTES: usize = size_of::<u128>();

#[derive(Clone, Default)]
pub(crate) struct Tree {
    shortest: Chains,
    roots: Vec<u16>,
    /// For each position, the subtree that sorts before it and the one that sorts after.
    children: Vec<u16>,
    /// The first position that is not in a tree yet.
    next: usize,
    progress: Progress<usize>,
}

/// The trees, as one segment sees them.
struct Forest<'a, K> {
    kernel: K,
    segment: Segment<'a>,
    /// The most nodes that a search visits.
    depth: u16,
    shortest: &'a [u16],
    roots: &'a mut [u16],
    children: &'a mut [u16],
}

/// The matches at one position so far.
struct Found<'a> {
    tokens: &'a mut [Token; MAX_MATCH_BYTES],
    count: usize,
    longest: usize,
}

impl Found<'_> {
    /// Keeps a match if it is the longest yet.
    #[inline(always)]
    fn offer(&mut self, length: usize, distance: usize) {
        self.tokens[self.count] = Token::copy(length, distance);
        self.count += usize::from(length > self.longest);
        self.longest = self.longest.max(length);
    }
}

impl Tree {
    /// Forgets every position. What the window holds is inserted again.
    pub(crate) fn restart(&mut self) {
        self.progress = Progress::default();
    }

    /// Sets `matches` to those of the window's pending bytes.
    pub(crate) fn find(
        &mut self,
        window: &Window,
        depth: u16,
        matches: &mut Matches,
    ) -> Result<(), Error> {
        matches.start(window.pending().len())?;
        for segment in window.segments() {
            let slots = slots(&segment, 2 * segment.window_bytes);
            dispatch!(|_| self.prepare(&segment, slots), else Portable)?;
            let Self { shortest, roots, children, next, .. } = self;
            let (shortest, roots) = (shortest.links(), &mut roots[..slots]);
            *next = dispatch!(
                |kernel| match (
                    segment.whole().zip(shortest.get(..VIEW_BYTES)),
                    children.get_mut(..2 * VIEW_BYTES),
                ) {
                    // The same twice: here the compiler knows the sizes, and drops its checks.
                    (Some((segment, shortest)), Some(children)) => {
                        Forest { kernel, segment, depth, shortest, roots, children }
                            .find(*next, matches)
                    }
                    _ => Forest { kernel, segment, depth, shortest, roots, children }
                        .find(*next, matches),
                },
                else Portable
            );
        }
        Ok(())
    }

    #[inline(always)]
    fn prepare(&mut self, segment: &Segment<'_>, slots: usize) -> Result<(), Error> {
        let window_bytes = segment.window_bytes;
        match self.progress.advance(segment, slots) {
            None => {
                memory::scratch(&mut self.roots, slots)?.fill(0);
                self.shortest.restart(slots)?;
                self.next = 1;
            }
            Some(true) => {
                self.shortest.slide(window_bytes);
                slide(&mut self.roots[..slots], window_bytes);
                slide_links(&mut self.children[..4 * window_bytes], window_bytes);
                self.next -= window_bytes;
            }
            Some(false) => {}
        }
        super::grow(&mut self.children, 2 * segment.table_positions())?;
        self.shortest.link(segment, MIN_MATCH_BYTES)
    }
}

impl<K: Kernel> Forest<'_, K> {
    /// Inserts the positions from `first` on, and gives the first that must wait for more input.
    #[inline(always)]
    fn find(&mut self, first: usize, matches: &mut Matches) -> usize {
        let (kernel, segment) = (self.kernel, self.segment);
        let mut next = first;
        let mut tokens = [Token::default(); _];
        for position in first..segment.stop {
            let mut found = Found { tokens: &mut tokens, count: 0, longest: MIN_MATCH_BYTES - 1 };
            let here = position as u16;
            let floor = segment.floor(here);
            let nearest = self.shortest[usize::from(here)];
            let length =
                segment.agreement(kernel, here, nearest, 0).min(segment.max_length(position));
            found.offer(
                select_unpredictable(nearest > floor, length, 0),
                position - usize::from(nearest),
            );
            if position + KEY_BYTES <= segment.end {
                self.insert(here, &mut found);
                next = position + 1;
            }
            if position >= segment.start {
                matches.push(&found.tokens[..found.count]);
            }
        }
        next
    }

    #[inline(always)]
    fn insert(&mut self, here: u16, found: &mut Found) {
        let (kernel, segment) = (self.kernel, self.segment);
        let (position, children) = (usize::from(here), &mut *self.children);
        let (floor, max_length) = (segment.floor(here), segment.max_length(position));
        let mut word = segment.word(position);
        // The next position's walk then starts from the nearest cache.
        let next_root = self.roots[hash(word >> 8, KEY_BYTES, self.roots.len())];
        prefetch(segment.bytes, next_root.into());
        prefetch(children, 2 * usize::from(next_root));
        if (word as u32).rotate_left(8) == word as u32 {
            // Runs of one byte would sort into long lists, so each length of run has its own tree.
            let run = segment.agreement(kernel, here, here.saturating_add(1), 0);
            word ^= (run.min(MAX_MATCH_BYTES) as u64) << 8;
        }
        let root = &mut self.roots[hash(word, KEY_BYTES, self.roots.len())];
        let mut node = core::mem::replace(root, here);
        let key = u128::from_be_bytes(*segment.array::<ORDER_BYTES>(position));
        // Where the next node that sorts before this position will hang, and the next after it.
        let (mut before, mut after) = (2 * position, 2 * position + 1);
        for _ in 0..self.depth {
            if node <= floor {
                break;
            }
            // Comparing from the start keeps matches true even where the end of a chunk, or a
            // flush, has left a tree out of order.
            let source = usize::from(node);
            let other = u128::from_be_bytes(*segment.array(source));
            let (mut length, mut is_after) =
                ((key ^ other).leading_zeros() as usize / 8, other > key);
            let subtrees = [children[2 * source], children[2 * source + 1]];
            if length >= max_length.min(ORDER_BYTES) {
                cold_path();
                length = segment.agreement(kernel, here, node, length);
                if length >= max_length {
                    found.offer(max_length, position - source);
                    [children[before], children[after]] = subtrees;
                    return;
                }
                is_after = segment.bytes[source + length] > segment.bytes[position + length];
            }
            found.offer(length, position - source);
            children[select_unpredictable(is_after, after, before)] = node;
            after = select_unpredictable(is_after, 2 * source, after);
            before = select_unpredictable(is_after, before, 2 * source + 1);
            node = select_unpredictable(is_after, subtrees[0], subtrees[1]);
        }
        (children[before], children[after]) = (0, 0);
    }
}
