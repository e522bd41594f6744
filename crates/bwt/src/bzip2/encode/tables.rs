//! Chooses a block's Huffman tables, and the table of each group of 50 symbols.
//!
//! This is clustering, by Lloyd's method: fit each table to its groups, give each group to the
//! table that codes it in the fewest bits, and repeat.
//!
//! - The groups start out sorted by how large their symbols are, in equal shares.
//! - A symbol's price in all tables is one vector, so a group is priced in 50 additions.
//! - A change of table costs bits too, so the choice is a shortest path through the groups.
//! - Few groups move in later rounds, and only theirs are counted again.

use super::lengths;
use crate::bzip2::{GROUP_SYMBOLS, MAX_SYMBOLS, MAX_TABLES, MIN_TABLES};
use alloc::vec::Vec;
use bitio::{Error, memory};

/// Prices are in sixteenths of a bit.
const BIT: u16 = 16;
const MAX_PRICE: u16 = 20 * BIT;
/// A path's price has room below it for its table, so that one minimum finds both.
const TABLE_BITS: u32 = 3;
const _: () = assert!((GROUP_SYMBOLS + 1) * MAX_PRICE as usize <= i16::MAX as usize);

/// Symbols are masked to this many, in place of a bounds check.
const SLOTS: usize = MAX_SYMBOLS.next_power_of_two();
/// One price for each table, and spare lanes that no group can afford.
type Prices = [u16; 1 << TABLE_BITS];

/// The tables of a block. It keeps its memory between blocks.
#[derive(Clone)]
pub(super) struct Tables {
    pub(super) count: usize,
    pub(super) lengths: [[u8; MAX_SYMBOLS]; MAX_TABLES],
    /// How often each table's groups have each symbol.
    pub(super) counts: [[u32; SLOTS]; MAX_TABLES],
    pub(super) selectors: Vec<u8>,
    /// For each group, first how large its symbols are. Then the best table before it, above a flag
    /// for each table whose best path comes from there rather than from itself.
    notes: Vec<u16>,
}

