//! Chooses a block's Huffman tables, and the table of each group of 50 symbols.
//!
//! This is clustering, by Lloyd's method: fit each table to its groups, give each group to the
//! table that codes it in the fewest bits, and repeat.
//!
//! - The groups start out sorted by how large their symbols are, in equal shares.
//! - A symbol's prices in all tables are fields of one number, so a group takes 50 additions.
//! - A change of table costs bits too, so the choice is a shortest path through the groups.
//! - Few groups move in later rounds, and only theirs are counted again.
//!
//! The constants were tuned on Calgary, with JSON, HTML, Python and a program.

use super::lengths;
use crate::bzip2::{GROUP_SYMBOLS, MAX_SYMBOLS, MAX_TABLES, MIN_TABLES};
use alloc::vec::Vec;
use bitio::{Error, memory};
use core::hint::select_unpredictable;

/// Prices are in quarters of a bit.
const BIT: u32 = 4;
const MAX_PRICE: u32 = 20 * BIT;
/// The field of one table's price, and the prices that it can sum.
const FIELD_BITS: u32 = 10;
const SUMMED: usize = 10;
const _: () =
    assert!(SUMMED as u32 * MAX_PRICE < 1 << FIELD_BITS && MAX_TABLES as u32 * FIELD_BITS < 64);
/// Every other field. With its neighbour's room, one can sum a whole group.
const EVEN_FIELDS: u64 =
    ((1 << FIELD_BITS) - 1) * (1 | 1 << (2 * FIELD_BITS) | 1 << (4 * FIELD_BITS));

/// Symbols are masked to this many, in place of a bounds check.
const SLOTS: usize = MAX_SYMBOLS.next_power_of_two();

/// What a selector costs more if it changes the table.
const CHANGE_PRICE: u32 = BIT + BIT / 4;
/// A second table pays with this many symbols for each length that it has to state. Each further
/// one needs about twice as many.
const SYMBOLS_PER_LENGTH: usize = 10;
/// A small block has fewer. Twenty would save at most 0.1% more.
const MAX_ROUNDS: u32 = 6;

#[derive(Clone, Copy)]
enum Pricing {
    Entropy,
    Lengths,
}

