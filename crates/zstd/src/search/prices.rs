//! What the optimal parser expects each literal and code to cost, learnt from its own choices.
//!
//! A symbol costs `log2(total) - log2(count)`. Both logarithms are kept up to date as counts grow,
//! so a price is a subtraction. Counts are scaled down between blocks, so that recent ones rule.

use crate::codes::{
    FIELDS, LITERAL_LENGTH, MATCH_LENGTH, OFFSET, literal_length_code, match_length_code,
};
use crate::encode::sections::Tables;
use crate::encode::symbols::Counts;
use crate::fse::MAX_SYMBOLS;
use crate::fse::encode::{BIT, log2};
use crate::huffman::MAX_BITS;

/// What the counts of literals and of codes are scaled to between blocks, and how much one literal
/// adds. Tuned as the levels are.
const LITERALS_MEMORY: u32 = 1 << 12;
const CODES_MEMORY: u32 = 1 << 11;
const LITERAL_WEIGHT: u32 = 2;
/// Added to each sequence: of two parses of one size, that with fewer decodes faster.
const SEQUENCE_TOLL: i32 = BIT as i32 / 5;

#[derive(Clone)]
struct Model<const N: usize> {
    counts: [u32; N],
    total: u32,
    /// Each symbol's extra bits, less the logarithm of its count.
    parts: [i32; N],
    total_log: i32,
}

impl<const N: usize> Model<N> {
    const EMPTY: Self = Self { counts: [0; N], total: 0, parts: [0; N], total_log: 0 };

    /// Starts from `counts` scaled to at most about `memory`, and none of them 0.
    fn set(&mut self, counts: &[u32], memory: u32, extra_bits: &[u8]) {
        let divisor = (counts.iter().sum::<u32>() / memory).max(1);
        self.total = 0;
        for (symbol, count) in counts.iter().map(|count| count / divisor + 1).enumerate() {
            let extra = extra_bits.get(symbol).map_or(0, |&bits| u32::from(bits) * BIT);
            (self.counts[symbol], self.parts[symbol]) = (count, extra as i32 - log2(count) as i32);
            self.total += count;
        }
        self.total_log = log2(self.total) as i32;
    }

    #[inline(always)]
    fn add(&mut self, symbol: usize, weight: u32) {
        let count = &mut self.counts[symbol % N];
        self.parts[symbol % N] += log2(*count) as i32 - log2(*count + weight) as i32;
        *count += weight;
        self.total += weight;
        self.total_log = log2(self.total) as i32;
    }

    #[inline(always)]
    fn price(&self, symbol: usize) -> i32 {
        self.total_log + self.parts[symbol % N]
    }
}

/// Prices, in units of [`BIT`].
#[derive(Clone)]
pub(super) struct Prices {
    literals: Model<256>,
    fields: [Model<MAX_SYMBOLS>; 3],
}

impl Default for Prices {
    fn default() -> Self {
        Self { literals: Model::EMPTY, fields: [Model::EMPTY; 3] }
    }
}

impl Prices {
    /// Guesses from a dictionary's tables, or else from the bytes of the first block.
    pub(super) fn guess(&mut self, raw: &[u8], tables: Option<&Tables>) {
        let mut counts = Counts::ZERO;
        if let Some(tables) = tables {
            let count = |bits: u8| if bits == 0 { 0 } else { 1 << (MAX_BITS - u32::from(bits)) };
            counts.literals = tables.literals.lengths.map(count);
            for (counts, table) in counts.fields.iter_mut().zip(&tables.fields) {
                *counts =
                    table.distribution.shares.map(|share| 2 * u32::from(share.unsigned_abs()));
            }
        } else {
            counts.add_literals(raw);
            let divisor = (raw.len() as u32 / 1024).max(1);
            counts.literals.iter_mut().for_each(|count| *count /= divisor);
            // Short runs of literals, and the first repeat offset, are common in any data.
            counts.fields[LITERAL_LENGTH][..2].copy_from_slice(&[4, 1]);
            counts.fields[OFFSET][0] = 4;
        }
        self.set(&counts);
    }

    /// Lets the counts fade, for a new block.
    pub(super) fn fade(&mut self) {
        let fields = [0, 1, 2].map(|field| self.fields[field].counts);
        self.set(&Counts { literals: self.literals.counts, fields });
    }

    fn set(&mut self, counts: &Counts) {
        self.literals.set(&counts.literals, LITERALS_MEMORY, &[]);
        for ((model, counts), field) in self.fields.iter_mut().zip(&counts.fields).zip(&FIELDS) {
            model.set(&counts[..field.symbols], CODES_MEMORY, &field.extra_bits);
        }
    }

    /// Counts a sequence that was chosen.
    #[inline(always)]
    pub(super) fn learn(&mut self, literals: &[u8], match_bytes: u32, offset_value: u32) {
        literals.iter().for_each(|&literal| self.literals.add(literal.into(), LITERAL_WEIGHT));
        self.fields[LITERAL_LENGTH].add(literal_length_code(literals.len() as u32), 1);
        self.fields[MATCH_LENGTH].add(match_length_code(match_bytes), 1);
        self.fields[OFFSET].add(offset_value.ilog2() as usize, 1);
    }

    #[inline(always)]
    pub(super) fn literal(&self, byte: u8) -> i32 {
        self.literals.price(byte.into()).clamp(BIT as i32, (MAX_BITS * BIT) as i32)
    }

    #[inline(always)]
    pub(super) fn literal_length(&self, length: u32) -> i32 {
        self.fields[LITERAL_LENGTH].price(literal_length_code(length))
    }

    #[inline(always)]
    pub(super) fn match_length(&self, length: u32) -> i32 {
        self.fields[MATCH_LENGTH].price(match_length_code(length))
    }

    #[inline(always)]
    pub(super) fn offset(&self, value: u32) -> i32 {
        self.fields[OFFSET].price(value.ilog2() as usize) + SEQUENCE_TOLL
    }
}
