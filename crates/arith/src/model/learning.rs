//! Models that count symbols as they go by.

use super::{Model, check_alphabet};
use crate::range::Span;
use alloc::vec::Vec;
use bitio::{Error, memory};
use core::hint::select_unpredictable;

// These constants are part of the format.
/// What a symbol adds to its count. Counts start at 1, so unseen symbols soon weigh little.
const INCREMENT: u32 = 16;
/// Counts are halved when their total passes `BASE_LIMIT + LIMIT_PER_SYMBOL * symbols`. The second
/// term keeps halving rare enough to cost nothing, however large the alphabet.
const BASE_LIMIT: u32 = 1 << 16;
const LIMIT_PER_SYMBOL: u32 = 64;
const _: () = assert!(
    Order0::MAX_SYMBOLS < ((u32::MAX - BASE_LIMIT - INCREMENT) / LIMIT_PER_SYMBOL) as usize
);

/// Learns how often each of the symbols `0..n` occurs, and slowly forgets.
///
/// A symbol takes time in `log n`, and the model holds up to 12 bytes for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order0 {
    counts: Vec<u32>,
    /// A Fenwick tree: `sums[i]` sums the counts before `i`, as many as the lowest bit of `i` is
    /// worth. Its length is a power of two, so a search needs no test for the end.
    sums: Vec<u32>,
    total: u32,
}

impl Order0 {
    /// The largest alphabet.
    pub const MAX_SYMBOLS: usize = 1 << 24;

    /// A model in which all of `0..symbols` are equally likely at first.
    ///
    /// # Errors
    /// `BadOption`, unless `symbols` is from 1 to [`Self::MAX_SYMBOLS`]. `Limit`, if there is
    /// no memory.
    pub fn new(symbols: usize) -> Result<Self, Error> {
        check_alphabet(symbols, Self::MAX_SYMBOLS)?;
        let sums = memory::zeroed(symbols.next_power_of_two())?;
        let mut model = Self { counts: memory::filled(1, symbols)?, sums, total: 0 };
        model.sum_counts();
        Ok(model)
    }

    fn sum_counts(&mut self) {
        self.total = self.counts.iter().sum();
        for node in 1..self.sums.len() {
            let children = (0..node.trailing_zeros()).map(|level| self.sums[node - (1 << level)]);
            self.sums[node] = children.sum::<u32>() + self.counts.get(node - 1).unwrap_or(&0);
        }
    }
}

impl Model for Order0 {
    type Symbol = usize;

    #[inline]
    fn total(&self) -> u32 {
        self.total
    }

    #[inline]
    fn span(&self, symbol: usize) -> Option<Span> {
        let (size, mut start, mut node) = (*self.counts.get(symbol)?, 0, symbol);
        // Node 0 holds nothing, and the same number of rounds for every symbol is predictable.
        for _ in 0..self.sums.len().ilog2() {
            start += self.sums[node];
            node &= node.wrapping_sub(1);
        }
        Some(Span::new(start, size))
    }

    #[inline]
    fn symbol_at(&self, point: u32) -> (usize, Span) {
        let (mut symbol, mut start) = (0, 0);
        for level in (0..self.sums.len().ilog2()).rev() {
            let node = symbol + (1 << level);
            let end = start + self.sums[node];
            (symbol, start) = select_unpredictable(end <= point, (node, end), (symbol, start));
        }
        (symbol, Span::new(start, self.counts[symbol]))
    }

    /// A symbol outside the alphabet teaches it nothing.
    #[inline]
    fn learn(&mut self, symbol: usize) {
        let Some(count) = self.counts.get_mut(symbol) else { return };
        *count += INCREMENT;
        self.total += INCREMENT;
        for level in 0..self.sums.len().ilog2() {
            let in_lower_half = symbol >> level & 1 == 0;
            self.sums[(symbol >> level | 1) << level] += INCREMENT * u32::from(in_lower_half);
        }
        if self.total > BASE_LIMIT + LIMIT_PER_SYMBOL * self.counts.len() as u32 {
            self.counts.iter_mut().for_each(|count| *count = count.div_ceil(2));
            self.sum_counts();
        }
    }
}

/// Learns what follows each of the symbols `0..n`: an [`Order0`] for each, made on first use.
/// The first symbol counts as following a 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order1 {
    contexts: Vec<Option<Order0>>,
    /// Stands in for a context that has learnt nothing.
    blank: Order0,
    last: usize,
}

impl Order1 {
    /// The largest alphabet. With every context in use, it holds 128 MiB.
    pub const MAX_SYMBOLS: usize = 1 << 12;

    /// A model in which all of `0..symbols` are equally likely at first.
    ///
    /// # Errors
    /// `BadOption`, unless `symbols` is from 1 to [`Self::MAX_SYMBOLS`]. `Limit`, if there is
    /// no memory.
    pub fn new(symbols: usize) -> Result<Self, Error> {
        check_alphabet(symbols, Self::MAX_SYMBOLS)?;
        Ok(Self { contexts: memory::filled(None, symbols)?, blank: Order0::new(symbols)?, last: 0 })
    }

    #[inline]
    fn context(&self) -> &Order0 {
        self.contexts[self.last].as_ref().unwrap_or(&self.blank)
    }
}

impl Model for Order1 {
    type Symbol = usize;

    #[inline]
    fn total(&self) -> u32 {
        self.context().total()
    }

    #[inline]
    fn span(&self, symbol: usize) -> Option<Span> {
        self.context().span(symbol)
    }

    #[inline]
    fn symbol_at(&self, point: u32) -> (usize, Span) {
        self.context().symbol_at(point)
    }

    /// A symbol outside the alphabet teaches it nothing.
    ///
    /// # Panics
    /// If there is no memory for a context that is new.
    #[inline]
    fn learn(&mut self, symbol: usize) {
        let symbols = self.contexts.len();
        if symbol < symbols {
            let blank = || memory::or_panic(Order0::new(symbols));
            self.contexts[self.last].get_or_insert_with(blank).learn(symbol);
            self.last = symbol;
        }
    }
}