/// The tables of a block. It keeps its memory between blocks.
#[derive(Clone)]
pub(super) struct Tables {
    pub(super) count: usize,
    pub(super) lengths: [[u8; MAX_SYMBOLS]; MAX_TABLES],
    /// How often each table's groups have each symbol.
    pub(super) counts: [[u32; SLOTS]; MAX_TABLES],
    pub(super) selectors: Vec<u8>,
    /// For each group, first how large its symbols are. Then the table in which the best path up to
    /// it ends, above a flag for each table that is worth a change from that one.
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
        let worth = symbols.len() / (SYMBOLS_PER_LENGTH * (symbol_count + 16));
        self.count = MAX_TABLES.min(1 + (worth + 1).ilog2() as usize);
        self.share_out(symbols);
        if self.count > 1 {
            let mut prices = [0; SLOTS];
            for rounds_left in (0..MAX_ROUNDS.min(groups.ilog2() / 2 + 1)).rev() {
                // Entropy leads to better clusters, and real lengths then settle the close calls.
                let pricing = if rounds_left > 0 { Pricing::Entropy } else { Pricing::Lengths };
                self.set_prices(pricing, &mut prices[..symbol_count]);
                self.find_paths(symbols, &prices);
                self.move_groups(symbols);
            }
        } else {
            // The format wants a second table. With no symbols it is flat, and cheap to write.
            self.counts[1][..MAX_SYMBOLS].fill(0);
            self.count = MIN_TABLES;
        }
        for (lengths, counts) in self.lengths.iter_mut().zip(&self.counts[..self.count]) {
            lengths::fit(&counts[..symbol_count], &mut lengths[..symbol_count]);
        }
        Ok(())
    }

    fn set_prices(&mut self, pricing: Pricing, prices: &mut [u64]) {
        prices.fill(0);
        for table in 0..MAX_TABLES {
            let (counts, shift) = (&self.counts[table][..prices.len()], table as u32 * FIELD_BITS);
            let mut set = |symbol: usize, price: u32| prices[symbol] |= u64::from(price) << shift;
            match pricing {
                _ if table >= self.count => {
                    (0..counts.len()).for_each(|symbol| set(symbol, MAX_PRICE))
                }
                Pricing::Entropy => price_by_entropy(counts, set),
                Pricing::Lengths => {
                    let lengths = &mut self.lengths[table][..counts.len()];
                    lengths::fit(counts, lengths);
                    (0..)
                        .zip(&*lengths)
                        .for_each(|(symbol, &bits)| set(symbol, u32::from(bits) * BIT));
                }
            }
        }
    }

    fn share_out(&mut self, symbols: &[u16]) {
        /// Larger symbols count as this.
        const LARGE: i16 = 20;
        let mut shares = [0u16; GROUP_SYMBOLS * LARGE as usize + 1];
        for_each_group(
            &mut self.notes,
            symbols,
            #[inline(always)]
            |size, group| {
                *size = group.iter().map(|&symbol| LARGE.min(symbol as i16) as u16).sum();
                shares[usize::from(*size)] += 1;
            },
        );
        let (mut smaller, groups) = (0, self.notes.len());
        for share in shares.iter_mut().filter(|share| **share > 0) {
            let count = usize::from(*share);
            *share = ((smaller + count / 2) * self.count / groups) as u16;
            smaller += count;
        }
        for (selector, &size) in self.selectors.iter_mut().zip(&self.notes) {
            *selector = shares[usize::from(size)] as u8;
        }
        self.counts[..self.count].iter_mut().for_each(|counts| counts[..MAX_SYMBOLS].fill(0));
        for_each_group(
            &mut self.selectors,
            symbols,
            #[inline(always)]
            |table, group| {
                let counts = &mut self.counts[usize::from(*table)];
                group.iter().for_each(|&symbol| counts[usize::from(symbol) % SLOTS] += 1);
            },
        );
    }

    /// Viterbi's forward pass. `paths` holds what it costs, over the best path of all, to be in
    /// each table for the next group.
    fn find_paths(&mut self, symbols: &[u16], prices: &[u64; SLOTS]) {
        let mut paths = [0; MAX_TABLES];
        for_each_group(
            &mut self.notes,
            symbols,
            #[inline(always)]
            |note, group| {
                let mut halves = [0; 2];
                for part in group.chunks(SUMMED) {
                    let sum: u64 =
                        part.iter().map(|&symbol| prices[usize::from(symbol) % SLOTS]).sum();
                    halves = [
                        halves[0] + (sum & EVEN_FIELDS),
                        halves[1] + (sum >> FIELD_BITS & EVEN_FIELDS),
                    ];
                }
                let mut best = u32::MAX;
                for (table, path) in paths.iter_mut().enumerate() {
                    *path += u32::from(
                        (halves[table % 2] >> (table as u32 / 2 * 2 * FIELD_BITS)) as u16,
                    );
                    best = best.min(*path << 3 | table as u32);
                }
                *note = (best & 7) as u16;
                for path in paths.iter_mut().rev() {
                    *path -= best >> 3;
                    *note = *note << 1 | u16::from(*path > CHANGE_PRICE);
                    *path = CHANGE_PRICE.min(*path);
                }
            },
        );
    }

    /// Follows the best path backwards, and moves the groups that it gives to another table.
    fn move_groups(&mut self, symbols: &[u16]) {
        let mut table = self.notes[self.notes.len() - 1] >> MAX_TABLES;
        for (group, (selector, &note)) in
            self.selectors.iter_mut().zip(&self.notes).enumerate().rev()
        {
            table = select_unpredictable(note >> table & 1 == 1, note >> MAX_TABLES, table);
            if let Ok([from, to]) =
                self.counts.get_disjoint_mut([usize::from(*selector), table.into()])
            {
                for &symbol in
                    &symbols[group * GROUP_SYMBOLS..symbols.len().min((group + 1) * GROUP_SYMBOLS)]
                {
                    from[usize::from(symbol) % SLOTS] -= 1;
                    to[usize::from(symbol) % SLOTS] += 1;
                }
                *selector = table as u8;
            }
        }
    }
}

/// Visits each group with its item. The short last one goes apart, so that the others unroll.
#[inline(always)]
fn for_each_group<T>(items: &mut [T], symbols: &[u16], mut visit: impl FnMut(&mut T, &[u16])) {
    let (groups, rest) = symbols.as_chunks::<GROUP_SYMBOLS>();
    for (item, group) in items.iter_mut().zip(groups) {
        visit(item, group);
    }
    if let Some(item) = items.get_mut(groups.len()) {
        visit(item, rest);
    }
}

/// Prices each symbol as if it occurred half a time more, and as a word of at least a bit.
#[inline(always)]
fn price_by_entropy(counts: &[u32], mut set: impl FnMut(usize, u32)) {
    // A float's bits are its logarithm, to within a tenth, with 23 bits after the point.
    let log2 = |count: u32| (count as i32 as f32).to_bits();
    let unit = (1 << (f32::MANTISSA_DIGITS - 1)) / BIT;
    let whole = log2(2 * counts.iter().sum::<u32>() + counts.len() as u32);
    for (symbol, &count) in counts.iter().enumerate() {
        set(symbol, ((whole - log2(2 * count + 1) + unit / 2) / unit).clamp(BIT, MAX_PRICE));
    }
}
