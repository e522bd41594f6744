//! The optimal parser: a shortest path through the matches that a binary tree finds.
//!
//! What a step costs depends on how its position was reached: on the literals since the last match,
//! and on the repeat offsets. So each position keeps two ways of reaching it, the cheapest that ends
//! with a match and the cheapest that ends with a literal. New offsets go on from the cheaper of the
//! two, and repeat offsets from both. A price includes the code for the literals so far, as if a
//! match came next, which makes the two comparable.
//!
//! Where no match crosses a position, every path passes through it. The path up to there is then
//! settled, and the prices learn from it.

use super::path::{Path, Step, UNREACHED, Way};
use super::slots::{Slots, is_within};
use super::{Found, Text, word};
use crate::codes::MIN_MATCH_BYTES;
use crate::encode::levels::{Care, Plan};
use crate::frame::MIN_WINDOW_BITS;
use crate::fse::encode::BIT;
use crate::kernel::Kernel;
use alloc::vec::Vec;
use bitio::lz::{Match, Matches, Search, Tree};
use bitio::{Error, memory};
use core::{hint::select_unpredictable, ops::Range};

/// A path is settled after this many positions, even if matches still cross.
const MAX_SPAN: usize = 4096;
/// A match of three bytes from farther back costs more than its literals.
const MAX_TRIPLE_OFFSET: usize = 1 << 18;
const MAX_TRIPLE_HASH_BITS: u32 = 17;
/// How many positions the tree is given at once, so that their cache misses overlap.
const SEARCH_AHEAD: usize = 1024;
const MIN_SEARCH_AHEAD: usize = 64;
/// So many equal bytes are a run.
const RUN_BYTES: usize = 32;
#[derive(Clone, Default)]
pub(super) struct Optimal {
    tree: Tree,
    search: Search,
    /// The latest position of each three bytes, which the tree's keys are too long to find.
    triples: Slots,
    care: Option<Care>,
    has_prices: bool,
    path: Path,
    matches: Vec<Match>,
    /// What the tree holds for the positions `searched`.
    ahead: Vec<Matches>,
    searched: Range<usize>,
}

impl Optimal {
    pub(super) fn start(
        &mut self,
        plan: &Plan,
        depth: u32,
        nice_bytes: usize,
        care: Care,
    ) -> Result<(), Error> {
        let (window_bytes, key_bytes) = (plan.reach_bytes, plan.key_bytes as usize);
        self.search =
            Search { window_bytes, hash_bits: plan.hash_bits, key_bytes, depth, nice_bytes };
        (self.care, self.has_prices) = (Some(care), false);
        self.path.reserve(MAX_SPAN + nice_bytes + 1)?;
        memory::resize(&mut self.ahead, SEARCH_AHEAD, Matches::default())?;
        self.forget()
    }

    fn forget(&mut self) -> Result<(), Error> {
        self.triples
            .start(self.search.hash_bits.min(MAX_TRIPLE_HASH_BITS), MIN_MATCH_BYTES as u32)?;
        self.tree.start(self.search)
    }

    pub(super) fn slide(&mut self, bytes: usize) {
        self.tree.slide(bytes);
        self.triples.slide(bytes);
    }

    /// Lists the matches at `position` in `matches`, each longer than the last.
    #[inline(always)]
    fn find(&mut self, kernel: impl Kernel, text: Text, position: usize, ahead: u64) {
        let matches = &mut self.matches;
        matches.clear();
        let mut min_bytes = 0;
        if self.care >= Some(Care::Full) {
            let offset = self.triples.view().swap(ahead, position);
            if is_within(offset, position.min(text.window_bytes).min(MAX_TRIPLE_OFFSET)) {
                let length = text.length(kernel, position, offset).min(self.search.nice_bytes);
                if length >= MIN_MATCH_BYTES {
                    matches.push(Match { length: length as u32, distance: offset as u32 });
                    min_bytes = length + 1;
                }
            }
        }
        if !self.searched.contains(&position) {
            // In a run each search must wait for the one before, and most are never needed.
            let rest = &text.bytes[position..text.bytes.len().min(position + SEARCH_AHEAD)];
            let run = rest
                .as_chunks::<RUN_BYTES>()
                .0
                .iter()
                .position(|chunk| *chunk == [chunk[0]; RUN_BYTES]);
            let count = run.map_or(rest.len(), |chunks| chunks * RUN_BYTES);
            if count < MIN_SEARCH_AHEAD {
                self.tree.find(
                    text.bytes,
                    position,
                    min_bytes.max(self.search.key_bytes),
                    |found| matches.push(found),
                );
            } else {
                self.tree.find_each(text.bytes, position, &mut self.ahead[..count]);
                self.searched = position..position + count;
            }
        }
        if self.searched.contains(&position) {
            for &found in self.ahead[position - self.searched.start].as_slice() {
                if found.length as usize >= min_bytes {
                    matches.push(found);
                }
            }
        }
        if let Some(dictionary) = text.dictionary {
            dictionary.search(
                kernel,
                text.bytes,
                (ahead, position),
                self.search.depth,
                |length, offset| {
                    if length > matches.last().map_or(MIN_MATCH_BYTES, |last| last.length as usize)
                    {
                        matches.push(Match { length: length as u32, distance: offset as u32 });
                    }
                },
            );
        }
    }

