//! Reads the code lengths at the start of a dynamic block.
//!
//! | Bits | Field |
//! | --- | --- |
//! | 5, 5, 4 | how many litlen, distance and precode lengths there are, less 257, 1 and 4 |
//! | 3 each | the precode's lengths |
//! | any | the litlen and distance lengths, as one sequence in the precode |
//!
//! A small block uses few of its symbols, so only those that have a word are listed, and nothing
//! later walks the whole alphabet.

use super::blocks::{Bits, Stop, take};
use super::code::{Code, Codes, Key};
use crate::symbols::{
    DISTANCE_SLOTS, END_OF_BLOCK, FIRST_LENGTH, FIRST_REPEAT, LITLEN_SLOTS, LITLEN_SYMBOLS,
    MAX_PRECODE_BITS, PRECODE_ORDER, REPEATS, REVERSED,
};
use bitio::cpu::cold_path;

const PRECODE_SYMBOLS: usize = PRECODE_ORDER.len();
const PRECODE_SLOTS: usize = 1 << MAX_PRECODE_BITS;

/// What a precode word says: that the next `base`, plus its extra bits, symbols have `length`.
#[derive(Clone, Copy)]
#[repr(align(4))]
struct Run {
    /// With the extra bits.
    total_bits: u8,
    word_bits: u8,
    base: u8,
    length: u8,
}

impl Run {
    /// As a length: that of the symbol before.
    const AS_BEFORE: u8 = 16;

    /// For each precode symbol, but for the bits of its word.
    const ALL: [Self; PRECODE_SYMBOLS] = {
        let mut runs = [Self { total_bits: 0, word_bits: 0, base: 1, length: 0 }; _];
        let mut symbol = 0;
        while symbol < PRECODE_SYMBOLS {
            runs[symbol].length = if symbol <= FIRST_REPEAT { symbol as u8 } else { 0 };
            if symbol >= FIRST_REPEAT {
                let span = REPEATS[symbol - FIRST_REPEAT];
                (runs[symbol].base, runs[symbol].total_bits) = (span.base as u8, span.extra_bits);
            }
            symbol += 1;
        }
        runs
    };
}

#[derive(Clone)]
pub(super) struct Lengths {
    litlen_count: usize,
    total_count: usize,
    precode_count: usize,
    precode_read: usize,
    pub precode_lengths: [u8; PRECODE_SYMBOLS],
    /// The run that each string of bits starts with.
    precode: [Run; PRECODE_SLOTS],
    /// How many lengths have been read.
    read: usize,
    /// Those that are not zero, with the distance symbols numbered on from the litlen ones.
    keys: [Key; LITLEN_SLOTS + DISTANCE_SLOTS],
    key_count: usize,
}

impl Lengths {
    pub(super) const EMPTY: Self = Self {
        litlen_count: 0,
        total_count: 0,
        precode_count: 0,
        precode_read: 0,
        precode_lengths: [0; _],
        precode: [Run { total_bits: 0, word_bits: 0, base: 0, length: 0 }; _],
        read: 0,
        keys: [Key::NONE; _],
        key_count: 0,
    };

    pub(super) fn read_counts(&mut self, bits: &mut Bits<'_>) -> Result<(), Stop> {
        let counts = take(bits, 14)?;
        (self.precode_read, self.precode_lengths, self.read, self.key_count) = (0, [0; _], 0, 0);
        self.litlen_count = FIRST_LENGTH + (counts & 31);
        self.total_count = self.litlen_count + 1 + (counts >> 5 & 31);
        self.precode_count = 4 + (counts >> 10);
        if self.litlen_count > LITLEN_SYMBOLS {
            return Err(Stop::Corrupt("a block has more than 286 literal and length codes"));
        }
        Ok(())
    }

    pub(super) fn read_precode(&mut self, bits: &mut Bits<'_>) -> Result<(), Stop> {
        while self.precode_read < self.precode_count {
            self.precode_lengths[PRECODE_ORDER[self.precode_read]] = take(bits, 3)? as u8;
            self.precode_read += 1;
        }
        let (mut keys, mut count) = ([Key::NONE; PRECODE_SYMBOLS + 1], 0);
        for (symbol, &length) in self.precode_lengths.iter().enumerate() {
            keys[count] = Key::new(symbol, length);
            count += usize::from(length > 0);
        }
        let mut code = Code::<PRECODE_SYMBOLS>::EMPTY;
        if count < 2 || code.set(&keys[..count], 0).is_err() {
            return Err(Stop::Corrupt("the code for a block's code lengths is not valid"));
        }
        // High bit first, each word has one stretch of the table, of at most half of it. Filling
        // that much for each, in order, takes no branch on a length.
        let (mut symbols, mut start) = ([0u8; PRECODE_SLOTS * 3 / 2], 0);
        let mut runs = [Run::ALL[0]; PRECODE_SYMBOLS.next_power_of_two()];
        for key in &code.keys[..count] {
            let (run, word_bits) = (Run::ALL[key.symbol()], key.length() as u8);
            runs[key.symbol()] = Run { total_bits: run.total_bits + word_bits, word_bits, ..run };
            symbols[start..][..PRECODE_SLOTS / 2].fill(key.symbol() as u8);
            start += PRECODE_SLOTS >> word_bits;
        }
        for (run, reversed) in self.precode.iter_mut().zip(&REVERSED) {
            *run = runs[usize::from(symbols[usize::from(reversed >> 1)]) % runs.len()];
        }
        Ok(())
    }

    pub(super) fn read(&mut self, bits: &mut Bits<'_>, codes: &mut Codes) -> Result<(), Stop> {
        self.read_runs(bits)?;
        let keys = &self.keys[..self.key_count];
        let before = |symbol| keys.partition_point(|key| key.symbol() < symbol);
        if keys.get(before(END_OF_BLOCK)).is_none_or(|key| key.symbol() != END_OF_BLOCK) {
            return Err(Stop::Corrupt("a block has no code for its end"));
        }
        let (litlen, distances) = keys.split_at(before(self.litlen_count));
        codes.litlen.set(litlen, 0).map_err(Stop::Corrupt)?;
        codes.distances.set(distances, self.litlen_count).map_err(Stop::Corrupt)
    }

    /// A single length and a run of zeros take the same path, with no branch on which it is.
    fn read_runs(&mut self, saved: &mut Bits<'_>) -> Result<(), Stop> {
        let (mut bits, mut read, mut count) = (*saved, self.read, self.key_count);
        bits.refill();
        let result = loop {
            if read >= self.total_count {
                break Ok(());
            }
            // The last refill left a word to spare, so the look-up need not wait for this one.
            let run = self.precode[bits.peek(MAX_PRECODE_BITS) as usize];
            bits.refill();
            if bits.buffered_bits() < run.total_bits.into() {
                break Err(Stop::Starved);
            }
            let extra = bits.take(run.total_bits.into()) as usize >> run.word_bits;
            let end = read + usize::from(run.base) + extra;
            if end > self.total_count {
                break Err(Stop::Corrupt("a run of code lengths passes the last symbol"));
            }
            if run.length != Run::AS_BEFORE {
                self.keys[count] = Key::new(read, run.length);
                count += usize::from(run.length > 0);
            } else if read == 0 {
                cold_path();
                break Err(Stop::Corrupt("the first code length is a repeat"));
            } else if let Some(&last) = self.keys[..count].last()
                && last.symbol() + 1 == read
            {
                for symbol in read..end {
                    self.keys[count] = Key::new(symbol, last.length() as u8);
                    count += 1;
                }
            }
            read = end;
        };
        (*saved, self.read, self.key_count) = (bits, read, count);
        result
    }
}
