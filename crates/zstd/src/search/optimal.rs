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

use super::prices::Prices;
use super::slots::{Slots, is_within};
use super::{Found, Text, word};
use crate::codes::MIN_MATCH_BYTES;
use crate::encode::levels::{Care, Plan};
use crate::encode::symbols::offset_value;
use crate::frame::MIN_WINDOW_BITS;
use crate::fse::encode::BIT;
use crate::kernel::Kernel;
use alloc::vec::Vec;
use bitio::lz::{Match, Search, Tree};
use bitio::{Error, memory};
use core::hint::select_unpredictable;

/// A path is settled after this many positions, even if matches still cross.
const MAX_SPAN: usize = 4096;
/// A match of three bytes from farther back costs more than its literals.
const MAX_TRIPLE_OFFSET: usize = 1 << 18;
const MAX_TRIPLE_HASH_BITS: u32 = 17;
const UNREACHED: i32 = i32::MAX / 2;

/// The last sequence of the cheapest path that ends with a match at some position.
#[derive(Clone, Copy, Default)]
struct Step {
    literal_bytes: u32,
    match_bytes: u32,
    offset: u32,
}

/// A way of reaching a position.
#[derive(Clone, Copy)]
struct Way {
    price: i32,
    literal_bytes: u32,
    repeats: [u32; 3],
}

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
}

/// For each position from the start of a span, the cheapest path that ends with a match there.
#[derive(Clone, Default)]
struct Path {
    prices: Prices,
    costs: Vec<i32>,
    steps: Vec<Step>,
    repeats: Vec<[u32; 3]>,
    /// The farthest position that a match reaches. `costs` is not set beyond it.
    last: usize,
    chosen: Vec<Step>,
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
        let count = MAX_SPAN + nice_bytes + 1;
        memory::resize(&mut self.path.costs, count, 0)?;
        memory::resize(&mut self.path.steps, count, Step::default())?;
        memory::resize(&mut self.path.repeats, count, [0; 3])?;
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
        let mut min_bytes = self.search.key_bytes.min(4);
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
        self.tree.find(text.bytes, position, min_bytes, |found| matches.push(found));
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

impl Path {
    /// The way that ends with a match at `index`, now that nothing can improve it.
    #[inline(always)]
    fn arrive(&mut self, index: usize) -> Way {
        if index > self.last || self.costs[index] == UNREACHED {
            return Way { price: UNREACHED, literal_bytes: 0, repeats: [0; 3] };
        }
        let Step { literal_bytes, match_bytes, offset } = self.steps[index];
        let mut repeats =
            self.repeats[index.saturating_sub((literal_bytes + match_bytes) as usize)];
        offset_value(offset, literal_bytes > 0, &mut repeats);
        self.repeats[index] = repeats;
        Way { price: self.costs[index] + self.prices.literal_length(0), literal_bytes: 0, repeats }
    }

    /// Goes on from `way` at each of its repeat offsets, and returns the longest match and its
    /// offset. One of `nice_bytes` or more is only returned.
    #[inline(always)]
    fn try_repeats(
        &mut self,
        kernel: impl Kernel,
        text: Text,
        (ahead, position): (u64, usize),
        index: usize,
        way: Way,
        nice_bytes: usize,
    ) -> (usize, u32) {
        let [first, second, third] = way.repeats;
        let offsets = select_unpredictable(
            way.literal_bytes > 0,
            way.repeats,
            [second, third, first.wrapping_sub(1)],
        );
        let (mut longest, reach) = ((MIN_MATCH_BYTES - 1, 0), text.reach(position));
        for (value, offset) in (1..).zip(offsets) {
            let (bytes, source) = text.source(position, offset as usize);
            if is_within(offset as usize, reach)
                && word(bytes, source).is_some_and(|word| (word ^ ahead) << 40 == 0)
            {
                let length = text.length(kernel, position, offset as usize);
                if length > longest.0 {
                    if length < nice_bytes {
                        self.relax(
                            index,
                            way,
                            value,
                            offset,
                            MIN_MATCH_BYTES as u32..length as u32 + 1,
                        );
                    }
                    longest = (length, offset);
                }
            }
        }
        longest
    }

    /// Offers each of `lengths` of a match from `way`, at `index`, to the position where it ends.
    #[inline(always)]
    fn relax(
        &mut self,
        index: usize,
        way: Way,
        value: u32,
        offset: u32,
        lengths: core::ops::Range<u32>,
    ) {
        let ends = index + lengths.start as usize..index + lengths.end as usize;
        while self.last + 1 < ends.end {
            self.last += 1;
            self.costs[self.last] = UNREACHED;
        }
        let price = way.price + self.prices.offset(value);
        for ((cost, step), match_bytes) in
            self.costs[ends.clone()].iter_mut().zip(&mut self.steps[ends]).zip(lengths)
        {
            let price = price + self.prices.match_length(match_bytes);
            if price < *cost {
                (*cost, *step) =
                    (price, Step { literal_bytes: way.literal_bytes, match_bytes, offset });
            }
        }
    }

    /// Takes the path that reaches `index` with `literal_bytes`, and then any `last` step.
    #[inline(always)]
    fn settle(
        &mut self,
        bytes: &[u8],
        found: &mut Found,
        index: usize,
        literal_bytes: u32,
        last: Option<Step>,
    ) {
        self.chosen.extend(last);
        let mut index = index.saturating_sub(literal_bytes as usize);
        while index > 0 {
            let step = self.steps[index];
            self.chosen.push(step);
            index = index.saturating_sub((step.literal_bytes + step.match_bytes) as usize);
        }
        while let Some(Step { literal_bytes, match_bytes, offset }) = self.chosen.pop() {
            let start = found.anchor + literal_bytes as usize;
            let value = offset_value(offset, literal_bytes > 0, &mut found.repeats);
            self.prices.learn(&bytes[found.anchor..start], match_bytes, value);
            found.push(start, start + match_bytes as usize, offset as usize);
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