    /// Settles the path from `start` to the first position that no match crosses, and returns that.
    #[inline(always)]
    fn span(&mut self, kernel: impl Kernel, text: Text, found: &mut Found, start: usize) -> usize {
        let literal_bytes = (start - found.anchor) as u32;
        let price = self.path.prices.literal_length(literal_bytes);
        let mut by_literal = Way { price, literal_bytes, repeats: found.repeats };
        let mut by_match = Way { price: UNREACHED, ..by_literal };
        (self.path.last, self.path.repeats[0]) = (0, found.repeats);
        let mut index = 0;
        loop {
            let position = start + index;
            let is_by_match = by_match.price <= by_literal.price;
            let (best, other) =
                select_unpredictable(is_by_match, (by_match, by_literal), (by_literal, by_match));
            let ahead = word(text.bytes, position);
            if index > 0 && index >= self.path.last
                || index == MAX_SPAN
                || index == 0 && ahead.is_none()
            {
                self.path.settle(text.bytes, found, index, best.literal_bytes, None);
                return position.max(start + 1);
            }
            let is_skipped = self.care == Some(Care::Hasty)
                && index > 0
                && self.path.costs[index + 1] + self.path.prices.literal_length(0)
                    <= best.price + BIT as i32 / 2;
            if let Some(ahead) = ahead.filter(|_| !is_skipped) {
                self.find(kernel, text, position, ahead);
                let nice_bytes = self.search.nice_bytes;
                let (mut length, mut offset) =
                    self.path.try_repeats(kernel, text, (ahead, position), index, best, nice_bytes);
                let repeat_bytes = length;
                if let Some(longest) =
                    self.matches.last().filter(|last| last.length as usize >= nice_bytes)
                {
                    let full = text.length(kernel, position, longest.distance as usize);
                    if full > length {
                        (length, offset) = (full, longest.distance);
                    }
                }
                if length >= nice_bytes {
                    let step = Step {
                        literal_bytes: best.literal_bytes,
                        match_bytes: length as u32,
                        offset,
                    };
                    self.path.settle(text.bytes, found, index, best.literal_bytes, Some(step));
                    // Within a repeating pattern, all turns but the last would only replace each other.
                    let kept_bytes = (offset as usize + nice_bytes).min(length);
                    self.tree.pass_over(if kept_bytes < length {
                        position + length - kept_bytes
                    } else {
                        0
                    });
                    return position + length;
                }
                if other.price < UNREACHED / 2 && self.care >= Some(Care::Full) {
                    self.path.try_repeats(
                        kernel,
                        text,
                        (ahead, position),
                        index,
                        other,
                        nice_bytes,
                    );
                }
                let mut shorter = repeat_bytes as u32;
                for &Match { length, distance } in &self.matches {
                    if length > shorter {
                        self.path.relax(
                            index,
                            best,
                            distance + 3,
                            distance,
                            shorter + 1..length + 1,
                        );
                        shorter = length;
                    }
                }
            }
            let prices = &self.path.prices;
            let with_literal = |way: Way| {
                let change = prices.literal_length(way.literal_bytes + 1)
                    - prices.literal_length(way.literal_bytes);
                let price = way.price + change + prices.literal(text.bytes[position]);
                Way { price, literal_bytes: way.literal_bytes + 1, ..way }
            };
            let ways = [with_literal(by_match), with_literal(by_literal)];
            by_literal = select_unpredictable(ways[0].price <= ways[1].price, ways[0], ways[1]);
            index += 1;
            by_match = self.path.arrive(index);
        }
    }
}

#[inline(always)]
pub(super) fn parse(
    kernel: impl Kernel,
    text: Text,
    found: &mut Found,
    parser: &mut Optimal,
) -> Result<(), Error> {
    let (count, anchor, repeats) = (found.count, found.anchor, found.repeats);
    let mut is_rehearsal = false;
    if !core::mem::replace(&mut parser.has_prices, true) {
        let tables = text.dictionary.and_then(|dictionary| dictionary.index.tables());
        parser.path.prices.guess(&text.bytes[anchor..], tables);
        is_rehearsal = parser.care == Some(Care::Rehearsed) && tables.is_none() && anchor == 0;
    } else {
        // What a slide may have dropped is never inserted, whether there was one or not.
        parser.tree.pass_over(anchor.saturating_sub(1 << MIN_WINDOW_BITS));
    }
    loop {
        parser.path.prices.fade();
        parser.searched = 0..0;
        let mut position = anchor;
        while position < text.bytes.len() {
            position = parser.span(kernel, text, found, position);
        }
        if !core::mem::take(&mut is_rehearsal) {
            return Ok(());
        }
        (found.count, found.anchor, found.repeats) = (count, anchor, repeats);
        parser.forget()?;
    }
}
