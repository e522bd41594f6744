//! The matches at every position, found a stretch ahead of the optimal parser.

use crate::encode::near::{Nearest, PERIOD_BYTES, word_at};
use crate::model::{MAX_LENGTH, MIN_LENGTH};
use alloc::vec::Vec;
use bitio::lz::{Match, Matches, Search, Tree};
use bitio::{Error, memory};
use core::hint::select_unpredictable as select;

const STRETCH: usize = 1024;
/// The stretch before the parser's is kept too, since a packet that ends in one can start there.
const RING: usize = 2 * STRETCH;
const _: () = assert!(STRETCH >= MAX_LENGTH && PERIOD_BYTES.is_multiple_of(RING));

/// The matches at one position.
#[derive(Clone, Copy)]
pub(super) struct Found<'a> {
    /// The nearest of two bytes and of three, measured up to eight. A length of 0 means none.
    pub short: &'a [Match; 2],
    pub long: &'a [Match],
}

#[derive(Clone, Default)]
pub(super) struct Candidates {
    tree: Tree,
    pairs: Nearest<2>,
    triples: Nearest<3>,
    window_bytes: usize,
    nice_bytes: usize,
    long: Vec<Matches>,
    short: Vec<[Match; 2]>,
    /// The first position that has not been searched.
    searched: usize,
}

impl Candidates {
    pub(super) fn start(&mut self, search: Search) -> Result<(), Error> {
        let window_bytes = search.window_bytes;
        self.tree.start(search)?;
        self.pairs.start(search.hash_bits.min(12))?;
        self.triples.start(search.hash_bits.min(16))?;
        let count = RING.min(window_bytes);
        memory::resize(&mut self.long, count, Matches::default())?;
        memory::resize(&mut self.short, count, Default::default())?;
        (self.window_bytes, self.nice_bytes, self.searched) = (window_bytes, search.nice_bytes, 0);
        Ok(())
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        self.tree.slide(bytes);
        self.searched -= bytes;
    }

    /// Makes sure that `position`, which is before `limit`, has been searched.
    #[inline(always)]
    pub(super) fn reach(&mut self, bytes: &[u8], position: usize, limit: usize) {
        while position >= self.searched {
            self.search(bytes, limit);
        }
    }

    #[inline(always)]
    pub(super) fn at(&self, position: usize) -> Found<'_> {
        Found { short: &self.short[position % RING], long: self.long[position % RING].as_slice() }
    }

    /// The match just before `start`, if it begins a run of a short period that covers this
    /// stretch and the next. It then holds at every position of this one, which can be left out of
    /// the tree, since the next puts the same bytes in.
    fn run_at(&self, bytes: &[u8], start: usize) -> Option<Matches> {
        let before = &self.long[start.checked_sub(1)? % RING];
        let longest @ Match { length, distance } = *before.as_slice().last()?;
        let (ahead, period) = (bytes.get(start..start + 2 * STRETCH)?, distance as usize);
        let is_nice = length as usize == self.nice_bytes;
        (is_nice && period <= STRETCH && bytes[start - period..].starts_with(ahead))
            .then(|| longest.into())
    }

    #[inline(never)]
    fn search(&mut self, bytes: &[u8], limit: usize) {
        let (start, window_bytes) = (self.searched, self.window_bytes);
        self.searched = (start + 1).next_multiple_of(STRETCH).min(limit);
        let entries = start % RING..start % RING + (self.searched - start);
        if let Some(run) = self.run_at(bytes, start) {
            self.tree.pass_over(self.searched);
            self.long[entries.clone()].fill(run);
            return self.short[entries].fill([Match { length: 0, distance: 1 }; 2]);
        }
        self.tree.find_each(bytes, start, &mut self.long[entries.clone()]);
        for (position, short) in (start..).zip(&mut self.short[entries]) {
            let word = word_at(bytes, position);
            let measure = |back: usize| {
                let shared = (word ^ word_at(bytes, position - back)).trailing_zeros() as usize / 8;
                let length = shared.min(bytes.len() - position);
                let is_match = (back.wrapping_sub(1) < window_bytes) & (length >= MIN_LENGTH);
                Match { length: select(is_match, length as u32, 0), distance: back.max(1) as u32 }
            };
            let backs = (self.pairs.swap(word, position), self.triples.swap(word, position));
            *short = [measure(backs.0), measure(backs.1)];
        }
    }
}
