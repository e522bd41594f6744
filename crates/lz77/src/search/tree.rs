//! Finds, for every position, the nearest match of each length.
//!
//! Positions with the same hash form a binary search tree, ordered by the bytes that follow them,
//! with the newest at the root. Putting a position at the root splits the tree along the path of a
//! search for it, and that path passes its best matches. The shortest matches would make the trees
//! deep, so they come from a chain.

use super::chains::Chains;
use super::window::{Segment, VIEW_BYTES, hash, slide, slide_links};
use super::{Matches, Token, Window};
use crate::kernel::{Kernel, PREFIX_BYTES, Portable};
use crate::symbols::{MAX_MATCH_BYTES, MIN_MATCH_BYTES, WINDOW_BYTES};
use crate::zeroed;
use alloc::boxed::Box;
use bitio::cpu::cold_path;
use bitio::dispatch;
use core::hint::select_unpredictable;

const SLOTS: usize = 1 << 16;
const KEY_BYTES: usize = MIN_MATCH_BYTES + 1;

pub(crate) struct Tree {
    /// The most nodes that a search visits.
    depth: u16,
    shortest: Chains<SLOTS>,
    roots: Box<[u16; SLOTS]>,
    /// For each position, the subtree that sorts before it and the one that sorts after.
    children: Box<[u16; 2 * VIEW_BYTES]>,
    /// The first position that is not in a tree yet.
    next: usize,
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
    pub(crate) fn new(depth: u16) -> Self {
        Self {
            depth,
            shortest: Chains::new(),
            roots: zeroed(),
            children: zeroed(),
            next: WINDOW_BYTES,
        }
    }

    pub(crate) fn reset(&mut self, dictionary_bytes: usize) {
        self.roots.fill(0);
        self.next = WINDOW_BYTES - dictionary_bytes;
        self.shortest.reset(self.next);
    }

    /// Sets `matches` to those of the window's pending bytes.
    pub(crate) fn find(&mut self, window: &Window, matches: &mut Matches) {
        matches.start(window.pending().len());
        for segment in window.segments() {
            dispatch!(|kernel| self.find_in(kernel, segment, matches), else Portable);
        }
    }

    #[inline(always)]
    fn find_in(&mut self, kernel: impl Kernel, segment: Segment<'_>, matches: &mut Matches) {
        if segment.has_slid {
            self.shortest.slide();
            slide(&mut *self.roots);
            slide_links(&mut *self.children);
            self.next -= WINDOW_BYTES;
        }
        self.shortest.link(&segment, MIN_MATCH_BYTES);
        let mut tokens = [Token::default(); _];
        for position in self.next..segment.stop {
            let mut found = Found { tokens: &mut tokens, count: 0, longest: MIN_MATCH_BYTES - 1 };
            let here = position as u16;
            let floor = here.saturating_sub(WINDOW_BYTES as u16);
            // The second candidate is for when the first has only the hash in common.
            let mut candidate = here;
            for _ in 0..2 {
                candidate = self.shortest.links[usize::from(candidate)];
                if candidate > floor {
                    let length = segment.agreement(kernel, here, candidate, 0);
                    found.offer(
                        length.min(segment.max_length(position)),
                        position - usize::from(candidate),
                    );
                }
            }
            if position + KEY_BYTES <= segment.end {
                self.insert(kernel, &segment, here, &mut found);
                self.next = position + 1;
            }
            if position >= segment.start {
                matches.push(&found.tokens[..found.count]);
            }
        }
    }

    #[inline(always)]
    fn insert(&mut self, kernel: impl Kernel, segment: &Segment, here: u16, found: &mut Found) {
        let (position, children) = (usize::from(here), &mut *self.children);
        let (floor, max_length) =
            (here.saturating_sub(WINDOW_BYTES as u16), segment.max_length(position));
        let mut word = segment.word(position);
        // Runs of one byte would sort into long lists, so each length of run has a tree of its own.
        if (word as u32).rotate_left(8) == word as u32 {
            let run =
                segment.agreement(kernel, here, here.saturating_add(1), 0).min(MAX_MATCH_BYTES);
            word ^= (run as u64) << 8;
        }
        let root = &mut self.roots[hash::<SLOTS>(word, KEY_BYTES)];
        let mut node = core::mem::replace(root, here);
        let key = u128::from_be_bytes(*segment.array::<PREFIX_BYTES>(position));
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
            if length >= max_length.min(PREFIX_BYTES) {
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
