//! Finite State Entropy: what its encoder and decoder share. [`crate::textbook`] teaches it.
//!
//! A table has `2^log` states, and each symbol owns a share of them. A share of -1 is one state at
//! the table's end, for a symbol that is rarer than one state would suggest.

pub(crate) mod decode;
pub(crate) mod encode;

use crate::bits::{Writer, padded_word};
use bitio::Error;
use core::hint::select_unpredictable;

/// More than any alphabet has.
pub(crate) const MAX_SYMBOLS: usize = 64;
pub(crate) const MIN_LOG: u32 = 5;
pub(crate) const MAX_STATES: usize = 1 << 9;

/// Each symbol's share of a table. The sizes of the shares sum to `1 << log`.
#[derive(Clone, Copy)]
pub(crate) struct Distribution {
    pub log: u32,
    /// No symbol from here on has a share.
    pub symbols: usize,
    pub shares: [i16; MAX_SYMBOLS],
}

impl Distribution {
    pub(crate) const fn of(log: u32, shares: &[i16]) -> Self {
        let mut all = [0; MAX_SYMBOLS];
        all.split_at_mut(shares.len()).0.copy_from_slice(shares);
        Self { log, symbols: shares.len(), shares: all }
    }

    /// A table of one state, which reads and writes no bits.
    pub(crate) const fn lone(symbol: usize) -> Self {
        let mut shares = [0; MAX_SYMBOLS];
        shares[symbol] = 1;
        Self { log: 0, symbols: symbol + 1, shares }
    }

    /// Reads a description from the start of `bytes`, and says how many of them it took.
    ///
    /// After the log, each share is stored plus one, in a truncated binary code for the values that
    /// are still possible. After a zero, 2-bit fields count more zeros, until one is not 3.
    #[inline(always)]
    pub(crate) fn read(bytes: &[u8], symbols: usize, max_log: u32) -> Result<(Self, usize), Error> {
        let peek = |position: usize| (padded_word(bytes, position / 8) >> (position % 8)) as u32;
        let log = (peek(0) & 15) + MIN_LOG;
        if log > max_log {
            return Err(Error::corrupt("an FSE table is larger than its field allows"));
        }
        let (mut shares, mut symbol, mut position) = ([0; MAX_SYMBOLS], 0, 4);
        let mut max_value = (1u32 << log) + 1;
        while max_value > 1 {
            if symbol >= symbols.min(MAX_SYMBOLS) {
                return Err(Error::corrupt("an FSE table has more symbols than its alphabet"));
            }
            let (word, short_bits) = (peek(position), max_value.ilog2());
            let half = 1 << short_bits;
            let (low, short_values) = (word & (half - 1), 2 * half - 1 - max_value);
            let is_long = low >= short_values;
            let is_high = is_long & (word & half != 0);
            let value = select_unpredictable(is_high, low + half - short_values, low);
            position += short_bits as usize + usize::from(is_long);
            shares[symbol] = value as i16 - 1;
            max_value -= value.abs_diff(1);
            symbol += 1;
            let mut has_zeros = value == 1;
            while has_zeros {
                let zeros = peek(position) as usize & 3;
                (symbol, position, has_zeros) = (symbol + zeros, position + 2, zeros == 3);
            }
        }
        match position.div_ceil(8) {
            size if size <= bytes.len() => Ok((Self { log, symbols: symbol, shares }, size)),
            _ => Err(Error::corrupt("an FSE table runs past the end of its section")),
        }
    }

    /// Writes what [`read`](Self::read) reads, and returns its size if it fits.
    #[inline(always)]
    pub(crate) fn write(&self, room: &mut [u8]) -> Option<usize> {
        let mut writer = Writer::new(room);
        writer.put((self.log - MIN_LOG).into(), 4);
        let (mut max_value, mut symbol) = ((1u32 << self.log) + 1, 0);
        while max_value > 1 {
            let (value, short_bits) = ((self.shares[symbol] + 1) as u32, max_value.ilog2());
            let short_values = (2 << short_bits) - 1 - max_value;
            let field = select_unpredictable(value >> short_bits != 0, value + short_values, value);
            writer.put(field.into(), short_bits + u32::from(value >= short_values));
            max_value -= value.abs_diff(1);
            symbol += 1;
            if value == 1 {
                let zeros = self.shares[symbol..].iter().take_while(|&&share| share == 0).count();
                symbol += zeros;
                writer.flush();
                let full_bits = 2 * (zeros as u32 / 3);
                writer.put(((zeros as u64 % 3 + 1) << full_bits) - 1, full_bits + 2);
            }
            writer.flush();
        }
        writer.pad()
    }

    /// The symbol of each state.
    ///
    /// The standard deals the shares out in the order of their symbols, stepping round the table
    /// by about five eighths and passing over the states at the end. Here the symbols are first
    /// laid in a row, sixteen at a time, so that the dealing is one loop with no branch.
    #[inline(always)]
    const fn spread(&self) -> [u8; MAX_STATES] {
        const RUN: usize = 16;
        let size = 1 << self.log;
        let (mut row, mut laid) = ([0; MAX_STATES + RUN], 0);
        let (mut rare, mut rare_count) = ([0; MAX_SYMBOLS], 0);
        let mut symbol = 0;
        while symbol < self.symbols {
            let share = self.shares[symbol];
            rare[rare_count % MAX_SYMBOLS] = symbol as u8;
            rare_count += (share < 0) as usize;
            let end = laid + if share < 0 { 0 } else { share as usize };
            loop {
                if let Some(run) = row.split_at_mut(laid).1.first_chunk_mut() {
                    *run = [symbol as u8; RUN];
                }
                laid += RUN;
                if laid >= end {
                    break;
                }
            }
            (laid, symbol) = (end, symbol + 1);
        }
        let step = (size >> 1) + (size >> 3) + 3;
        let (mut table, mut dealt, mut turn) = ([0; MAX_STATES], 0, 0);
        while turn < size {
            let state = (turn * step) & (size - 1) & (MAX_STATES - 1);
            table[state] = row[dealt % MAX_STATES];
            dealt += (state < laid) as usize;
            turn += 1;
        }
        while rare_count > 0 {
            rare_count -= 1;
            table[size - 1 - rare_count] = rare[rare_count];
        }
        table
    }
}