impl Tables {
    pub(super) fn new() -> Self {
        Self {
            count: 0,
            lengths: [[0; _]; _],
            counts: [[0; _]; _],
            selectors: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Fits the tables to `symbols`, which are below `symbol_count`.
    pub(super) fn fit(&mut self, symbols: &[u16], symbol_count: usize) -> Result<(), Error> {
        let groups = symbols.len().div_ceil(GROUP_SYMBOLS);
        memory::resize(&mut self.selectors, groups, 0)?;
        memory::resize(&mut self.notes, groups, 0)?;
        self.count = (MIN_TABLES
            + (symbols.len() * 16 / (160 * (symbol_count + 16))).max(1).ilog2() as usize)
            .min(MAX_TABLES);
        bitio::cpu::with_best_instructions(
            #[inline(always)]
            || {
                self.share_out(symbols);
                let mut prices = [[MAX_PRICE; _]; SLOTS];
                let rounds = 4;
                for round in 0..rounds {
                    if round + 1 < rounds {
                        self.price_by_entropy(&mut prices[..symbol_count]);
                    } else {
                        self.price_by_lengths(&mut prices[..symbol_count]);
                    }
                    self.find_paths(symbols, &prices);
                    self.move_groups(symbols);
                }
            },
        );
        self.fit_lengths(symbol_count);
        Ok(())
    }

    #[inline(always)]
    fn share_out(&mut self, symbols: &[u16]) {
        /// Larger symbols count as this.
        const LARGE: u16 = 20;
        let mut shares = [0u16; GROUP_SYMBOLS * LARGE as usize + 1];
        for (size, group) in self.notes.iter_mut().zip(symbols.chunks(GROUP_SYMBOLS)) {
            *size = group.iter().map(|&symbol| symbol.min(LARGE)).sum();
            shares[usize::from(*size)] += 1;
        }
        let (mut smaller, groups) = (0, self.notes.len());
        for share in shares.iter_mut().filter(|share| **share > 0) {
            let count = usize::from(*share);
            *share = ((smaller + count / 2) * self.count / groups) as u16;
            smaller += count;
        }
        self.counts[..self.count].iter_mut().for_each(|counts| counts[..MAX_SYMBOLS].fill(0));
        let notes = self.notes.iter().zip(symbols.chunks(GROUP_SYMBOLS));
        for (selector, (&size, group)) in self.selectors.iter_mut().zip(notes) {
            *selector = shares[usize::from(size)] as u8;
            let counts = &mut self.counts[usize::from(*selector)];
            group.iter().for_each(|&symbol| counts[usize::from(symbol) % SLOTS] += 1);
        }
    }

    #[inline(always)]
    fn price_by_entropy(&self, prices: &mut [Prices]) {
        for (table, counts) in self.counts[..self.count].iter().enumerate() {
            // Each symbol is taken to occur half a time more.
            let counts = &counts[..prices.len()];
            let whole = log2(2 * counts.iter().sum::<u32>() + counts.len() as u32);
            for (prices, &count) in prices.iter_mut().zip(counts) {
                prices[table] = (whole - log2(2 * count + 1)).clamp(BIT, MAX_PRICE);
            }
        }
    }

    fn price_by_lengths(&mut self, prices: &mut [Prices]) {
        self.fit_lengths(prices.len());
        for (table, lengths) in self.lengths[..self.count].iter().enumerate() {
            for (prices, &length) in prices.iter_mut().zip(lengths) {
                prices[table] = u16::from(length) * BIT;
            }
        }
    }

    fn fit_lengths(&mut self, symbol_count: usize) {
        for (lengths, counts) in self.lengths.iter_mut().zip(&self.counts[..self.count]) {
            lengths::fit(&counts[..symbol_count], &mut lengths[..symbol_count]);
        }
    }

    /// Viterbi's forward pass. `paths` holds what the best path that ends in each table costs over
    /// the best of all. The last note gets the table that the best path ends in.
    #[inline(always)]
    fn find_paths(&mut self, symbols: &[u16], prices: &[Prices; SLOTS]) {
        let switch = 32;
        let mut paths: Prices = [0; _];
        for (note, group) in self.notes.iter_mut().zip(symbols.chunks(GROUP_SYMBOLS)) {
            let mut sums = paths;
            for &symbol in group {
                let prices = &prices[usize::from(symbol) % SLOTS];
                for table in 0..sums.len() {
                    sums[table] = sums[table].wrapping_add(prices[table]);
                }
            }
            let least = sums.iter().fold(u16::MAX, |least, &sum| least.min(sum));
            let (mut best, mut stays) = (0u16, 0u16);
            for table in 0..sums.len() {
                let over = sums[table] - least;
                best |= u16::from(over == 0) << table;
                stays |= u16::from(over <= switch) << table;
                paths[table] = over.min(switch);
            }
            *note = best << 8 | stays;
        }
    }

    /// Follows the best path backwards, and moves the groups that it gives to another table.
    #[inline(always)]
    fn move_groups(&mut self, symbols: &[u16]) {
        let mut table = MAX_TABLES as u32 + 1;
        let groups = self.notes.iter().zip(symbols.chunks(GROUP_SYMBOLS));
        for (selector, (&note, group)) in self.selectors.iter_mut().zip(groups).rev() {
            let stays = note >> table & 1 == 1 && table < self.count as u32;
            table = core::hint::select_unpredictable(stays, table, (note >> 8).trailing_zeros());
            let tables = [usize::from(*selector), table as usize];
            if let Ok([from, to]) = self.counts.get_disjoint_mut(tables) {
                for &symbol in group {
                    from[usize::from(symbol) % SLOTS] -= 1;
                    to[usize::from(symbol) % SLOTS] += 1;
                }
                *selector = table as u8;
            }
        }
    }
}

/// The logarithm as a price, to within a tenth of a bit: a float's exponent, and the start of its
/// fraction.
#[inline(always)]
fn log2(count: u32) -> u16 {
    ((count as i32 as f32).to_bits() >> (f32::MANTISSA_DIGITS - 1 - BIT.ilog2())) as u16
}
