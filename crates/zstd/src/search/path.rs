//! The shortest path of [`super::optimal`]: offers each match to the position where it ends, and
//! reads the best choices back.

use super::prices::Prices;
use super::slots::is_within;
use super::{Found, Text, word};
use crate::codes::MIN_MATCH_BYTES;
use crate::encode::symbols::offset_value;
use crate::kernel::Kernel;
use alloc::vec::Vec;
use bitio::{Error, memory};
use core::{hint::select_unpredictable, ops::Range};

pub(super) const UNREACHED: i32 = i32::MAX / 2;

/// The last sequence of the cheapest path that ends with a match at some position.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub literal_bytes: u32,
    pub match_bytes: u32,
    pub offset: u32,
}

/// A way of reaching a position.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub price: i32,
    pub literal_bytes: u32,
    pub repeats: [u32; 3],
}

/// For each position from the start of a span, the cheapest path that ends with a match there.
#[derive(Clone, Default)]
pub(super) struct Path {
    pub prices: Prices,
    pub costs: Vec<i32>,
    steps: Vec<Step>,
    pub repeats: Vec<[u32; 3]>,
    /// The farthest position that a match reaches. `costs` is not set beyond it.
    pub last: usize,
    chosen: Vec<Step>,
}

impl Path {
    /// Makes room for spans of `positions`.
    pub(super) fn reserve(&mut self, positions: usize) -> Result<(), Error> {
        memory::resize(&mut self.costs, positions, 0)?;
        memory::resize(&mut self.steps, positions, Step::default())?;
        memory::resize(&mut self.repeats, positions, [0; 3])
    }

    /// The way that ends with a match at `index`, now that nothing can improve it.
    #[inline(always)]
    pub(super) fn arrive(&mut self, index: usize) -> Way {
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
    pub(super) fn try_repeats(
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
    pub(super) fn relax(
        &mut self,
        index: usize,
        way: Way,
        value: u32,
        offset: u32,
        lengths: Range<u32>,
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
    pub(super) fn settle(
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
